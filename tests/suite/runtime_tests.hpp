// What lies under the maps: the node pool and the choice of system calls.
#pragma once

#include <cstdlib>
#include <cstring>
#include <set>
#include <string_view>

#include "support/fence_litmus.hpp"
#include "support/fixtures.hpp"
#include "support/sanitizers.hpp"

namespace chmtest {

inline bool environment_has(const char* name, std::string_view value) {
  const char* set = std::getenv(name);
  return set != nullptr && set == value;
}

using Blocks = std::vector<void*>;

inline Blocks take_blocks(std::size_t count, std::size_t bytes) {
  Blocks blocks(count);
  for (void*& block : blocks) block = chm::Native::allocate<std::max_align_t>(bytes);
  return blocks;
}

inline void give_blocks(const Blocks& blocks, std::size_t bytes) {
  for (void* block : blocks) chm::Native::deallocate<std::max_align_t>(block, bytes);
}

inline bool is_filled_with(const void* memory, std::size_t bytes, char byte) {
  return std::string_view(static_cast<const char*>(memory), bytes) == std::string(bytes, byte);
}

TEST(Runtime, ThePoolIsOffExactlyUnderASanitizer) {
  EXPECT_EQ(chm::detail::pool_is_on(), !kSanitized && !environment_has("CHM_POOL", "0"));
}

#ifdef CHMTEST_ADDRESS_SANITIZER
TEST(Runtime, AddressSanitizerSeesEveryFree) {
  for (const std::size_t bytes : {32U, 256U, 4096U, 8U << 20}) {
    const Blocks blocks = take_blocks(1, bytes);
    EXPECT_FALSE(__asan_address_is_poisoned(blocks[0]));
    give_blocks(blocks, bytes);
    EXPECT_TRUE(__asan_address_is_poisoned(blocks[0])) << bytes;
  }
}
#endif

TEST(Runtime, TheEnvironmentCanForceThePortableFallbacks) {
  if (!environment_has("CHM_PORTABLE", "1")) GTEST_SKIP() << "needs CHM_PORTABLE=1";
  EXPECT_FALSE(chm::detail::uses_futex());
  EXPECT_FALSE(chm::detail::uses_membarrier());
}

// Reclamation rests on this, and no sanitizer checks it.
TEST(Runtime, ALightAndAHeavyFenceOrderMemoryAsTwoFullFencesDo) {
  EXPECT_EQ(rounds_that_missed_each_other(), 0U);
}

TEST(Runtime, BlocksOfEverySizeAreAlignedAndNeverOverlap) {
  run_threads(4, [](int thread) {
    for (std::size_t bytes = 16; bytes <= 288; bytes += 16) {
      const Blocks blocks = take_blocks(3000, bytes);
      const auto mark = [&](std::size_t i) { return static_cast<char>(i * 4 + thread); };
      for (std::size_t i = 0; i < blocks.size(); ++i) std::memset(blocks[i], mark(i), bytes);
      for (std::size_t i = 0; i < blocks.size(); ++i) {
        ASSERT_EQ(reinterpret_cast<std::uintptr_t>(blocks[i]) % 16, 0U);
        ASSERT_TRUE(is_filled_with(blocks[i], bytes, mark(i))) << bytes;
      }
      give_blocks(blocks, bytes);
    }
  });
}

TEST(Runtime, ATableIsZeroedEvenInMemoryThatWasUsedBefore) {
  for (std::size_t bytes = 24; bytes < (8U << 20); bytes = bytes * 4 - 24) {
    for (int use = 0; use < 2; ++use) {
      void* table = chm::Native::allocate_zeroed<void*>(bytes);
      EXPECT_TRUE(is_filled_with(table, bytes, 0)) << bytes;
      std::memset(table, 0xff, bytes);
      chm::Native::deallocate<void*>(table, bytes);
    }
  }
}

class Pool : public testing::Test {
 protected:
  void SetUp() override {
    if (!chm::detail::pool_is_on()) GTEST_SKIP() << "the pool is off";
  }

  // A size that no map in these tests uses, so that no earlier test has left spare blocks of it.
  static constexpr std::size_t kBytes = 240;

  void note(const Blocks& blocks) { addresses_.insert(blocks.begin(), blocks.end()); }
  std::size_t distinct_addresses() const { return addresses_.size(); }

 private:
  std::set<void*> addresses_;
};

TEST_F(Pool, BlocksFreedByAnotherThreadComeBack) {
  Blocks blocks;
  Puppet consumer(at(Site::callback), [&] {
    Probed::this_thread();
    for (reach(Site::callback); !blocks.empty(); reach(Site::callback)) give_blocks(blocks, kBytes);
  });
  Probed::this_thread();
  for (int round = 0; round < 200; ++round) {
    blocks = take_blocks(500, kBytes);
    note(blocks);
    consumer.run_to(at(Site::callback));
  }
  blocks.clear();
  EXPECT_LT(distinct_addresses(), 20'000U) << "of 100,000 blocks";
}

TEST_F(Pool, AThreadThatEndsLeavesItsBlocksToOthers) {
  for (int round = 0; round < 200; ++round) {
    on_another_thread([&] {
      // A thread that has used no map has no free lists.
      if (round % 2 == 0) Probed::this_thread();
      const Blocks blocks = take_blocks(500, kBytes);
      note(blocks);
      give_blocks(blocks, kBytes);
    });
  }
  EXPECT_LT(distinct_addresses(), 20'000U) << "of 100,000 blocks";
}

}  // namespace chmtest
