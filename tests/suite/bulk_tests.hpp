// The calls on many keys, and whole maps as values: moved, swapped and copied.
#pragma once

#include <stdexcept>

#include "suite/fault_injection_tests.hpp"
#include "suite/lifetime_tests.hpp"
#include "support/fixtures.hpp"

namespace chmtest {

inline void add_share(const AnyMap& map, std::size_t part, std::size_t parts, Contents& seen) {
  map.entries(
      [&](Id key, Id value) {
        if (!seen.emplace(key, value).second) ADD_FAILURE() << "entries repeated key " << key;
      },
      part, parts);
}

inline Contents walked(const AnyMap& map, std::size_t parts = 1) {
  Contents seen;
  for (std::size_t part = 0; part < parts; ++part) add_share(map, part, parts, seen);
  return seen;
}

TEST_P(EveryMap, TheCallsOnManyKeysWorkOnAMapThatWasNeverWritten) {
  std::vector<Maybe> out(2);
  EXPECT_EQ(map().get_many({1, 2}, out), 0U);
  EXPECT_EQ(walked(map(), 3), Contents());
  map().replace_all([](Id, Id) { return 1; });
  map().put_all(*map().copied());
  EXPECT_TRUE(holds({}));
}

TEST_P(EveryMap, EntriesGoesInTheOrderOfForEach) {
  fill(0, 200);
  std::vector<std::pair<Id, Id>> by_for_each;
  std::vector<std::pair<Id, Id>> by_entries;
  map().for_each([&](Id key, Id value) { by_for_each.emplace_back(key, value); });
  map().entries([&](Id key, Id value) { by_entries.emplace_back(key, value); });
  EXPECT_EQ(by_entries, by_for_each);
}

TEST_P(EveryMap, SharesSeeEachKeyOnceThoughTheTableGrowsBetweenTheirStarts) {
  const Contents expected = fill(0, 60);
  Contents seen;
  for (std::size_t part = 0; part < 3; ++part) {
    add_share(map(), part, 3, seen);
    map().reserve(part == 0 ? 500 : 60'000);
  }
  EXPECT_EQ(seen, expected);
}

TEST_P(DefaultHash, SharesOfALongTableAreDisjointWholeAndAboutEven) {
  remake({0, 0.75F, 2});
  const Contents expected = fill(0, 9000);
  for (const std::size_t parts : {2, 7}) EXPECT_EQ(walked(map(), parts), expected) << parts;
  Contents third;
  add_share(map(), 1, 3, third);
  EXPECT_NEAR(static_cast<double>(third.size()), 3000, 300);
  // More shares than there are ways to split.
  Contents last;
  add_share(map(), SIZE_MAX - 1, SIZE_MAX, last);
  EXPECT_EQ(last, Contents());
}

TEST_P(EveryMap, BadArgumentsToEntriesAndGetManyThrowAndChangeNothing) {
  const Contents expected = fill(0, 5);
  EXPECT_THROW(map().entries([](Id, Id) {}, 2, 2), std::invalid_argument);
  EXPECT_THROW(map().entries([](Id, Id) {}, 0, 0), std::invalid_argument);
  std::vector<Maybe> out(1);
  EXPECT_THROW(map().get_many({1, 2}, out), std::invalid_argument);
  EXPECT_THROW(map().get_many({}, out), std::invalid_argument);
  EXPECT_TRUE(holds(expected));
}

TEST_P(ConcurrentMaps, AWalkWithEntriesSeesEachKeyOnceWhileItsOwnWritesGrowTheTable) {
  const Contents expected = fill(0, 40);
  Contents seen;
  Id next = 1000;
  map().entries([&](Id key, Id value) {
    if (key >= 1000) return;
    EXPECT_TRUE(seen.emplace(key, value).second) << key;
    fill(next, next + 8);
    next += 8;
  });
  EXPECT_EQ(seen, expected);
}

TEST_P(Reclamation, AnInsertOrEraseThatChangesNothingTakesNoLock) {
  put_all(map(), colliding(5, 0, 3));
  const Tally tally;
  EXPECT_FALSE(map().insert(with_hash(5, 1), 0));
  EXPECT_FALSE(map().erase(with_hash(5, 3)));
  EXPECT_EQ(tally[Event::lock_acquired], 0U);
  map().put_if_absent(with_hash(5, 1), 0);
  map().remove(with_hash(5, 3));
  EXPECT_EQ(tally[Event::lock_acquired], 2U) << "Java's calls lock when Java's do";
}

TEST_P(EveryMap, GetManyAnswersEachKeyInItsPlace) {
  fill(0, 50);
  const Keys keys = joined(range(-200, 80), {7, 7});
  std::vector<Maybe> out(keys.size());
  EXPECT_EQ(map().get_many(keys, out), 52U);
  for (std::size_t i = 0; i < keys.size(); ++i) EXPECT_EQ(out[i], map().get(keys[i])) << keys[i];
}

TEST_P(EveryMap, PutAllOverwritesAndTheLastOfEqualKeysWins) {
  fill(1, 3);
  map().put_all({{2, 5}, {3, 6}, {3, 7}});
  map().put_all(map());
  EXPECT_TRUE(holds({{1, 10}, {2, 5}, {3, 7}}));
}

TEST_P(Stress, TwoMapsCanPutAllOfEachOtherAtOnce) {
  const auto other = make_map(GetParam());
  Contents expected = fill(0, 10);
  expected.merge(put_all(*other, range(10, 20)));
  run_jittered(2, [&](int thread) {
    for (int i = 0; i < 50; ++i) thread == 0 ? map().put_all(*other) : other->put_all(map());
  });
  EXPECT_TRUE(holds(expected));
  EXPECT_TRUE(map_holds(*other, expected));
}

TEST_P(Stress, ReplaceAllLosesNoOtherThreadsUpdate) {
  constexpr Id kKeys = 20;
  constexpr Id kRounds = 30;
  Contents expected = fill(0, kKeys);
  run_jittered(3, [&](int thread) {
    for (Id round = 0; round < kRounds; ++round) {
      if (thread > 0) map().replace_all([](Id, Id old) { return old + 1; });
      for (Id key = 0; thread == 0 && key < kKeys; ++key) map().merge(key, 1, std::plus<>());
    }
  });
  for (auto& [key, value] : expected) value += 3 * kRounds;
  EXPECT_TRUE(holds(expected));
}

TEST_P(Stress, ACopyOfAMapThatIsBeingWrittenHasEveryKeyThatStayed) {
  const Contents expected = fill(0, 30);
  run_jittered(2, [&](int thread) {
    if (thread == 0) fill(100, 100 + scaled(1000));
    for (int i = 0; thread == 1 && i < 5; ++i) {
      const auto copy = map().copied();
      for (const auto& [key, value] : expected) EXPECT_EQ(copy->get(key), value);
      EXPECT_EQ(copy->size(), contents(*copy).size());
    }
  });
}

TEST_P(EveryMap, ACopyIsAMapOfItsOwn) {
  Contents expected = fill(0, 50);
  const auto copy = map().copied();
  map().clear();
  expected.merge(put_all(*copy, {50}));
  EXPECT_TRUE(map_holds(*copy, expected));
  EXPECT_TRUE(holds({}));
}

TEST_P(DefaultHash, ACopyKeepsNoneOfTheTablesThatItOutgrew) {
  fill(0, 2000);
  EXPECT_EQ(map().copied()->garbage(), 0U);
}

TEST_P(EveryMap, AMoveTouchesNoEntryAndLeavesAnEmptyMapThatWorks) {
  const Contents expected = put_all(remake({0, 0.75F, 4}), range(0, 100));
  const chm::Layout<Id> before = map().layout();
  std::unique_ptr<AnyMap> moved;
  {
    const Tally tally;
    moved = map().moved();
    EXPECT_EQ(tally[Site::copy] + tally[Site::move] + tally[Site::hash], 0U);
  }
  EXPECT_TRUE(moved->layout() == before);
  EXPECT_TRUE(holds({}));
  EXPECT_EQ(lengths(map()).size(), before.tables.size());
  EXPECT_TRUE(holds(fill(200, 300)));
  EXPECT_TRUE(map_holds(*moved, expected));
}

TEST_P(EveryMap, SwapExchangesEntriesGarbageAndTheWayTheyGrow) {
  const auto other = make_map(GetParam(), {64, 2.0F, 2});
  const auto twin = make_map(GetParam(), {64, 2.0F, 2});
  put_all(*other, range(100, 110));
  put_all(*twin, range(100, 110));
  fill(0, 30);
  map().erase(29);
  const std::size_t garbage = map().garbage();

  map().swap(*other);
  EXPECT_TRUE(map_holds(*other, entries_for(range(0, 29))));
  EXPECT_EQ(other->garbage(), garbage);
  put_all(*twin, range(110, 300));
  fill(110, 300);
  EXPECT_TRUE(map().layout() == twin->layout());
  EXPECT_TRUE(holds(entries_for(range(100, 300))));
}

TEST_P(EveryMap, AFunctionUnderTheLockMayMakeOnlyThoseNewCallsThatLookUp) {
  fill(1, 2);
  const auto other = make_map(GetParam());
  map().replace_all([&](Id, Id old) {
    std::vector<Maybe> out(1);
    EXPECT_EQ(map().get_many({1}, out), 1U);
    EXPECT_EQ(map().get_or_default(1, 0), old);
    EXPECT_THROW(map().try_emplace(1, 1), chm::ReentrantUpdate);
    EXPECT_THROW(map().put_all(*other), chm::ReentrantUpdate);
    EXPECT_THROW(map().replace_all([](Id, Id) { return 0; }), chm::ReentrantUpdate);
    EXPECT_THROW(walked(map()), chm::ReentrantUpdate);
    EXPECT_THROW(map().copied(), chm::ReentrantUpdate);
    return old + 1;
  });
  EXPECT_TRUE(holds({{1, 11}}));
}

TEST_P(EveryMap, TheBodyOfAWalkMayWriteUnlessTheWalkHoldsTheMutex) {
  fill(1, 2);
  const bool locks = GetParam().design == Design::hashtable;
  const auto write = [&](Id) {
    if (!locks) map().erase(1);
    if (locks) {
      EXPECT_THROW(map().erase(1), chm::ReentrantUpdate);
    }
  };
  map().entries([&](Id key, Id) { write(key); });
  EXPECT_EQ(map().try_emplace_and_visit(1, write, 10), !locks);
  EXPECT_EQ(map().size(), locks ? 1U : 0U);
}

TEST_P(FaultInjection, TheCallsOnManyKeysStopWithEachEntryOldOrNew) {
  inject_everywhere([&](const Situation& situation, Contents& expected) {
    if (situation.put.size() > 10) return;
    const auto negated = [](Id, Id old) { return reach(Site::callback), -old - 1; };
    const bool threw = throws_fault([&] { map().replace_all(negated); });
    // On another thread, where the fault is not armed.
    on_another_thread([&] {
      for (auto& [key, value] : expected) {
        if (!threw || map().get(key) != value) value = -value - 1;
      }
    });
  });
  inject_everywhere([&](const Situation& situation, Contents& expected) {
    if (situation.put.size() > 6) return;
    std::unique_ptr<AnyMap> copy;
    if (throws_fault([&] { copy = map().copied()->moved(); })) return;
    on_another_thread([&] { EXPECT_TRUE(map_holds(*copy, expected)); });
  });
  EXPECT_TRUE(met_a_fault());
}

}  // namespace chmtest
