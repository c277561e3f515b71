// The exhibits on one thread, on the real machine.
#include <gtest/gtest.h>

#include <map>
#include <random>

#include "course/exhibits/hashmap7.hpp"
#include "course/exhibits/hashmap8.hpp"

namespace {

using HashMap7 = chm::detail::exhibit::HashMap7<int, int>;
using HashMap8 = chm::detail::exhibit::HashMap8<int, int>;
using Keys = std::vector<std::optional<int>>;

template <class Map>
auto bins_of(const Map& map) {
  return map.layout().tables[0].bins;
}

template <class Map>
void put_all(Map& map, const Keys& keys) {
  for (const std::optional<int>& key : keys) map.put(key, 0);
}

Keys multiples(int step, int count) {
  Keys keys;
  for (int i = 0; i < count; ++i) keys.emplace_back(i * step);
  return keys;
}

template <class Map>
void agrees_with_std_map() {
  std::mt19937 random(7);
  Map map(0);
  std::map<std::optional<int>, int> model;
  for (int step = 0; step < 20'000; ++step) {
    const int number = static_cast<int>(random() % 60);
    const std::optional<int> key = number == 1 ? std::nullopt : std::optional(number * 128);
    const auto found = model.find(key);
    const auto old = found == model.end() ? std::nullopt : std::optional(found->second);
    ASSERT_EQ(map.get(key), old);
    ASSERT_EQ(map.contains_key(key), old.has_value());
    // It fills and drains by turns, so that trees form and dissolve.
    if (random() % 10 < (step / 500 % 2 == 0 ? 8U : 1U)) {
      ASSERT_EQ(map.put(key, step), old);
      model[key] = step;
    } else {
      ASSERT_EQ(map.remove(key), old);
      model.erase(key);
    }
    if (step % 4321 == 0) {
      map.clear();
      model.clear();
    }
    ASSERT_EQ(map.size(), model.size());
  }
}

TEST(HashMap7, IsCorrectOnOneThread) { agrees_with_std_map<HashMap7>(); }
TEST(HashMap8, IsCorrectOnOneThread) { agrees_with_std_map<HashMap8>(); }

TEST(HashMap7, HasItsTableAtOnceAndGrowsOnTheThirteenthKey) {
  HashMap7 map;
  EXPECT_EQ(bins_of(map).size(), 16U);
  put_all(map, multiples(1, 12));
  EXPECT_EQ(bins_of(map).size(), 16U);
  map.put(12, 0);
  EXPECT_EQ(bins_of(map).size(), 32U);
}

TEST(HashMap7, InsertsAtTheHeadAndAResizeReversesTheChain) {
  HashMap7 map(2, 1.5);
  put_all(map, {3, 7, 11});
  EXPECT_EQ(bins_of(map)[1].keys, (Keys{11, 7, 3}));
  map.put(std::nullopt, 0);
  EXPECT_EQ(bins_of(map)[3].keys, (Keys{3, 7, 11}));
  EXPECT_EQ(bins_of(map)[0].keys, Keys{std::nullopt});
}

TEST(HashMap7, SpreadsHighBitsDown) {
  // 2^20 gains bits 0 and 8; then those three give 13, 1, 16 and 4.
  EXPECT_EQ(chm::detail::exhibit::spread7(1U << 20U), 0x112113);
}

TEST(HashMap8, MakesItsTableOnTheFirstPutAndGrowsOnTheThirteenthKey) {
  HashMap8 map;
  EXPECT_EQ(map.get(1), std::nullopt);
  EXPECT_TRUE(bins_of(map).empty());
  put_all(map, multiples(1, 12));
  EXPECT_EQ(bins_of(map).size(), 16U);
  map.put(12, 0);
  EXPECT_EQ(bins_of(map).size(), 32U);
}

TEST(HashMap8, InsertsAtTheTailAndSplitsInOrder) {
  HashMap8 map(2, 2);
  put_all(map, {3, 1, 7, 5});
  EXPECT_EQ(bins_of(map)[1].keys, (Keys{3, 1, 7, 5}));
  map.put(std::nullopt, 0);
  EXPECT_EQ(bins_of(map)[1].keys, (Keys{1, 5}));
  EXPECT_EQ(bins_of(map)[3].keys, (Keys{3, 7}));
  EXPECT_EQ(bins_of(map)[0].keys, Keys{std::nullopt});
}

TEST(HashMap8, ALongChainDoublesASmallTableAndThenBecomesATree) {
  for (const auto& [keys, bins] : {std::pair(8, 16U), {9, 32U}, {10, 64U}, {11, 64U}}) {
    HashMap8 map;
    put_all(map, multiples(256, keys));
    EXPECT_EQ(bins_of(map).size(), bins);
    EXPECT_EQ(bins_of(map)[0].tree, keys == 11);
  }
}

TEST(HashMap8, ASplitLeavesAHalfOfSixAsAListAndAHalfOfSevenAsATree) {
  HashMap8 map(64, 0.21);
  put_all(map, multiples(64, 13));
  EXPECT_TRUE(bins_of(map)[0].tree);
  map.put(1, 0);
  EXPECT_TRUE(bins_of(map)[0].tree);
  EXPECT_FALSE(bins_of(map)[64].tree);
  EXPECT_EQ(bins_of(map)[64].keys.size(), 6U);
}

}  // namespace
