// The maps' calls that scenario files do not have, and the tags that their bins do not use, each
// explored with weak memory.
#include <gtest/gtest.h>

#include <array>
#include <chm/chm.hpp>
#include <chm/explore.hpp>
#include <functional>
#include <map>
#include <optional>

namespace chmtest::map_calls {

namespace ex = chm::explore;

struct Tagging : ex::Policy {
  static constexpr bool kPointersHaveSpareBits = sizeof(void*) == 8;
  static bool may_use_spare_bits() noexcept { return true; }
};

// Its move is a copy that may throw, so merge takes the path that holds the key.
struct Number {
  Number(int first) : number(first) {}
  Number(const Number& other) : number(other.number.get()) {}
  operator int() const { return number.get(); }

  ex::Shared<int> number;
};

// In one bin of a small table, each with a tag of its own.
constexpr int key(int tag) { return 1 | tag << 27; }

template <class Map>
class MapCalls : public testing::Test {
 protected:
  // The map starts one insert short of a resize.
  static void explore(
      const std::function<void(Map&)>& one, const std::function<void(Map&)>& other,
      const std::function<void(Map&)>& after = [](Map&) {}) {
    const ex::Result result = ex::check(
        [&] {
          Map map(2, 1.0, 1);
          map.insert(key(0), 10);
          map.insert(key(1), 20);
          {
            const ex::Thread a([&] { one(map); });
            const ex::Thread b([&] { other(map); });
          }
          after(map);
        },
        {.memory = ex::Memory::weak, .preemptions = 1, .stale_loads = 1});
    EXPECT_TRUE(result.ok && result.exhaustive) << result.report;
  }

  static void grow(Map& map) { map.insert(key(2) + 4, 30); }
  static int at(const Map& map, int key) { return map.get_or_default(key, -1); }
};

using Maps =
    testing::Types<chm::SegmentedMap<int, Number, chm::JavaHash, std::equal_to<>, Tagging>,
                   chm::BinLockedMap<int, Number, chm::JavaHash, std::equal_to<>, Tagging>>;
TYPED_TEST_SUITE(MapCalls, Maps, );

TYPED_TEST(MapCalls, TagsNeverHideAKey) {
  using Map = TypeParam;
  this->explore([](Map& map) { map.erase(key(0)), map.insert(key(2), 30), map.erase(key(1)); },
                [&](Map& map) {
                  const bool gone = !map.contains_key(key(1));
                  ex::expect(!gone || this->at(map, key(2)) == 30, "key 2 came before key 1 left");
                },
                [&](Map& map) { ex::expect(this->at(map, key(2)) == 30 && map.size() == 1); });
}

TYPED_TEST(MapCalls, GetManyACopyAndSharesSeeEveryKeyThatStaysThroughAResize) {
  using Map = TypeParam;
  this->explore(this->grow, [](Map& map) {
    std::array<std::optional<Number>, 2> out;
    ex::expect(map.get_many(std::array{key(0), key(1)}, out) == 2 && *out[1] == 20);
  });
  this->explore(this->grow, [&](Map& map) {
    const Map copy = map;  // NOLINT(performance-unnecessary-copy-initialization)
    ex::expect(this->at(copy, key(0)) == 10 && this->at(copy, key(1)) == 20);
  });
  this->explore(this->grow, [](Map& map) {
    std::map<int, int> sightings;
    for (const std::size_t part : {0, 1}) {
      for (const auto& entry : map.entries(part, 2)) ++sightings[entry.first];
    }
    ex::expect(sightings[key(0)] == 1 && sightings[key(1)] == 1);
  });
}

TYPED_TEST(MapCalls, ReplaceAllMergeAndPutAllLoseNoUpdate) {
  using Map = TypeParam;
  const auto add = [](const Number& a, const Number& b) { return Number(a + b); };
  this->explore([](Map& map) { map.replace_all([](int, const Number& old) { return old + 1; }); },
                [&](Map& map) { map.merge(key(1), 5, add), this->grow(map); },
                [&](Map& map) { ex::expect(this->at(map, key(1)) == 26); });
  this->explore([&](Map& map) { map.merge(2, 5, add); },
                [&](Map& map) {
                  map.put_all({{2, 100}});
                },
                [&](Map& map) { ex::expect(this->at(map, 2) == 100 || this->at(map, 2) == 105); });
}

TYPED_TEST(MapCalls, TwoThreadsThatEmplaceAndVisitSeeOneValue) {
  using Map = TypeParam;
  std::array<int, 2> seen{};
  const auto emplace = [&](int thread) {
    return [&, thread](Map& map) {
      map.try_emplace_and_visit(
          2, [&](const Number& there) { seen.at(thread) = there; }, thread + 1);
    };
  };
  this->explore(emplace(0), emplace(1), [&](Map&) { ex::expect(seen[0] == seen[1]); });
}

}  // namespace chmtest::map_calls
