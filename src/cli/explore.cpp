// chmlab explore
#include "cli/command.hpp"

#include <cstdio>

#include "base/terminal.hpp"
#include "base/text.hpp"
#include "scenario/output/results.hpp"
#include "scenario/replay.hpp"

namespace chmlab::explorer {
namespace {

void print(const std::string& text) {
  std::fwrite(text.data(), 1, text.size(), stdout);
  std::fflush(stdout);
}

int list_scenarios(const Arguments& arguments) {
  if (arguments.has("SCENARIO")) throw BadInput("--list takes no scenario");
  TableRows rows;
  Json list = Json::array();
  for (const std::string& name : builtin_scenario_names()) {
    const Scenario scenario = load_scenario(name);
    rows.push_back({name, scenario.title});
    list.push(Json::object({{"name", name}, {"title", scenario.title}, {"maps", scenario.maps}}));
  }
  if (arguments.has("--json")) {
    print_json(Json::object({{"scenarios", list}}));
  } else {
    print(format_table(rows, 2));
  }
  return kExitOk;
}

int print_source(const std::string& name) {
  const std::optional<std::string_view> text = builtin_scenario_text(name);
  if (!text) throw BadInput("--source is for built-in scenarios, and " + name + " is a file");
  print(std::string(*text));
  return kExitOk;
}

Result search_map(const Scenario& scenario, const Binding& binding, std::uint64_t seed) {
  const Progress progress;
  const auto show = [&](std::uint64_t schedules) {
    progress.show(binding.name() + (": " + with_commas(schedules)) + " schedules");
  };
  Result result{explore(scenario, binding, {.seed = seed, .progress = show}), {}};
  if (const auto& finding = result.report.finding) {
    result.trace = trace(scenario, binding, finding->schedule);
  }
  return result;
}

Result repeat(const Scenario& scenario, const Binding& binding, const Replay& replay) {
  Result result{{}, trace(scenario, binding, checked_schedule(replay, scenario, binding)), true};
  const Execution& execution = result.trace->execution;
  Report& report = result.report;
  report.map = binding.name();
  report.schedules = 1;
  report.steps = execution.steps;
  report.events = execution.events;
  if (execution.fault) {
    report.finding = {*execution.fault,       execution.schedule,   execution.preemptions,
                      execution.thread_steps, result.trace->replay, execution.stale_loads};
  }
  return result;
}

// All of them first, so that bad input is refused before any search has run.
std::vector<const Binding*> bindings_for(const Scenario& scenario, const Arguments& arguments,
                                         const std::optional<Replay>& replay) {
  std::vector<std::string> maps = replay ? std::vector{replay->map} : scenario.maps;
  if (arguments.has("--map")) maps = arguments.choices("--map", kAllMaps);
  std::vector<const Binding*> bindings;
  for (const std::string& map : maps) {
    bindings.push_back(&builtin_binding(map, scenario.boxed_values));
    require_calls(scenario, *bindings.back());
    if (replay) checked_schedule(*replay, scenario, *bindings.back());
  }
  return bindings;
}

int run(const Arguments& arguments) {
  if (arguments.has("--list")) return list_scenarios(arguments);
  if (!arguments.has("SCENARIO")) {
    throw BadInput("name a scenario: a TOML file, or one of those that --list prints");
  }
  Scenario scenario = load_scenario(arguments.text("SCENARIO"));
  if (arguments.has("--source")) return print_source(scenario.name);
  SearchSettings& settings = scenario.search;
  settings.preemptions = static_cast<int>(
      arguments.integer("--preemptions", 0, kMaxPreemptions).value_or(settings.preemptions));
  settings.stale_loads = static_cast<int>(
      arguments.integer("--stale-loads", 0, kMaxStaleLoads).value_or(settings.stale_loads));
  settings.steps = arguments.integer("--steps", 1, kMaxSteps).value_or(settings.steps);
  settings.random_schedules =
      arguments.integer("--random", 0, kMaxRandomSchedules).value_or(settings.random_schedules);
  const std::uint64_t seed = arguments.integer("--seed", 0, UINT64_MAX).value_or(1);
  std::optional<Replay> replay;
  if (arguments.has("--replay")) replay = parse_replay(arguments.text("--replay"));
  scenario.memory = chosen_memory(scenario, arguments.value("--memory"), replay);
  const std::vector<const Binding*> bindings = bindings_for(scenario, arguments, replay);

  const bool json = arguments.has("--json");
  if (!json) print(terminal_safe(scenario.title) + "\n\n");
  Json results = Json::array();
  bool ok = true;
  for (const Binding* binding : bindings) {
    const Result result =
        replay ? repeat(scenario, *binding, *replay) : search_map(scenario, *binding, seed);
    ok = ok && result.report.ok();
    if (json) {
      results.push(result_json(scenario, result));
    } else {
      print(result_text(scenario, result, arguments.has("--all-steps")));
    }
  }
  if (json) {
    print_json(Json::object(
        {{"scenario", scenario.name}, {"title", scenario.title}, {"results", results}}));
  }
  return ok ? kExitOk : kExitFault;
}

const Registration registration{[] {
  return Command{
      .name = "explore",
      .summary = "Search thread schedules for a wrong result",
      .parameters =
          {positional("SCENARIO", "A TOML file, or the name of a built-in scenario"),
           repeated(option("--map", "M", "One of " + join(kAllMaps, ", "))),
           option("--memory", "MODEL", "sequential (the default), or weak: loads may be stale"),
           option("--seed", "N", "For the random schedules (default 1)"),
           option("--replay", "S", "Run only the schedule that this string names"),
           option("--preemptions", "N", "The most in a schedule (default 2)"),
           option("--stale-loads", "N", "The most in a schedule, with weak memory (default 2)"),
           option("--steps", "N", "The budget of the exhaustive search on each map"),
           option("--random", "N", "Also run this many random schedules"),
           flag("--all-steps", "Print routine steps too"),
           flag("--json", "Print one JSON document"), flag("--list", "List the built-in scenarios"),
           flag("--source", "Print a built-in scenario's file, to start your own from")},
      .run = run,
      .footer = "Exit status: 0 if no fault is found, 1 if one is, 2 for bad input."};
}};

}  // namespace
}  // namespace chmlab::explorer
