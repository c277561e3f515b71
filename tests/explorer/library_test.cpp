// <chm/explore.hpp>, through the library that users link.
#include <gtest/gtest.h>

#include <array>
#include <chm/chm.hpp>
#include <chm/explore.hpp>
#include <mutex>
#include <optional>
#include <set>
#include <thread>

namespace {

namespace ex = chm::explore;

constexpr auto kRelaxed = std::memory_order_relaxed;
constexpr auto kAcquire = std::memory_order_acquire;
constexpr auto kRelease = std::memory_order_release;

const ex::Options weak{.memory = ex::Memory::weak};

// The kind of fault, or "ok" if the whole search passed.
std::string verdict(const std::function<void()>& body, const ex::Options& options = {}) {
  const ex::Result result = ex::check(body, options);
  return result.exhaustive ? "ok" : result.ok ? "unfinished" : result.kind;
}

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

void both(const std::function<void()>& first, const std::function<void()>& second) {
  const ex::Thread a(first);
  const ex::Thread b(second);
}

void twice(const std::function<void()>& work) { both(work, work); }

std::string line(int number) { return "library_test.cpp:" + std::to_string(number); }

constexpr int kLineOfTheLoad = __LINE__ + 4;
void lost_update() {
  ex::Atomic<int> count{0, "count"};
  twice([&] {
    const int seen = count.load();
    count.store(seen + 1);
  });
  ex::expect(count == 2, "an update was lost");
}

void store_buffering() {
  ex::Atomic<int> x{0, "x"}, y{0, "y"};
  int a = 0, b = 0;
  both([&] { x.store(1, kRelease), a = y.load(kAcquire); },
       [&] { y.store(1, kRelease), b = x.load(kAcquire); });
  ex::expect(a == 1 || b == 1, "each missed the other's store");
}

TEST(Check, ReportsAFaultWithTheUsersLines) {
  const ex::Result result = ex::check(lost_update);
  EXPECT_FALSE(result.ok || result.exhaustive);
  EXPECT_EQ(result.kind, "expectation");
  EXPECT_PRED2(has, result.report, "expectation: an update was lost");
  const std::size_t load = result.report.find("reads count: 0");
  const std::size_t row = result.report.rfind('\n', load);
  EXPECT_PRED2(has, result.report.substr(row, load - row), line(kLineOfTheLoad));
  EXPECT_EQ(verdict(lost_update, {.preemptions = 0}), "ok");
}

TEST(Check, RunsTheBodyOnceForEachSchedule) {
  std::uint64_t runs = 0;
  const ex::Result result = ex::check([&] {
    ++runs;
    ex::Atomic<int> count;
    twice([&] { ++count; });
    ex::expect(count == 2);
  });
  EXPECT_TRUE(result.ok && result.exhaustive);
  EXPECT_GT(runs, 1U);
  EXPECT_EQ(result.schedules, runs);
}

TEST(Check, IsNotExhaustiveIfTheBudgetRunsOut) {
  const auto body = [] {
    ex::Atomic<int> count;
    twice([&] { ++count, ++count, ++count; });
  };
  EXPECT_EQ(verdict(body, {.steps = 50}), "unfinished");
}

TEST(Check, SaysWhatAStaleLoadSawAndMissed) {
  EXPECT_EQ(verdict(store_buffering), "ok");
  EXPECT_PRED2(has, ex::check(store_buffering, weak).report,
               "reads x: 0 (STALE: sees the first value, misses 1 from step 4)");
  EXPECT_EQ(verdict(store_buffering, {.memory = ex::Memory::weak, .stale_loads = 0}), "ok");
}

TEST(Check, ReplaysAFaultInOneRunWithItsOwnMemory) {
  const ex::Result found = ex::check(store_buffering, weak);
  const ex::Result again = ex::check(store_buffering, {.replay = found.replay});
  EXPECT_EQ(again.schedules, 1U);
  EXPECT_EQ(again.kind, found.kind);
  EXPECT_EQ(again.replay, found.replay);
  EXPECT_EQ(again.report.substr(again.report.find('\n')),
            found.report.substr(found.report.find('\n')));
}

TEST(Atomic, ComputesAsTheStandardOneDoes) {
  std::array<long, 4> array{};
  EXPECT_EQ(verdict([&] {
              ex::Atomic<std::uint8_t> byte{250};
              EXPECT_EQ(byte += 10, 4);
              EXPECT_EQ(byte.fetch_xor(7), 4);
              EXPECT_EQ(byte |= 8, 11);
              EXPECT_EQ(byte &= 6, 2);
              ex::Atomic<short> number{1};
              EXPECT_EQ(number.fetch_sub(3), 1);
              EXPECT_EQ(number--, -2);
              short expected = 0;
              EXPECT_FALSE(number.compare_exchange_strong(expected, 5));
              EXPECT_EQ(expected, -3);
              ex::Atomic<long*> pointer{array.data()};
              EXPECT_EQ(pointer += 3, &array[3]);
              EXPECT_EQ(--pointer, &array[2]);
            }),
            "ok");
}

TEST(Atomic, OnlyAWeakCompareExchangeFailsSpuriouslyAndItsLoopEnds) {
  const auto once = [](bool strong) {
    return [strong] {
      ex::Atomic<int> x;
      int expected = 0;
      ex::expect(strong ? x.compare_exchange_strong(expected, 1)
                        : x.compare_exchange_weak(expected, 1));
    };
  };
  EXPECT_PRED2(has, ex::check(once(false), weak).report, "fails spuriously");
  EXPECT_EQ(verdict(once(true), weak), "ok");
  const auto looping = [] {
    ex::Atomic<int> x;
    twice([&] {
      for (int seen = x.load(kRelaxed); !x.compare_exchange_weak(seen, seen + 1, kRelaxed);) {
      }
    });
    ex::expect(x == 2);
  };
  EXPECT_EQ(verdict(looping, weak), "ok");
}

TEST(Atomic, ASpinLoopSeesTheStoreInTheEnd) {
  for (const bool yields : {true, false}) {
    const auto body = [yields] {
      ex::Atomic<bool> flag;
      both([&] { flag.store(true, kRelaxed); },
           [&] {
             while (!flag.load(kRelaxed)) {
               if (yields) ex::yield();
             }
           });
    };
    EXPECT_EQ(verdict(body, {.memory = ex::Memory::weak, .stale_loads = 200}), "ok");
  }
}

TEST(Atomic, WaitersNeedTheirNotify) {
  const auto two_waiters = [](void (*notify)(ex::Atomic<bool>&)) {
    return [notify] {
      ex::Atomic<bool> open;
      const ex::Thread opener([&] { open.store(true, kRelease), notify(open); });
      twice([&] { open.wait(false, kAcquire); });
    };
  };
  EXPECT_EQ(verdict(two_waiters([](auto& open) { open.notify_all(); }), weak), "ok");
  EXPECT_EQ(verdict(two_waiters([](auto& open) { open.notify_one(); }), weak), "lost-wakeup");
}

TEST(Shared, RacesUnlessAReleaseAndAnAcquireOrderIt) {
  const auto pass = [](std::memory_order store, std::memory_order load, bool fences) {
    return [=] {
      ex::Shared<std::string> text{"old"};
      ex::Atomic<bool> ready;
      both(
          [&] {
            text.set("new");
            if (fences) ex::fence(kRelease);
            ready.store(true, store);
          },
          [&] {
            if (!ready.load(load)) return;
            if (fences) ex::fence(kAcquire);
            ex::expect(text.get() == "new");
          });
    };
  };
  for (const ex::Options& options : {ex::Options(), weak}) {
    EXPECT_EQ(verdict(pass(kRelease, kAcquire, false), options), "ok");
    EXPECT_EQ(verdict(pass(kRelaxed, kRelaxed, true), options), "ok");
    EXPECT_EQ(verdict(pass(kRelaxed, kAcquire, false), options), "data-race");
    EXPECT_EQ(verdict(pass(kRelease, kRelaxed, false), options), "data-race");
  }
}

TEST(Variables, OfANodeMustBePublishedAndAlive) {
  struct Node {
    ex::Atomic<int> value{7};
  };
  const auto publish = [](std::memory_order order, bool frees_early) {
    return [=] {
      std::optional<Node> node;
      ex::Atomic<Node*> head;
      both(
          [&] {
            head.store(&node.emplace(), order);
            if (frees_early) head.store(nullptr), node.reset();
          },
          [&] {
            if (Node* seen = head.load()) seen->value.load();
          });
    };
  };
  EXPECT_EQ(verdict(publish(kRelease, false)), "ok");
  EXPECT_EQ(verdict(publish(kRelaxed, false)), "unsafe-publication");
  EXPECT_EQ(verdict(publish(kRelease, true)), "data-race");
  const auto dangling = [] {
    std::optional<Node> node(std::in_place);
    ex::Atomic<int>* value = &node->value;
    node.reset();
    value->load();
  };
  EXPECT_EQ(verdict(dangling), "use-after-free");
}

TEST(Variables, MadeOutsideTheBodyStartEachRunAfresh) {
  ex::Atomic<int> outer{1};
  const auto body = [&] {
    static ex::Atomic<int> inner{1};
    twice([&] { ++outer, ++inner; });
    ex::expect(outer == 3 && inner == 3);
  };
  EXPECT_EQ(verdict(body, weak), "ok");
}

TEST(Mutex, OrdersItsHoldersAndTryLockMayFindItHeld) {
  std::set<bool> taken;
  const auto body = [&] {
    ex::Mutex mutex;
    ex::Shared<int> count{0};
    both(
        [&] {
          const std::lock_guard guard(mutex);
          count.set(count.get() + 1);
        },
        [&] {
          const std::unique_lock lock(mutex, std::try_to_lock);
          taken.insert(lock.owns_lock());
          if (lock) count.set(count.get() + 1);
        });
  };
  EXPECT_EQ(verdict(body, weak), "ok");
  EXPECT_EQ(taken.size(), 2U);
}

TEST(Threads, NestMoveAndTakeArguments) {
  const auto body = [] {
    ex::Shared<int> sum{0};
    ex::Thread outer;
    outer = ex::Thread([&](int amount) { const ex::Thread inner([&] { sum.set(amount); }); }, 5);
    outer.join();
    ex::expect(sum.get() == 5 && !outer.joinable());
  };
  EXPECT_EQ(verdict(body), "ok");
}

// The epochs' protocol in small: each side stores, fences and loads.
TEST(Policy, ALightFencePairsOnlyWithAHeavyOne) {
  using Fence = void (*)();
  const auto fenced = [](Fence first, Fence second) {
    return verdict(
        [=] {
          ex::Atomic<int> x, y;
          int a = 0, b = 0;
          both([&] { x.store(1, kRelaxed), first(), a = y.load(kRelaxed); },
               [&] { y.store(1, kRelaxed), second(), b = x.load(kRelaxed); });
          ex::expect(a + b > 0);
        },
        weak);
  };
  const Fence light = [] { ex::Policy::light_fence(ex::Policy::this_thread()); };
  const Fence heavy = ex::Policy::heavy_fence;
  EXPECT_EQ(fenced(light, heavy), "ok");
  EXPECT_EQ(fenced(heavy, heavy), "ok");
  EXPECT_EQ(fenced(light, light), "expectation");
  EXPECT_EQ(fenced(light, [] { ex::fence(std::memory_order_seq_cst); }), "expectation");
  EXPECT_EQ(fenced(heavy, [] {}), "expectation");
}

template <class Map>
class PolicyOn : public testing::Test {};

template <template <class...> class Map>
using Checked = Map<int, int, chm::Hash<int>, std::equal_to<>, ex::Policy>;
using Maps =
    testing::Types<Checked<chm::Hashtable>, Checked<chm::SegmentedMap>, Checked<chm::BinLockedMap>>;
TYPED_TEST_SUITE(PolicyOn, Maps, );

TYPED_TEST(PolicyOn, FindsCheckThenActAndPassesTheAtomicCall) {
  const auto claim = [](bool atomically) {
    return [atomically] {
      TypeParam map;
      int winners = 0;
      twice([&] {
        if (atomically) {
          winners += map.insert(1, 1) ? 1 : 0;
        } else if (!map.contains_key(1)) {
          map.put(1, 1), ++winners;
        }
      });
      ex::expect(winners == 1);
    };
  };
  EXPECT_EQ(verdict(claim(false)), "expectation");
  EXPECT_EQ(verdict(claim(true)), "ok");
  EXPECT_EQ(verdict(claim(true), weak), "ok");
}

// Each leaves the next check working.
class BadInput : public testing::Test {
 protected:
  void TearDown() override {
    EXPECT_EQ(verdict(lost_update), "expectation");
    EXPECT_EQ(verdict(store_buffering), "ok");
    EXPECT_EQ(std::uncaught_exceptions(), 0);
  }

