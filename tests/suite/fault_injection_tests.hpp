// Makes the n-th allocation, copy, move, hash, comparison and callback of each call throw, for
// every n. Fault or no fault, no key or value may be destroyed under a lock.
#pragma once

#include <array>
#include <random>

#include "support/fixtures.hpp"
#include "support/situations.hpp"

namespace chmtest {

inline constexpr std::array kFallibleSites{Site::allocation, Site::copy,       Site::move,
                                           Site::hash,       Site::comparison, Site::callback};

// Runs the action, and says whether an injected fault came out of it.
inline bool throws_fault(const std::function<void()>& action) {
  try {
    action();
    return false;
  } catch (const InjectedFault&) {
    return true;
  } catch (const std::bad_alloc&) {
    return true;
  }
}

// A call either throws and changes nothing, or does all that is specified.
inline void perform_all_or_nothing(const Call& call, AnyMap& map, Contents& model) {
  Maybe result;
  if (throws_fault([&] { result = perform(call, map); })) return;
  EXPECT_EQ(result, specified_on(call, model)) << call;
}

class FaultInjection : public SmallLimits {
 protected:
  using Attempt = std::function<void(const Situation&, Contents&)>;

  void TearDown() override {
    RecordProperty("faults", static_cast<int>(Fault::total() - faults_before_));
    SmallLimits::TearDown();
  }

  bool met_a_fault() const { return Fault::total() > faults_before_; }

  // Tries the attempt in every situation with each fault that it can meet. The attempt brings the
  // expected contents up to date.
  void inject_everywhere(const Attempt& attempt) {
    for (const Situation& situation : situations(GetParam().design)) {
      for (const Site site : kFallibleSites) {
        // Once memory has run out it tends to stay out, so handlers must get by without any.
        const bool lasting = site == Site::allocation;
        for (int nth = 1; inject(situation, attempt, site, nth, lasting); ++nth) {
          ASSERT_FALSE(HasFailure()) << situation.name << ": " << site << " number " << nth;
        }
      }
    }
  }

  void inject_into(Op op) {
    SCOPED_TRACE(Call{op});
    inject_everywhere([&](const Situation& situation, Contents& expected) {
      perform_all_or_nothing({op, situation.key, 7, situation.key * 10}, map(), expected);
    });
  }

 private:
  bool inject(const Situation& situation, const Attempt& attempt, Site site, int nth,
              bool lasting) {
    Contents expected = situation.set_up(remake(situation.sizing));
    bool upkeep_failed = false;
    {
      int locks = 0;
      const Probe watch([&](const Step& step) {
        upkeep_failed |= step.is(Event::upkeep_failed);
        locks += int{step.is(Event::lock_acquired)} - int{step.is(Event::lock_released)};
        if (step.is(Site::destruction) && locks > 0) ADD_FAILURE() << "destroyed under a lock";
      });
      const Fault fault(site, nth, lasting);
      attempt(situation, expected);
      if (!fault.fired()) return false;
    }
    EXPECT_TRUE(holds(expected));
    EXPECT_TRUE(no_lock_is_held(map(), {situation.key}));
    if (upkeep_failed || expected.empty()) expect_it_grows_again(expected);
    destroy_and_expect_no_leak();
    return true;
  }

  void expect_it_grows_again(Contents expected) {
    expected.merge(fill(1000, 1000 + 8 + std::ssize(expected) / 2));
    EXPECT_GE(bin_count(map()) * 3 / 4, expected.size());
    EXPECT_TRUE(holds_while_written(map(), expected));
  }

