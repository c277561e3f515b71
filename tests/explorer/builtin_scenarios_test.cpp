#include <gtest/gtest.h>

#include <algorithm>

#include "scenario/replay.hpp"
#include "scenario/search.hpp"
#include "scenario/trace.hpp"

namespace chmlab::explorer {
namespace {

bool is_exhibit(const std::string& map) { return map.starts_with("hashmap"); }

Report explore_on(const Scenario& scenario, const std::string& map) {
  return explore(scenario, builtin_binding(map, scenario.boxed_values));
}

class Builtin : public testing::TestWithParam<std::string> {};

TEST_P(Builtin, PassesOnEveryThreadSafeMap) {
  Scenario scenario = load_scenario(GetParam());
  scenario.search.random_schedules += 200;
  for (const std::string& map : kThreadSafeMaps) {
    const Report report = explore_on(scenario, map);
    EXPECT_TRUE(report.exhaustive) << map << (report.ok() ? "" : report.finding->fault.message);
  }
}

// And the schedule that does so can be replayed, with a sentence and a place for every step.
TEST_P(Builtin, ReachesTheEventsThatItNames) {
  const Scenario scenario = load_scenario(GetParam());
  EXPECT_TRUE(!scenario.reaches.empty() || is_exhibit(scenario.maps[0]));
  for (const auto& [map, events] : scenario.reaches) {
    const Binding& binding = builtin_binding(map, scenario.boxed_values);
    const Report report = explore(scenario, binding, {.stop_at_goals = true});
    const Trace shown =
        trace(scenario, binding,
              checked_schedule(parse_replay(report.showcase_replay), scenario, binding));
    const std::vector<std::string> reached = names_of(shown.execution.events);
    for (const std::string& event : events) {
      EXPECT_EQ(std::count(reached.begin(), reached.end(), event), 1) << map << " " << event;
    }
    for (const TracedStep& traced : shown.steps) {
      // The body of a loop over entries() is the caller's code.
      const bool in_caller = traced.step.kind == StepKind::read && traced.call == "entries()";
      ASSERT_TRUE(!traced.stack.empty() || in_caller || traced.step.kind >= StepKind::begin_call)
          << traced.sentence;
      ASSERT_TRUE(!is_access(traced.step.kind) || !traced.place.field.empty() ||
                  traced.place.object == "the epoch")
          << traced.sentence;
      ASSERT_EQ(traced.sentence.find("outside the map"), std::string::npos) << traced.sentence;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Scenarios, Builtin, testing::ValuesIn(builtin_scenario_names()),
                         [](const testing::TestParamInfo<std::string>& info) {
                           std::string name = info.param;
                           std::replace(name.begin(), name.end(), '-', '_');
                           return name;
                         });

TEST(Builtins, BetweenThemReachEveryEvent) {
  EventSet reached;
  for (const std::string& name : builtin_scenario_names()) {
    const Scenario scenario = load_scenario(name);
    for (const auto& [map, events] : scenario.reaches) {
      const Binding& binding = builtin_binding(map, scenario.boxed_values);
      reached |= explore(scenario, binding, {.stop_at_goals = true}).events;
    }
  }
  EXPECT_EQ(names_of(~reached), std::vector<std::string>());
}

TEST(Exhibits, Jdk7LoopsInGet) {
  const Report report = explore_on(load_scenario("hashmap7-cycle"), "hashmap7");
  ASSERT_FALSE(report.ok());
  EXPECT_EQ(report.finding->fault.kind, FaultKind::endless_loop);
  EXPECT_TRUE(report.finding->fault.message.starts_with("main's get(11) never returns"));
}

TEST(Exhibits, Jdk8LosesAKey) {
  const Report report = explore_on(load_scenario("hashmap8-lost-update"), "hashmap8");
  ASSERT_FALSE(report.ok());
  EXPECT_EQ(report.finding->fault.kind, FaultKind::wrong_result);
  EXPECT_TRUE(report.finding->fault.message.ends_with("main: get(17) returns nothing"));
}

TEST(Exhibits, ARaceThatDoesNoHarmIsNotReported) {
  const Scenario scenario =
      parse_scenario("setup = ['put 1 1']\n[threads]\nA = ['put 1 2']\nB = ['get 1']", "test");
  EXPECT_TRUE(explore_on(scenario, "hashmap7").exhaustive);
  EXPECT_TRUE(explore_on(scenario, "hashmap8").exhaustive);
}

}  // namespace
}  // namespace chmlab::explorer
