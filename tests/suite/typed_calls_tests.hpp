// The everyday calls and types, where only the maps' own types can show that they work.
#pragma once

#include <atomic>
#include <cmath>
#include <iterator>
#include <map>
#include <mutex>
#include <ranges>
#include <set>
#include <thread>
#include <tuple>

#include "support/families.hpp"
#include "support/threads.hpp"
#include "support/tracked.hpp"

namespace chmtest {

template <class Map>
auto as_ordered(const Map& map) {
  const auto entries = map.entries();
  return std::map<typename Map::key_type, typename Map::mapped_type>(entries.begin(),
                                                                     entries.end());
}

TYPED_TEST(Typed, ListsAndRangesBuildAMapAndNumbersStillSizeOne) {
  using Map = MapOf<TypeParam, int, int>;
  using Ordered = std::map<int, int>;
  static_assert(std::ranges::input_range<decltype(Map().entries())>);
  static_assert(std::copyable<Map> && std::is_nothrow_swappable_v<Map>);
  static_assert(std::movable<MapOf<TypeParam, int, std::unique_ptr<int>>>);
  static_assert(!std::copy_constructible<MapOf<TypeParam, int, std::unique_ptr<int>>>);
  static_assert(std::is_member_function_pointer_v<decltype(&Map::erase)>);

  EXPECT_TRUE((Map{16}.empty() && Map{16, 0.75F}.empty()));
  const Ordered pairs{{1, 2}, {3, 4}};
  Map map{{1, 2}, {3, 4}};
  EXPECT_EQ(as_ordered(map), pairs);
  EXPECT_EQ(as_ordered(Map(pairs.begin(), pairs.end())), pairs);
  EXPECT_EQ(std::ranges::count_if(map.entries(), [](auto entry) { return entry.second > 2; }), 1);

  Map other{{5, 6}};
  other = map;
  map = Map{{7, 8}};
  EXPECT_EQ(as_ordered(other), pairs);
  other.put_all(chm::Hashtable<int, int>{{1, 0}});
  other.put_all(chm::BinLockedMap<int, int>{{3, 0}});
  map = std::move(other);
  EXPECT_EQ(as_ordered(map), (Ordered{{1, 0}, {3, 0}}));
  EXPECT_TRUE(other.empty());  // NOLINT(bugprone-use-after-move,clang-analyzer-cplusplus.Move)
}

TYPED_TEST(Typed, AShareCanBeMadeOnOneThreadAndWalkedOnAnother) {
  MapOf<TypeParam, int, int> map;
  for (int key = 1; key <= 100; ++key) map.insert(key, key);
  std::atomic<int> sum = 0;
  std::vector<std::thread> walkers;
  for (std::size_t part = 0; part < 3; ++part) {
    walkers.emplace_back([&sum, share = map.entries(part, 3)] {
      for (const auto& [key, value] : share) sum += value;
    });
  }
  for (std::thread& walker : walkers) walker.join();
  EXPECT_EQ(sum, 5050);
}

struct Log {
  explicit Log(std::unique_ptr<int> first) : lines{*first} {}
  mutable std::mutex mutex;
  mutable std::vector<int> lines;
};

TYPED_TEST(Typed, AValueThatCannotMoveIsBuiltOnceAndVisitedInPlace) {
  MapOf<TypeParam, int, Log> map;
  std::atomic<int> built = 0;
  run_threads(3, [&](int /*thread*/) {
    for (int i = 0; i < 300; ++i) {
      auto first = std::make_unique<int>(-1);
      const auto append = [i](const Log& log) {
        const std::lock_guard lock(log.mutex);
        log.lines.push_back(i);
      };
      const bool is_new = map.try_emplace_and_visit(i % 30, append, std::move(first));
      EXPECT_EQ(first == nullptr, is_new);  // NOLINT(bugprone-use-after-move): only if it is new
      built += is_new ? 1 : 0;
    }
  });
  EXPECT_EQ(built, 30);
  for (const auto& [key, log] : map.entries()) EXPECT_EQ(log.lines.size(), 31U) << key;
}

struct Name {
  std::string text;
  bool operator==(const Name&) const = default;
  bool operator==(std::string_view other) const { return text == other; }
  bool operator<(const Name& other) const { return text < other.text; }
};

// Its hashes collide, so that the bin-locked map makes a tree.
struct NameHash {
  using is_transparent = void;
  std::size_t operator()(std::string_view text) const { return text.size(); }
  std::size_t operator()(const Name& name) const { return name.text.size(); }
};

TYPED_TEST(Typed, EveryCallThatStoresNoKeyTakesWhatATransparentHashAccepts) {
  using namespace std::string_view_literals;
  MapOf<TypeParam, Name, int, NameHash> map;
  for (char letter = 'a'; letter <= 'z'; ++letter) map.insert(Name{{letter}}, 1);
  EXPECT_EQ(map.get("a"sv), 1);
  EXPECT_EQ(map.get_or_default("A"sv, 7), 7);
  EXPECT_TRUE(map.contains_key("b"sv) && map.visit("c"sv, [](int) {}));
  EXPECT_EQ(map.replace("d"sv, 2), 1);
  EXPECT_TRUE(map.replace("d"sv, 2, 3));
  EXPECT_EQ(map.compute_if_present("d"sv, [](const Name&, int old) { return old + 1; }), 4);
  EXPECT_TRUE(map.remove("d"sv, 4) && map.erase("e"sv));
  EXPECT_EQ(map.remove("f"sv), 1);
  EXPECT_EQ(map.size(), 23U);
}

TEST(Hash, PairsTuplesAndArraysHashAllTheirPartsInOrder) {
  using Key = std::tuple<std::pair<int, int>, std::array<std::string, 2>>;
  std::set<std::uint64_t> hashes;
  for (int a = 0; a < 30; ++a) {
    for (int b = 0; b < 30; ++b) {
      hashes.insert(chm::Hash<Key>()({{a, b}, {"x", "y"}}));
      hashes.insert(chm::Hash<Key>()({{a, b}, {"y", "x"}}));
    }
  }
  EXPECT_EQ(hashes.size(), 1800U);
}

struct OneHashForNumbers {
  std::size_t operator()(double /*key*/) const { return 1; }
};

TYPED_TEST(Typed, KeysThatDoNotEqualThemselvesHideNoOthersAndRemoveIfRemovesThem) {
  MapOf<TypeParam, double, int, OneHashForNumbers> map;
  for (int i = 0; i < 40; ++i) EXPECT_TRUE(map.insert(NAN, i) && map.insert(i * 17 % 40, -1));
  for (int i = 0; i < 40; ++i) EXPECT_TRUE(map.erase(i)) << i;
  EXPECT_EQ(map.remove_if([](double key, int value) { return std::isnan(key) && value != 7; }),
            39U);
  EXPECT_EQ(map.entries().begin()->second, 7);
}

// It has no default, cannot be assigned, and its move is a copy that can throw.
struct Rigid {
  const Tracked tracked;
};

TYPED_TEST(Typed, MergeAndComputeIfAbsentNeverThrowAfterTheirWrite) {
  const auto make = [](int /*key*/) { return Rigid{Tracked(1)}; };
  const auto add = [](const Rigid& a, const Rigid& b) {
    return Rigid{Tracked(a.tracked.id() + b.tracked.id())};
  };
  for (int nth = 1;; ++nth) {
    MapOf<TypeParam, int, Rigid> map;
    Id expected = 0;
    const Fault fault(Site::copy, nth);
    try {
      expected = map.compute_if_absent(1, make).tracked.id();
      expected += map.merge(2, make(2), add).tracked.id();
      expected += map.merge(2, make(2), add).tracked.id() - 1;
    } catch (const InjectedFault&) {
    }
    Id total = 0;
    for (const auto& [key, value] : map.entries()) total += value.tracked.id();
    EXPECT_EQ(total, expected) << "copy number " << nth;
    if (!fault.fired()) break;
  }
}

using Shared = std::shared_ptr<void>;

inline Shared at_its_end(std::function<void()> action) {
  return {nullptr, [action = std::move(action)](void* /*null*/) { action(); }};
}

TYPED_TEST(Typed, WhatIsRemovedUnderAnotherMapsLockDiesOnceThatLockIsFree) {
  MapOf<TypeParam, int, int> outer;
  const auto with_inner = [&](auto inner) {
    outer.clear();
    for (int i = 0; i < 500; ++i) {
      Shared value = at_its_end([&outer] { outer.merge(-1, 1, std::plus<>()); });
      outer.compute_if_absent(i, [&](int) { return inner.insert_or_assign(1, std::move(value)); });
    }
    EXPECT_GT(outer.get_or_default(-1, 0), 450) << "no write to it was made outside a lock";
  };
  with_inner(chm::Hashtable<int, Shared>());
  with_inner(MapOf<TypeParam, int, Shared>());
}

TYPED_TEST(Typed, AMapMayBeDestroyedWhileAThreadStillHasItsErrand) {
  MapOf<TypeParam, int, int> outer;
  auto inner = std::make_unique<MapOf<TypeParam, int, Shared>>();
  int destroyed = 0;
  inner->insert(1, at_its_end([&] { ++destroyed; }));
  outer.compute_if_absent(1, [&](int) {
    inner->clear();
    inner->reclaim();
    EXPECT_EQ(destroyed, 0);
    EXPECT_EQ(inner->garbage(), 1U);
    on_another_thread([&] { inner.reset(); });
    return destroyed;
  });
  EXPECT_EQ(outer.get(1), 1);
}

TYPED_TEST(Typed, AThreadIsProtectedUntilItsLastGuardHasGoneInAnyOrder) {
  using Map = MapOf<TypeParam, int, Shared>;
  std::atomic<bool> destroyed = false;
  const Map first_map{{1, nullptr}};
  Map second_map{{1, at_its_end([&] { destroyed = true; })}};
  std::optional first(first_map.entries());
  std::optional second(second_map.entries());
  first->begin();
  second->begin();
  first.reset();
  if constexpr (!Map::kReadersLock) {
    on_another_thread([&] { second_map.erase(1), second_map.reclaim(); });
    EXPECT_FALSE(destroyed);
  } else {
    EXPECT_THROW(second_map.erase(1), chm::ReentrantUpdate);
  }
  second.reset();
  on_another_thread([&] { second_map.erase(1), second_map.reclaim(); });
  EXPECT_TRUE(destroyed);
}

TEST(BinLockedSet, EachKeyIsNewForExactlyOneThread) {
  chm::BinLockedSet<int> set{-1, -2};
  std::atomic<int> added = 0;
  run_threads(3, [&](int /*thread*/) {
    for (int key = -2; key < 500; ++key) added += set.insert(key) ? 1 : 0;
  });
  EXPECT_EQ(added, 500);
  EXPECT_TRUE(set.erase(-1) && !set.erase(-1) && !set.contains(-1) && set.contains(-2));

  const chm::BinLockedSet<int> copy = set;
  set.clear();
  set.reserve(1000);
  EXPECT_TRUE(set.empty());
  int sum = 0;
  copy.for_each([&sum](int key) { sum += key; });
  EXPECT_EQ(copy.size(), 501U);
  EXPECT_EQ(sum, 499 * 500 / 2 - 2);
}

}  // namespace chmtest
