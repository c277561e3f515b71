#include "simulate/caches.hpp"

#include <gtest/gtest.h>

#include "simulate/placement.hpp"

namespace chmlab::simulator {
namespace {

constexpr bool kRead = false;
constexpr bool kWrite = true;

TEST(Caches, ReadersShareALineAtNoCost) {
  Caches caches(64, 100);
  caches.share(7);
  EXPECT_EQ(caches.fetch(0, 7, kRead, 5), 5);
  EXPECT_EQ(caches.fetch(63, 7, kRead, 5), 5);
  EXPECT_EQ(caches.moves(), 0U);
}

TEST(Caches, AWriteTakesTheLineFromEveryReaderAndNoOtherLine) {
  Caches caches(4, 100);
  caches.share(7);
  caches.share(8);
  EXPECT_EQ(caches.fetch(0, 7, kWrite, 0), 100);
  EXPECT_EQ(caches.fetch(0, 7, kWrite, 1000), 1000);
  EXPECT_EQ(caches.fetch(1, 8, kRead, 2000), 2000);
  EXPECT_EQ(caches.fetch(1, 7, kRead, 2000), 2100);
  EXPECT_EQ(caches.fetch(0, 7, kWrite, 3000), 3100);
}

TEST(Caches, WritersQueueButReadersOfASharedLineDoNot) {
  Caches caches(8, 100);
  caches.share(7);
  EXPECT_EQ(caches.fetch(0, 7, kWrite, 0), 100);
  EXPECT_EQ(caches.fetch(1, 7, kWrite, 0), 200);
  EXPECT_EQ(caches.fetch(2, 7, kRead, 0), 300);
  EXPECT_EQ(caches.fetch(3, 7, kRead, 0), 400);
  EXPECT_EQ(caches.fetch(4, 7, kRead, 0), 400);
}

TEST(Caches, ALineStaysForHalfAMoveThoughOthersWait) {
  Caches caches(2, 100);
  caches.share(7);
  caches.fetch(0, 7, kWrite, 0);
  caches.fetch(1, 7, kWrite, 1);
  EXPECT_EQ(caches.fetch(0, 7, kWrite, 149), 149);
  EXPECT_EQ(caches.fetch(0, 7, kWrite, 150), 300);
}

TEST(Placement, NodesPairUpInLinesWhateverIsAllocatedBetweenThem) {
  std::array<std::byte, 1024> memory{};
  Placement placement;
  std::uint32_t number = 0;
  const auto lines_of = [&](int thread, std::size_t bytes) {
    const explorer::Block block{
        .address = &memory[48], .bytes = bytes, .number = number++, .thread = thread};
    return std::pair(placement.line_of(block, block.address),
                     placement.line_of(block, block.address + bytes - 1));
  };
  const auto first = lines_of(0, 32);
  const auto table = lines_of(0, 300);
  const auto another_threads = lines_of(1, 32);
  EXPECT_EQ(first.first, first.second);
  EXPECT_EQ(lines_of(0, 32), first);
  EXPECT_NE(lines_of(0, 32), first);
  EXPECT_EQ(table.second - table.first, 4U);
  EXPECT_GT(another_threads.first, table.second);
}

}  // namespace
}  // namespace chmlab::simulator
