#include "scenario/search.hpp"

#include <gtest/gtest.h>

#include <set>

#include "base/bad_input.hpp"
#include "scenario/replay.hpp"
#include "scenario/trace.hpp"
#include "toy.hpp"

namespace chmlab::explorer {
namespace {

// The orders in which the threads' fetch_adds happened, such as "ABAB".
class Orders final : public Listener {
 public:
  void on_step(const Step& step) override {
    if (step.kind == StepKind::fetch_add) order_ += static_cast<char>('A' + step.thread);
  }
  void on_end(const Execution& /*execution*/) override { seen.insert(std::exchange(order_, "")); }

  std::set<std::string> seen;

 private:
  std::string order_;
};

Toy::Script adds(int times) {
  return [times](ToyWorld& world) {
    for (int i = 0; i < times; ++i) world.count.fetch_add(1, std::memory_order_relaxed);
  };
}

std::set<std::string> orders_with(int preemptions, Toy toy) {
  toy.scenario.search.preemptions = preemptions;
  Orders orders;
  EXPECT_TRUE(toy.explore({.listener = &orders}).exhaustive);
  return orders.seen;
}

TEST(Search, RunsEveryOrderWithinTheBoundAndNoOther) {
  using Set = std::set<std::string>;
  const Toy toy{adds(2), adds(2)};
  EXPECT_EQ(orders_with(0, toy), (Set{"AABB", "BBAA"}));
  EXPECT_EQ(orders_with(1, toy), (Set{"AABB", "BBAA", "ABBA", "BAAB"}));
  EXPECT_EQ(orders_with(2, toy).size(), 6U);
  EXPECT_EQ(orders_with(3, {adds(2), adds(2), adds(2)}).size(), 90U);  // 6! / (2! 2! 2!)
}

// What each call returned, whatever the timing.
class Results final : public Listener {
 public:
  void on_end(const Execution& execution) override {
    History history = execution.history;
    std::stable_sort(history.begin(), history.end(),
                     [](const Record& a, const Record& b) { return a.thread < b.thread; });
    for (Record& record : history) record.began = record.ended = 0;
    seen.insert(digest_of(history));
  }