  static void expect_fault(const std::function<void()>& body, const char* kind, const char* words,
                           const ex::Options& options = {}) {
    const ex::Result result = ex::check(body, options);
    EXPECT_FALSE(result.ok);
    EXPECT_EQ(result.kind, kind);
    EXPECT_PRED2(has, result.report, words);
  }
};

TEST_F(BadInput, AThrow) {
  expect_fault([] { throw std::runtime_error("boom"); }, "exception",
               "main throws runtime_error: boom");
  expect_fault([] { ex::Thread([] { throw 3; }).join(); }, "exception", "A throws an exception");
}

TEST_F(BadInput, AThrowThatLeavesAThreadWaiting) {
  for (const bool sleeps : {true, false}) {
    const auto body = [sleeps] {
      ex::Atomic<bool> go;
      const ex::Thread waiter([&] {
        while (!go) sleeps ? go.wait(false) : ex::yield();
      });
      throw std::runtime_error("boom");
    };
    expect_fault(body, "exception", "boom", {.steps_per_thread = 1000});
  }
}

TEST_F(BadInput, ADeadlock) {
  const auto body = [] {
    ex::Mutex left{"left"}, right{"right"};
    const auto take = [](ex::Mutex& first, ex::Mutex& second) {
      const std::lock_guard outer(first);
      const std::lock_guard inner(second);
    };
    both([&] { take(left, right); }, [&] { take(right, left); });
  };
  expect_fault(body, "deadlock", "A waits for right, which B holds");
}

TEST_F(BadInput, AnUnlockByAStranger) {
  expect_fault([] { ex::Mutex().unlock(); }, "crash", "which it does not hold");
}

TEST_F(BadInput, ACrash) {
  expect_fault([] { ex::Atomic<ex::Atomic<int>*>().load()->load(); }, "crash", "null");
  expect_fault([] { std::abort(); }, "crash", "aborts");
}

TEST_F(BadInput, ALoopWithStepsOrWithout) {
  const auto spins = [] {
    for (const ex::Atomic<bool> never; !never;) ex::yield();
  };
  expect_fault(spins, "endless-loop", "main never returns", weak);
  const auto unseen = [] {
    for (volatile bool ever = true; ever;) {
    }
  };
  expect_fault(unseen, "endless-loop", "stopped taking steps", {.milliseconds_per_step = 400});
}

TEST_F(BadInput, ABodyThatChanges) {
  for (const int odd_run : {0, 1, 3}) {
    int runs = 0;
    const auto body = [&] {
      ex::Atomic<int> x;
      if (runs++ == odd_run) x.load();
      twice([&] { ++x, ++x; });
    };
    expect_fault(body, "nondeterminism", "behaved differently");
  }
  int runs = 0;
  expect_fault([&] { ex::expect(runs++ > 0, "once"); }, "nondeterminism", "expectation: once");
}

TEST_F(BadInput, AForeignReplayString) {
  const std::string other = ex::check(lost_update).replay;
  expect_fault(store_buffering, "nondeterminism", "other code", {.replay = other});
  expect_fault(lost_update, "nondeterminism", "not a replay string", {.replay = other + "0"});
  expect_fault(lost_update, "nondeterminism", "newer", {.replay = "v2" + other.substr(2)});
}

TEST_F(BadInput, TooManyThreads) {
  const auto start = [](int count) {
    return [count] {
      for (int i = 0; i < count; ++i) ex::Thread([] {}).join();
    };
  };
  EXPECT_EQ(verdict(start(ex::kMaxThreads)), "ok");
  expect_fault(start(ex::kMaxThreads + 1), "exception", "8 threads at most");
}

TEST_F(BadInput, AUseOutsideCheck) {
  EXPECT_THROW(ex::Atomic<int>().load(), std::logic_error);
  EXPECT_THROW(ex::Shared<int>(1).get(), std::logic_error);
  EXPECT_THROW(ex::Mutex().lock(), std::logic_error);
  EXPECT_THROW(ex::Thread([] {}), std::logic_error);
  EXPECT_THROW(ex::expect(true), std::logic_error);
  EXPECT_THROW(ex::yield(), std::logic_error);
  EXPECT_EQ(verdict([] {
              ex::Atomic<int> x;
              std::thread([&] { EXPECT_THROW(x.load(), std::logic_error); }).join();
            }),
            "ok");
}

TEST_F(BadInput, BadOptionsAndNesting) {
  EXPECT_THROW(ex::check(lost_update, {.preemptions = -1}), std::invalid_argument);
  EXPECT_THROW(ex::check(nullptr), std::invalid_argument);
  expect_fault([] { ex::check(lost_update); }, "exception", "inside another");
}

}  // namespace
