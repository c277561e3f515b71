// Scenarios under weak memory. litmus_test.cpp has the model itself.
#include <gtest/gtest.h>

#include <algorithm>

#include "base/bad_input.hpp"
#include "scenario/replay.hpp"
#include "scenario/search.hpp"
#include "scenario/trace.hpp"

namespace chmlab::explorer {
namespace {

// The first few thousand schedules of each, and half as many at random.
TEST(WeakMemory, EveryBuiltinScenarioPassesOnItsThreadSafeMaps) {
  for (const std::string& name : builtin_scenario_names()) {
    Scenario scenario = load_scenario(name);
    scenario.memory = Memory::weak;
    scenario.search.steps = 400'000;
    for (const std::string& map : kThreadSafeMaps) {
      if (std::count(scenario.maps.begin(), scenario.maps.end(), map) == 0) continue;
      const Report report = explore(scenario, builtin_binding(map, scenario.boxed_values));
      EXPECT_TRUE(report.ok()) << name << " " << map << ": " << report.finding->fault.message;
    }
  }
}

TEST(WeakMemory, AStaleLoadIsReplayedAndPointsAtTheStoreThatItMissed) {
  Scenario scenario = load_scenario("store-buffering");
  const Binding& binding = builtin_binding("binlocked", false);
  const Replay replay = parse_replay(explore(scenario, binding).showcase_replay);
  const Trace shown = trace(scenario, binding, checked_schedule(replay, scenario, binding));
  const auto load = std::find_if(shown.steps.begin(), shown.steps.end(),
                                 [](const TracedStep& traced) { return traced.step.stale; });
  ASSERT_NE(load, shown.steps.end());
  EXPECT_EQ(load->saw, std::nullopt);
  const TracedStep& store = shown.steps.at(load->missed.value());
  EXPECT_EQ(store.step.address, load->step.address);
  EXPECT_EQ(store.new_text, load->missed_text);
  EXPECT_NE(store.new_text, load->old_text);

  scenario.memory = Memory::sequential;
  EXPECT_THROW(checked_schedule(replay, scenario, binding), BadInput);
  EXPECT_EQ(explore(scenario, binding).goals_missed.size(), 1U);
}

TEST(WeakMemory, ACallMustSeeOnlyThoseThatHappenBeforeIt) {
  const Scenario scenario = parse_scenario(
      "[search]\nmemory = 'weak'\n[threads]\nA = ['put 1 10']\nB = ['get 1', 'size']", "test");
  for (const Call& later : scenario.threads[1].calls) {
    Record put{0, scenario.threads[0].calls[0], {}, 1, 2};
    Record missing_it{1, later, {}, 3, 4};
    if (later.op == Op::size) missing_it.outcome.returned = 0;
    put.own_time = missing_it.own_time = 2;
    missing_it.knew[0] = 1;
    EXPECT_FALSE(judge(scenario, {put, missing_it}, Promise::concurrent).wrong);
    missing_it.knew[0] = 2;
    EXPECT_TRUE(judge(scenario, {put, missing_it}, Promise::concurrent).wrong);
  }
}

}  // namespace
}  // namespace chmlab::explorer
