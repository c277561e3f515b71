#include "simulate/cores.hpp"

#include <gtest/gtest.h>

namespace chmlab::simulator {
namespace {

using explorer::StepKind;

// Two cores and one block, with costs that can be told apart in a sum.
class TwoCores : public testing::Test {
 protected:
  TwoCores() {
    cores_.on_step({.kind = StepKind::allocate, .phase = explorer::Phase::setup, .block = &block_});
  }

  void step(int core, StepKind kind, std::size_t offset = 0, int woken = -1) {
    cores_.on_step({.kind = kind,
                    .phase = explorer::Phase::threads,
                    .thread = core,
                    .woken = woken,
                    .address = &memory_.at(offset),
                    .block = &block_});
  }

  [[nodiscard]] Picoseconds nanoseconds() const { return cores_.latest_clock() / 1000; }

  std::array<std::byte, 512> memory_{};
  explorer::Block block_{.address = memory_.data(), .bytes = memory_.size()};
  Cores cores_{2, {.hit = 1, .atomic = 10, .move = 100, .wake = 1000, .sleep = 10'000}};
};

TEST_F(TwoCores, TheEarliestRunnableCoreGoesNext) {
  EXPECT_EQ(cores_.pick({.runnable = 0b11}), 0);
  step(0, StepKind::load);
  EXPECT_EQ(cores_.pick({.runnable = 0b11}), 1);
  EXPECT_EQ(cores_.pick({.runnable = 0b01}), 0);
}

TEST_F(TwoCores, AReadModifyWritePaysForTheLineAndForBeingAtomic) {
  step(0, StepKind::compare_exchange);
  EXPECT_EQ(nanoseconds(), 111);
  step(0, StepKind::exchange);
  EXPECT_EQ(nanoseconds(), 122);
}

TEST_F(TwoCores, AStoreIsPaidForByTheNextReadModifyWrite) {
  step(0, StepKind::exchange, 0);
  step(0, StepKind::store, 64);
  EXPECT_EQ(nanoseconds(), 112);
  step(0, StepKind::exchange, 0);
  EXPECT_EQ(nanoseconds(), 222);
}

TEST_F(TwoCores, NeighbouringWordsShareTheirFate) {
  step(0, StepKind::store, 0);
  step(1, StepKind::load, 64);
  EXPECT_EQ(nanoseconds(), 1);
  step(1, StepKind::load, 56);
  EXPECT_EQ(nanoseconds(), 201);
}

TEST_F(TwoCores, UsingAnySlotReadsTheLengthBesideTheFirst) {
  block_.type = &typeid(ArrayBlock);
  step(0, StepKind::store, 8);
  step(1, StepKind::load, 256);
  EXPECT_EQ(nanoseconds(), 201);
}

TEST_F(TwoCores, ASleeperRunsSomeTimeAfterItIsWoken) {
  step(1, StepKind::wait);
  step(0, StepKind::exchange);
  step(0, StepKind::wake, 0, /*woken=*/1);
  EXPECT_EQ(nanoseconds(), 10'111);
  EXPECT_EQ(cores_.tally().sleeps, 1U);
  step(0, StepKind::load);
  EXPECT_EQ(cores_.tally().time, 1'111'000);
}

}  // namespace
}  // namespace chmlab::simulator