  std::size_t faults_before_ = Fault::total();
};

TEST_P(FaultInjection, ACallOnOneKeyHappensWhollyOrNotAtAll) {
  for (const Op op : all_ops()) {
    inject_into(op);
    if (HasFailure()) return;
  }
  EXPECT_TRUE(met_a_fault());
}

TEST_P(FaultInjection, ReserveAndTheCallsThatOnlyReadLoseNothing) {
  inject_everywhere([&](const Situation&, Contents&) { throws_fault([&] { map().reserve(60); }); });
  inject_everywhere([&](const Situation& situation, Contents&) {
    if (situation.put.size() > 10) return;
    throws_fault([&] {
      map().contains_value(-1);
      map().for_each([](Id, Id) { reach(Site::callback); });
      map().layout();
    });
  });
  EXPECT_TRUE(met_a_fault());
}

TEST_P(FaultInjection, ClearAndRemoveIfStopWithEachEntryWholeOrGone) {
  const auto forget_those_gone = [&](Contents& expected, bool threw, auto doomed) {
    // On another thread, where the fault is not armed.
    on_another_thread([&] {
      std::erase_if(expected, [&](const auto& entry) {
        return doomed(entry.first) && (!threw || !map().contains_key(entry.first));
      });
    });
  };
  inject_everywhere([&](const Situation&, Contents& expected) {
    const auto odd = [](Id key) { return key % 2 != 0; };
    const bool threw = throws_fault(
        [&] { map().remove_if([&](Id key, Id) { return reach(Site::callback), odd(key); }); });
    forget_those_gone(expected, threw, odd);
    forget_those_gone(expected, throws_fault([&] { map().clear(); }), [](Id) { return true; });
  });
  EXPECT_TRUE(met_a_fault());
}

TEST_P(FaultInjection, AConstructorThatFailsLeaksNothing) {
  for (int nth = 1;; ++nth) {
    destroy_and_expect_no_leak();
    const Fault fault(Site::allocation, nth, /*lasting=*/true);
    const bool threw = throws_fault([&] { remake({100, 0.75F, 4}); });
    EXPECT_EQ(threw, fault.fired());
    if (!threw) break;
  }
}

TEST_P(FaultInjection, AMapIsDestroyedWithNoMemoryToSpare) {
  for (const Situation& situation : situations(GetParam().design)) {
    situation.set_up(remake(situation.sizing));
    perform({Op::put, situation.key}, map());
    const Fault fault(Site::allocation, 1, /*lasting=*/true);
    destroy_and_expect_no_leak();
  }
}

TEST_P(FaultInjection, AWriteSucceedsThoughItsTableCannotGrow) {
  const auto all = situations(GetParam().design);
  const Situation& full = *std::find_if(all.begin(), all.end(), [](const Situation& situation) {
    return situation.name == "about to grow";
  });
  int survived = 0;
  for (int nth = 1;; ++nth) {
    Contents expected = full.set_up(remake(full.sizing));
    const std::size_t length = bin_count(map());
    {
      const Fault fault(Site::allocation, nth, /*lasting=*/true);
      perform_all_or_nothing({Op::put, full.key, 7}, map(), expected);
      if (!fault.fired()) break;
    }
    survived += expected.contains(full.key) && bin_count(map()) == length ? 1 : 0;
  }
  EXPECT_GT(survived, 0);
}

TEST_P(FaultInjection, HugeTablesAreClampedOrRefusedAtOnce) {
  machine().largest_allocation = 1 << 16;
  for (const Sizing& sizing : {Sizing{1 << 30, 0.75F, 1}, Sizing{1 << 30, 1e-30F, 1}}) {
    EXPECT_THROW(remake(sizing).put(1, 10), std::bad_alloc);
    EXPECT_EQ(Heap::last_refused() / sizeof(void*) >> 20, 1024U) << "2^30 bins";
  }
  const Contents expected = put_all(remake({16, 0.75F, 1}), range(0, 10));
  EXPECT_THROW(map().reserve(1 << 30), std::bad_alloc);
  EXPECT_TRUE(holds(expected));
}

TEST_P(FaultInjection, FaultsBesideOtherThreadsLoseNothing) {
  constexpr int kWorkers = 4;
  for (int round = 0; round < 12; ++round) {
    remake({0, 0.75F, 2});
    std::vector<Contents> models(kWorkers);
    run_jittered(kWorkers, [&](int thread) {
      std::mt19937 random(round * kWorkers + thread);
      for (int i = 0; i < 400; ++i) {
        // Each thread has its own keys, in bins that all share. One in two is in a long chain.
        const Id n = static_cast<Id>(random() % 40) * kWorkers + thread;
        const Id key = random() % 2 == 0 ? n + 1000 : with_hash(n % 3 * 64, n);
        const Call call{static_cast<Op>(random() % kOpCount), key, 7, 7};
        const Site site = kFallibleSites.at(random() % kFallibleSites.size());
        const Fault fault(site, 1 + static_cast<int>(random() % (i % 2 == 0 ? 3 : 12)));
        perform_all_or_nothing(call, map(), models[thread]);
      }
    });
    Contents expected;
    for (Contents& model : models) expected.merge(model);
    ASSERT_TRUE(holds(expected)) << "round " << round;
    ASSERT_TRUE(no_lock_is_held(map()));
  }
  EXPECT_TRUE(met_a_fault());
}

}  // namespace chmtest
