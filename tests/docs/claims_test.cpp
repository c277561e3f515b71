// The claims of docs/claims.md that no map's own tests decide.
#include <gtest/gtest.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "course/exhibits/hashmap7.hpp"
#include "course/exhibits/hashmap8.hpp"

namespace {

namespace exhibit = chm::detail::exhibit;

template <class Node>
constexpr bool kHasPrev = requires(Node node) {
  node.prev;
};

TEST(Claims, OnlyAHashMapsTreeNodesHaveAPrev) {
  EXPECT_FALSE((kHasPrev<exhibit::Node<chm::Native, int, int>>));
  EXPECT_TRUE((kHasPrev<exhibit::TreeNode<chm::Native, int, int>>));
}

template <class Map>
std::vector<std::optional<int>> bin_zero_after_putting_null() {
  Map map;
  map.put(1, 10);
  map.put(std::nullopt, 7);
  EXPECT_EQ(map.get(std::nullopt), 7);
  return map.layout().tables[0].bins[0].keys;
}

TEST(Claims, TheNullKeyGoesInBinZero) {
  const std::vector<std::optional<int>> only_null{std::nullopt};
  EXPECT_EQ((bin_zero_after_putting_null<exhibit::HashMap7<int, int>>()), only_null);
  EXPECT_EQ((bin_zero_after_putting_null<exhibit::HashMap8<int, int>>()), only_null);
}

struct CountedKey {
  static inline int comparisons = 0;

  bool operator==(const CountedKey& other) const {
    ++comparisons;
    return number == other.number;
  }
  bool operator<(const CountedKey& other) const {
    ++comparisons;
    return number < other.number;
  }

  int number;
};

struct ConstantHash {
  std::uint64_t operator()(const CountedKey& /*key*/) const { return 42; }
};

template <class Map>
int comparisons_to_miss_among(int keys) {
  Map map;
  for (int number = 0; number < keys; ++number) map.put(CountedKey{number}, number);
  CountedKey::comparisons = 0;
  EXPECT_FALSE(map.contains_key(CountedKey{keys}));
  return CountedKey::comparisons;
}

TEST(Claims, AConstantHashCostsLinearTimeInJdk7AndLogarithmicInJdk8) {
  EXPECT_EQ((comparisons_to_miss_among<exhibit::HashMap7<CountedKey, int, ConstantHash>>(1023)),
            1023);
  // A red-black tree is at most twice as deep as a perfect one, and a node takes two comparisons.
  const int in_a_tree =
      comparisons_to_miss_among<exhibit::HashMap8<CountedKey, int, ConstantHash>>(1023);
  EXPECT_GE(in_a_tree, 5);
  EXPECT_LE(in_a_tree, 40);
}

}  // namespace
