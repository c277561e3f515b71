// Life without a garbage collector: what is freed when, and what memory a map takes.
#pragma once

#include <pthread.h>

#include <cstdlib>
#include <random>

#include "support/fixtures.hpp"

namespace chmtest {

// Room for a few batches in each of the epochs that can be waiting.
inline std::size_t garbage_bound() { return 8 * machine().limits.retire_batch; }

inline std::size_t thread_records() {
  std::size_t records = 0;
  Probed::for_each_thread([&](const auto&) { ++records; });
  return records;
}

class Lifetime : public SmallLimits {};

TEST_P(Lifetime, OverwritingOneKeyForEverUsesBoundedMemory) {
  std::ptrdiff_t most = 0;
  for (Id i = 0; i < 20'000; ++i) {
    map().put(1, i);
    most = std::max(most, Tracked::alive());
    ASSERT_LE(map().garbage(), garbage_bound());
  }
  EXPECT_LE(most, static_cast<std::ptrdiff_t>(garbage_bound()) + 2);
}

TEST_P(Lifetime, GarbageIsBoundedAtTheNativeLimitsToo) {
  const auto strings = make_map({GetParam().design, Types::strings}, {100'000});
  std::size_t most = 0;
  for (Id i = 0; i < 10'000; ++i) {
    strings->insert_or_assign(1, i);
    most = std::max(most, strings->garbage());
  }
  EXPECT_LE(most, chm::Native::limits().retire_batch);
}

TEST_P(Lifetime, ChurnBetweenAnInserterAndAnEraserUsesBoundedMemory) {
  constexpr Id kBatch = 50;
  constexpr Id kRounds = 200;
  // They take turns, so that neither can be the stalled reader that excuses growth.
  Puppet eraser(at(Site::callback), [&] {
    for (Id key = 0; key < kBatch * kRounds; ++key) {
      if (key % kBatch == 0) reach(Site::callback);
      ASSERT_TRUE(map().erase(key));
    }
  });
  for (Id round = 0; round < kRounds; ++round) {
    fill(round * kBatch, (round + 1) * kBatch);
    eraser.run_to(at(Site::callback));
    EXPECT_LE(map().garbage(), 2 * garbage_bound());
  }
  EXPECT_LE(Heap::blocks(), static_cast<std::ptrdiff_t>(4 * garbage_bound()));
}

TEST_P(Lifetime, ShortLivedThreadsLeaveNothingBehind) {
  on_another_thread([&] { map().put(1, 0); });
  map().put(1, 0);
  const std::size_t records = thread_records();
  for (Id i = 0; i < 600; ++i) on_another_thread([&] { map().put(1, i); });
  EXPECT_EQ(thread_records(), records);
  EXPECT_LE(map().garbage(), garbage_bound());
}

TEST_P(Lifetime, ReclaimFreesAllGarbageWhenNoReaderIsInTheWay) {
  fill(0, 100);
  on_another_thread([&] { fill(0, 100), map().remove_if([](Id key, Id) { return key > 0; }); });
  map().reclaim();
  EXPECT_EQ(map().garbage(), 0U);
  EXPECT_EQ(Tracked::alive(), 2);
}

TEST_P(Lifetime, ReclaimFreesWhatOtherThreadsLeftWhetherTheyHaveEndedOrIdle) {
  fill(0, 2);
  Puppet idle(at(Site::callback), [&] { map().erase(0), reach(Site::callback); });
  on_another_thread([&] { map().erase(1); });
  map().reclaim();
  EXPECT_EQ(map().garbage(), 0U);
  EXPECT_EQ(Tracked::alive(), 0);
}

// The thread's record is the real machine's, and may have been charged by the real clock.
inline void start_the_clock() {
  Probed::this_thread().sealing_paid_off_at = 0;
  machine().nanoseconds = 1'000'000'000;
}

TEST_P(Lifetime, WhenWritesAreSlowOnlyAFewValuesWait) {
  start_the_clock();
  for (Id i = 0; i < 5; ++i) map().insert_or_assign(1, i);
  for (Id i = 0; i < 100; ++i) {
    machine().nanoseconds += 1'000'000;
    map().insert_or_assign(1, i);
    if (i >= 4) {
      ASSERT_EQ(map().garbage(), 0U) << "after slow write " << i;
    }
  }
}

TEST_P(Lifetime, DestroyingAMapFreesItsOwnGarbageAndNoOthers) {
  const auto other = make_map({Design::binlocked, Types::strings});
  other->put(1, 10);
  Puppet reader(at(Site::callback), [&] { EXPECT_EQ(perform({Op::visit, 1}, *other), 10); });
  other->erase(1);
  fill(0, 100);
  fill(0, 100);
  destroy_and_expect_no_leak();
  EXPECT_GT(other->garbage(), 0U);
}

TEST_P(Lifetime, ItWorksFromAThreadLocalDestructor) {
  struct AtThreadExit {
    ~AtThreadExit() {
      put_all(*map, range(0, 100));
      map->remove_if([](Id key, Id) { return key > 0; });
    }
    AnyMap* map;
  };
  for (const bool used_before : {false, true}) {
    remake();
    on_another_thread([&] {
      thread_local AtThreadExit at_exit{nullptr};
      at_exit.map = &map();
      if (used_before) map().put(7, 70);
    });
    EXPECT_TRUE(holds({{0, 0}}));
  }
}

TEST_P(Lifetime, ItWorksFromTheLastOfAThreadsPosixDestructors) {
  static pthread_key_t key;
  static int rounds;
  rounds = 0;
  // Each round but the last asks for another, so one comes after the library's own clean-up.
  ASSERT_EQ(pthread_key_create(&key,
                               [](void* map) {
                                 static_cast<AnyMap*>(map)->merge(1, 1, std::plus<>());
                                 if (++rounds < 2) pthread_setspecific(key, map);
                               }),
            0);
  on_another_thread([&] { map().put(1, 0), pthread_setspecific(key, &map()); });
  pthread_key_delete(key);
  EXPECT_TRUE(holds({{1, 2}}));
}

TEST_P(Lifetime, ItWorksFromAStaticDestructor) {
  struct AtExit {
    ~AtExit() {
      const Contents expected = put_all(*map, range(0, 100));
      const bool right = contents(*map) == expected;
      map.reset();
      std::_Exit(right && Tracked::alive() == 0 ? 42 : 1);
    }
    std::unique_ptr<AnyMap> map;
  };
  const auto use_and_exit = [] {
    static const AtExit at_exit{make_map(GetParam())};
    at_exit.map->put(1, 1);
    std::exit(0);
  };
  EXPECT_EXIT(use_and_exit(), testing::ExitedWithCode(42), "");
}

TEST_P(Lifetime, TenTimesTheEntriesCostAboutTenTimesTheMemory) {
  const auto bytes_for = [&](Id entries) {
    fill(0, entries);
    map().reclaim();
    return static_cast<double>(Heap::bytes());
  };
  const double few = bytes_for(2'000);
  EXPECT_NEAR(bytes_for(20'000) / few, 10.0, 2.0);
}

class Reclamation : public SmallLimits {};

TEST_P(Reclamation, AStalledReaderDelaysFreeingAndNothingElse) {
  map().put(1, 10);
  Puppet reader(at(Site::callback), [&] { EXPECT_EQ(perform({Op::visit, 1}, map()), 10); });
  for (Id i = 0; i < 1000; ++i) map().put(1, i);
  const Contents expected = fill(0, 100);
  map().reclaim();
  EXPECT_GE(map().garbage(), 1000U);
  EXPECT_TRUE(holds(expected));

  reader.finish();
  for (std::size_t i = 0; i < garbage_bound(); ++i) map().put(1, 10);
  EXPECT_LE(map().garbage(), garbage_bound()) << "later writes free the backlog by themselves";
}

TEST_P(Reclamation, ABatchTakenFromAWriterInMidCallWaitsForReadersThatCameAfter) {
  fill(0, 2);
  Puppet writer(at(Site::callback), [&] {
    map().erase(0);
    map().compute_if_absent(5, [](Id) { return reach(Site::callback), 50; });
  });
  ASSERT_TRUE(writer.stopped());
  map().reclaim();
  Puppet reader(at(Site::callback), [&] { perform({Op::visit, 1}, map()); });
  writer.finish();
  map().reclaim();
  EXPECT_GT(map().garbage(), 0U);
  reader.finish();
  map().reclaim();
  EXPECT_EQ(map().garbage(), 0U);
}

TEST_P(Reclamation, AThreadThatWritesToManyMapsSpendsLittleOfItsTimeSealing) {
  start_the_clock();
  std::vector<std::unique_ptr<AnyMap>> maps(1000);
  for (auto& each : maps) put_all(*(each = make_map(GetParam())), {1});
  // A write takes 1 µs, and a heavy fence 20.
  int fences = 0;
  const Probe clock([&](const Step& step) {
    if (step.is(Event::retired)) machine().nanoseconds += 1'000;
    if (step.is(Event::epoch_advanced)) machine().nanoseconds += 20'000, ++fences;
  });
  for (auto& each : maps) each->put(1, 0);
  EXPECT_GT(fences, 0);
  EXPECT_LT(fences, 10);
}

TEST_P(Reclamation, ANestedCallDoesNotEndTheOuterOnesProtection) {
  map().put(1, 10);
  const auto other = make_map(GetParam());
  map().visit(1, [&](Id) {
    other->put(1, 10);
    map().get(1);
    on_another_thread([&] { map().erase(1), map().reclaim(); });
    EXPECT_GT(map().garbage(), 0U);
  });
}

TEST_P(Reclamation, ACallbackThatThrowsEndsItsProtection) {
  map().put(1, 10);
  EXPECT_THROW(map().visit(1, [](Id) { throw InjectedFault(); }), InjectedFault);
  EXPECT_THROW(map().for_each([](Id, Id) { throw InjectedFault(); }), InjectedFault);
  on_another_thread([&] { map().erase(1), map().reclaim(); });
  EXPECT_EQ(Tracked::alive(), 0);
}

TEST_P(Reclamation, ALookupWritesNothingSharedAndAllocatesNothing) {
  fill(0, 100);
  const Tally tally;
  for (const Op op : {Op::get, Op::contains_key, Op::visit}) {
    for (Id key = 0; key < 200; ++key) perform({op, key}, map());
  }
  EXPECT_GT(tally[Site::load], 600U);
  EXPECT_EQ(tally[Site::store] + tally[Site::compare_exchange] + tally[Site::allocation], 0U);
}

TEST_P(Reclamation, ClonesShareTheirValueAndCopyOnlyTheKey) {
  std::mt19937 random(1);
  for (int i = 0; i < 500; ++i) map().put(random(), i);
  const Tally tally;
  map().reserve(4000);
  EXPECT_GT(tally[Event::node_cloned], 0U);
  EXPECT_EQ(tally[Site::copy], tally[Event::node_cloned]);
}

TEST_P(Reclamation, AValueThatFitsAnAtomicIsOverwrittenInItsNode) {
  const auto inlined = make_map({GetParam().design, Types::inlined});
  inlined->put(1, 0);
  const Tally tally;
  for (Id i = 0; i < 100; ++i) inlined->put(1, i);
  EXPECT_EQ(tally[Site::allocation] + tally[Event::retired], 0U);
}

TEST_P(Reclamation, LastRunSavesCloningFiveNodesInSix) {
  // Chain lengths are Poisson with mean 0.75, and a last run is 2 - 2^(1 - k) of k nodes. So the
  // share reused is (2 - 2 e^-0.375) / 0.75 = 83.4%.
  remake({16, 0.75F, 1});
  std::mt19937 random(1);
  double cloned = 0;
  double reused = 0;
  const Probe count([&](const Step& step) {
    if (step.is(Event::node_cloned)) ++cloned;
    if (step.is(Event::run_reused)) reused += static_cast<double>(step.first);
  });
  for (int i = 0; i < 13'000; ++i) map().put(random(), 0);
  EXPECT_NEAR(cloned + reused, 24'564, 12) << "(12 +) 24 + ... + 12288 nodes were moved";
  EXPECT_NEAR(reused / (cloned + reused), 0.834, 0.01);
  RecordProperty("cloned_per_thousand", static_cast<int>(1000 * cloned / (cloned + reused)));
}

}  // namespace chmtest