  std::set<std::uint64_t> seen;
};

TEST(Search, TheReductionLosesNoResult) {
  for (const char* name : {"size-estimate", "one-bin", "remove-if-beside-put", "counter-cells"}) {
    Scenario scenario = load_scenario(name);
    scenario.limits.lock_spins = scenario.limits.max_scan_retries = 1;
    const Binding& binding = builtin_binding("binlocked", scenario.boxed_values);
    Results reduced;
    Results full;
    const Report few = explore(scenario, binding, {.listener = &reduced});
    const Report many = explore(scenario, binding, {.reduce = false, .listener = &full});
    EXPECT_TRUE(few.exhaustive && many.exhaustive) << name;
    EXPECT_LT(few.schedules, many.schedules) << name;
    EXPECT_GT(full.seen.size(), 1U) << name;
    EXPECT_EQ(reduced.seen, full.seen) << name;
  }
}

// Breaks its rule only if the threads take four turns, A first: two preemptions.
Toy needs_two_preemptions(int padding) {
  const auto player = [padding](int first) {
    return [=](ToyWorld& world) {
      for (int turn : {first, first + 2}) {
        for (int i = 0; i < padding; ++i) world.other_count.fetch_add(1);
        world.count.compare_exchange_strong(turn, turn + 1);
      }
    };
  };
  Toy toy{player(0), player(1)};
  toy.at_rest = [](ToyWorld& world) { return world.count.peek() != 4; };
  return toy;
}

TEST(Search, ReportsTheFewestPreemptions) {
  Toy toy = needs_two_preemptions(1);
  toy.scenario.search.preemptions = 1;
  EXPECT_TRUE(toy.explore().exhaustive);
  toy.scenario.search.preemptions = 5;
  const Report report = toy.explore();
  ASSERT_FALSE(report.ok());
  EXPECT_EQ(report.finding->preemptions, 2);
  EXPECT_FALSE(report.exhaustive);
}

TEST(Search, RandomSchedulesGoPastTheBoundAndAreShortened) {
  Toy toy = needs_two_preemptions(6);
  toy.scenario.search = {.preemptions = 0, .random_schedules = 2000};
  std::set<std::uint64_t> lengths;
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    const Report report = toy.explore({.seed = seed});
    ASSERT_FALSE(report.ok());
    EXPECT_EQ(report.finding->preemptions, 2) << seed;
    EXPECT_EQ(report.finding->replay, toy.explore({.seed = seed}).finding->replay);
    lengths.insert(report.random_schedules);
  }
  EXPECT_GT(lengths.size(), 1U);
}

TEST(Search, SaysSoWhenTheBudgetRunsOut) {
  Toy toy{adds(20), adds(20)};
  toy.scenario.search.steps = 4000;
  const Report report = toy.explore();
  EXPECT_TRUE(report.ok());
  EXPECT_FALSE(report.exhaustive);
  EXPECT_EQ(report.covered_preemptions, 1);
  EXPECT_GT(report.random_schedules, 0U);
  EXPECT_LT(report.steps, 6200U);
}

TEST(Search, LookForPassesOverOtherFaults) {
  Toy toy{[](ToyWorld& world) {
            new_toy_node();
            world.count.store(1);
            world.count.store(0);
          },
          [](ToyWorld& world) {
            if (world.count.load() == 1) Explored::wait(world.flag, 0);
          }};
  EXPECT_EQ(toy.verdict(), "leak");
  toy.scenario.search.look_for = FaultKind::deadlock;
  EXPECT_EQ(toy.verdict(), "deadlock");
  toy.scenario.search.look_for = FaultKind::double_free;
  EXPECT_EQ(toy.verdict(), "leak");
}

TEST(Search, AnExtraCheckCanFailASchedule) {
  const auto no_preemption = [](const Machine&, const Execution& execution) {
    return execution.preemptions == 0 ? std::nullopt
                                      : std::optional(Fault{FaultKind::wrong_result, "mine"});
  };
  const Report report = Toy{adds(2), adds(2)}.explore({.extra_check = no_preemption});
  ASSERT_FALSE(report.ok());
  EXPECT_EQ(report.finding->fault.message, "mine");
}

TEST(Replay, FitsOnlyTheCodeThatMadeIt) {
  const Toy toy = needs_two_preemptions(1);
  const Finding finding = *toy.explore().finding;
  const Replay replay = parse_replay(finding.replay);
  EXPECT_EQ(checked_schedule(replay, toy.scenario, toy), finding.schedule);
  EXPECT_THROW(checked_schedule(replay, toy.scenario, needs_two_preemptions(2)), BadInput);
}

TEST(Trace, MarksTheStepThatRaces) {
  const Toy toy{[](ToyWorld& world) { world.plain = 1; },
                [](ToyWorld& world) { world.count.store(world.plain); }};
  const Trace traced = trace(toy.scenario, toy, toy.explore().finding->schedule);
  std::vector<std::string> marked;
  for (const TracedStep& step : traced.steps) {
    if (step.is_fault) marked.push_back(step.sentence);
  }
  EXPECT_EQ(marked, std::vector<std::string>{"reads ToyWorld#1: 1"});
}

TEST(Machine, WithoutChecksRunsSixtyFourThreads) {
  Scenario scenario;
  for (std::uint32_t key = 0; key < 64; ++key) {
    scenario.keys.push_back({"", key});
    scenario.threads.push_back({"", {{.op = Op::put, .key = key}}});
  }
  scenario.after = {{.op = Op::size}};
  struct RoundRobin : Strategy, Listener {
    int pick(const Choice& choice) override {
      const ThreadSet later = choice.runnable >> 1U >> std::max(choice.current, 0);
      return later != 0 ? std::max(choice.current, 0) + 1 + std::countr_zero(later)
                        : std::countr_zero(choice.runnable);
    }
    void on_step(const Step& step) override {
      if (step.kind == StepKind::end_call) last = step.outcome->returned;
    }
    Held last;
  } both;
  Machine machine(scenario, builtin_binding("binlocked", false), {.checks = false});
  const Execution& execution = machine.run(both, &both);
  EXPECT_FALSE(execution.fault);
  EXPECT_GT(execution.preemptions, 1000);
  EXPECT_EQ(both.last, 64);
}

}  // namespace
}  // namespace chmlab::explorer
