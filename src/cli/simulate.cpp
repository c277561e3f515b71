// chmlab simulate
#include "cli/command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "base/files.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "compare/comparison.hpp"
#include "core/fixture.hpp"
#include "scenario/format/scenario.hpp"
#include "scenario/format/spelling.hpp"
#include "simulate/caches.hpp"
#include "simulate/output.hpp"

namespace chmlab::simulator {
namespace {

using Names = std::vector<std::string>;

const Names kDefaultWorkloads{"mix-1k-u0-uniform", "mix-1k-u10-uniform", "mix-1k-u50-uniform",
                              "mix-1k-u50-zipf",   "hot-key-u10",        "growth-10k"};
constexpr double kLeastCost = 0.01;
constexpr double kGreatestCost = 100'000;
constexpr std::uint64_t kLongest = 100;

void set_cost(Costs& costs, const std::string& setting) {
  const std::vector<std::string_view> parts = split(setting, '=');
  const std::string_view name = trim(parts.at(0));
  const auto field = std::ranges::find(kCostFields, name, &CostField::name);
  if (field == kCostFields.end()) {
    Names valid;
    for (const CostField& each : kCostFields) valid.emplace_back(each.name);
    throw BadInput(explorer::unknown_word("cost", name, valid));
  }
  // Not std::from_chars, which libc++ long lacked for double.
  std::istringstream text(std::string(parts.size() == 2 ? trim(parts[1]) : ""));
  double number = 0;
  if (!(text >> number) || !text.eof() || !(number >= kLeastCost && number <= kGreatestCost)) {
    throw BadInput(fmt::format("--costs takes NAME=NANOSECONDS, from {} to {}, not '{}'",
                               kLeastCost, kGreatestCost, setting));
  }
  costs.*field->member = number;
}

Model model_of(const Arguments& arguments) {
  Model model;
  for (const std::string& setting : arguments.list("--costs")) set_cost(model.costs, setting);
  model.length = static_cast<unsigned>(arguments.integer("--length", 1, kLongest).value_or(1));
  return model;
}

std::vector<unsigned> cores_of(const Arguments& arguments) {
  if (!arguments.has("--cores")) return bench::thread_sweep(kMostCores);
  std::vector<std::uint64_t> counts = arguments.integers("--cores", 1, kMostCores);
  std::ranges::sort(counts);
  counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
  return {counts.begin(), counts.end()};
}

Names maps_of(const Arguments& arguments) {
  if (!arguments.has("--maps")) return explorer::kThreadSafeMaps;
  return arguments.choices("--maps", explorer::kThreadSafeMaps);
}

// A name may be that of a group.
std::vector<bench::Workload> workloads_of(const Arguments& arguments, const Names& by_default) {
  const std::vector<bench::Workload> all = simulated_workloads();
  Names valid;
  for (const bench::Workload& each : all) {
    if (std::ranges::count(valid, each.group) == 0) valid.push_back(each.group);
    valid.push_back(each.name);
  }
  const Names names =
      arguments.has("--workloads") ? arguments.choices("--workloads", valid) : by_default;
  std::vector<bench::Workload> chosen;
  for (const bench::Workload& each : all) {
    if (std::ranges::count(names, each.name) + std::ranges::count(names, each.group) == 0) continue;
    if (maps_of(arguments) == Names{"hashtable"} && !takes_part("hashtable", each)) {
      throw BadInput("hashtable has no concurrency level, so it cannot run " + each.name);
    }
    chosen.push_back(each);
  }
  return chosen;
}

void add_results(Curves& curves, const Names& maps) {
  const Progress progress;
  for (const bench::Workload& workload : curves.workloads) {
    const bench::Input input = bench::make_input(workload);
    for (const std::string& map : maps) {
      if (!takes_part(map, workload)) continue;
      for (const unsigned cores : curves.cores) {
        progress.show(fmt::format("{}: {} on {} modelled cores", workload.name, map, cores));
        curves.results.push_back(simulate(map, input, cores, curves.model));
      }
    }
  }
}

template <class Findings>
void print(const Findings& findings, const Arguments& arguments) {
  if (arguments.has("--json")) {
    print_json(to_json(findings));
  } else {
    fmt::print("{}", to_text(findings));
  }
}

void draw_curves(const Arguments& arguments) {
  Curves curves{model_of(arguments), cores_of(arguments),
                workloads_of(arguments, kDefaultWorkloads)};
  const Names maps = maps_of(arguments);
  // Not index.html or results.json: the folder may hold a measured report too.
  const std::filesystem::path folder = arguments.text("--out");
  const std::filesystem::path page = folder / "modelled.html";
  if (arguments.has("--out")) make_directory(folder);

  add_results(curves, maps);
  if (arguments.has("--out")) {
    write_file(folder / "modelled.json", to_json(curves).dump(2) + "\n");
    write_file(page, to_html(curves));
  }
  print(curves, arguments);
  if (arguments.has("--out") && !arguments.has("--json")) {
    const std::string path = std::filesystem::absolute(page).lexically_normal();
    fmt::print("\nModelled curves: {}\n", terminal_safe(path));
  }
}

Timing time_for_real(const std::string& map, const bench::Workload& workload) {
  bench::Plan plan;
  for (const bench::Entrant& entrant : bench::all_entrants()) {
    if (entrant.name == map) plan.entrants.push_back(&entrant);
  }
  plan.workloads = {workload};
  plan.threads = {1, 2};
  plan.explain = false;
  const bench::Comparison real = bench::run_comparison(plan);
  const bench::Race& race = real.races.at(0);
  if (real.failed()) throw bench::WrongContents(race.failures.at(0).message);
  return {race.find(map, 1)->mops().median, race.find(map, 2)->mops().median,
          real.machine.handover_ns, real.warnings};
}

void check_the_model(const Arguments& arguments) {
  for (const char* name : {"--cores", "--out"}) {
    if (arguments.has(name)) throw BadInput(fmt::format("--validate takes no {}", name));
  }
  const Model model = model_of(arguments);
  for (const std::string& setting : arguments.list("--costs")) {
    if (!trim(setting).starts_with("move")) continue;
    throw BadInput("--validate measures the cost of a move, so --costs cannot set it");
  }
  const std::vector<bench::Workload> workloads = workloads_of(arguments, kHeldOutWorkloads);
  print(validate(maps_of(arguments), workloads, model, time_for_real), arguments);
}

int run(const Arguments& arguments) {
  try {
    (arguments.has("--validate") ? check_the_model : draw_curves)(arguments);
    return kExitOk;
  } catch (const bench::WrongContents& fault) {
    fmt::print(stderr, "chmlab: {}\n", terminal_safe(fault.what()));
    return kExitFault;
  }
}

const Registration registration{[] {
  return Command{
      .name = "simulate",
      .summary = "The same comparison on a modelled many-core machine",
      .parameters = {option("--cores", "1,2,64", "Core counts, up to 64 (default: powers of two)"),
                     option("--maps", "M,...", "Of hashtable, segmented and binlocked"),
                     option("--workloads", "W,...", "Names, or mix, growth, hot-key or levels"),
                     option("--costs", "NAME=NS,...", "Change the model, as in move=12"),
                     option("--length", "N", "Run N times as many calls, for steadier curves"),
                     option("--out", "DIR", "Write modelled.html and modelled.json there"),
                     flag("--validate", "Time one and two real threads; give the model's error"),
                     flag("--json", "Print the results as JSON")},
      .run = run,
      .footer = "The curves are modelled, not measured, and are the same on every run."};
}};

}  // namespace
}  // namespace chmlab::simulator
