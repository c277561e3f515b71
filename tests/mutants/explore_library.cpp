// Explores scenarios on a map from a shared library, for mutants.py and orders.py.
#include <dlfcn.h>

#include "cli/command.hpp"
#include "scenario/output/results.hpp"
#include "scenario/replay.hpp"

namespace chmlab::explorer {
namespace {

Bind load(const std::string& path, const std::string& map) {
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* bind = library != nullptr ? dlsym(library, ("chmlab_bind_" + map).c_str()) : nullptr;
  if (bind == nullptr) throw BadInput(dlerror());
  return reinterpret_cast<Bind>(bind);
}

Json json_of(const Scenario& scenario, const Binding& binding, const Report& report,
             bool with_steps) {
  Json json = result_json(scenario, {report, {}}).set("scenario", scenario.name);
  if (report.ok()) return json;
  // A fault says something about the planted bug only if the real map has none.
  json.set("real_map_ok",
           explore(scenario, builtin_binding(binding.name(), scenario.boxed_values)).ok());
  if (with_steps) {
    json.set("columns", format_steps(scenario, trace(scenario, binding, report.finding->schedule)));
  }
  return json;
}

int run(const Arguments& arguments) {
  const Bind bind = load(arguments.text("LIBRARY"), arguments.text("MAP"));
  Json results = Json::array();
  for (const std::string& name : arguments.values("SCENARIO")) {
    Scenario scenario = load_scenario(name);
    if (const auto failures = arguments.integer("--failed-allocations", 0, 2)) {
      scenario.search.failed_allocations = static_cast<int>(*failures);
    }
    scenario.memory = chosen_memory(scenario, arguments.value("--memory"), std::nullopt);
    scenario.search.steps =
        arguments.integer("--steps", 1, kMaxSteps).value_or(scenario.search.steps);
    const Binding& binding = *bind(scenario.boxed_values);
    const Report report = explore(scenario, binding);
    results.push(json_of(scenario, binding, report, arguments.has("--trace")));
    if (!report.ok() && arguments.has("--until-fault")) break;
  }
  print_json(results);
  return kExitOk;
}

const Registration registration{[] {
  return Command{.name = "explore",
                 .summary = "Explore scenarios on a map from a shared library",
                 .parameters = {required(positional("LIBRARY", "Its path")),
                                required(positional("MAP", "The map in it")),
                                required(repeated(positional("SCENARIO", "A name or a file"))),
                                option("--failed-allocations", "N", "The most in a schedule"),
                                option("--memory", "MODEL", "sequential or weak"),
                                option("--steps", "N", "The budget of each search"),
                                flag("--until-fault", "Skip the scenarios after one that fails"),
                                flag("--trace", "Give each failing schedule in full")},
                 .run = run};
}};

}  // namespace
}  // namespace chmlab::explorer

int main(int argc, char** argv) { return chmlab::run_command_line(argc, argv); }
