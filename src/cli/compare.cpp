// chmlab compare
#include "cli/command.hpp"

#include <filesystem>
#include <iostream>

#include "base/files.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "compare/output.hpp"
#include "compare/plan.hpp"

namespace chmlab::bench {
namespace {

namespace fs = std::filesystem;

void list_choices(bool as_json) {
  TableRows maps = {{"map", ""}};
  TableRows workloads = {{"workload", "group", ""}};
  Json map_list = Json::array();
  Json workload_list = Json::array();
  for (const Entrant& each : all_entrants()) {
    maps.push_back({each.name, each.missing.empty() ? each.title : "missing: " + each.missing});
    map_list.push(Json::object(
        {{"name", each.name}, {"title", each.title}, {"available", each.missing.empty()}}));
  }
  for (const Workload& each : all_workloads()) {
    workloads.push_back({each.name, each.group, each.title});
    workload_list.push(
        Json::object({{"name", each.name}, {"group", each.group}, {"title", each.title}}));
  }
  if (as_json) {
    print_json(Json::object({{"maps", map_list}, {"workloads", workload_list}}));
  } else {
    std::cout << format_table(maps, 2) << '\n' << format_table(workloads, 3);
  }
}

// Finds what would go wrong with a file to be written now, not after a minute of measuring.
void check_output(const fs::path& path, const Plan& plan) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored) || !path.has_filename()) {
    throw BadInput("cannot write " + path.string() + ": it is a directory");
  }
  for (const std::string& file : plan.files) {
    if (fs::equivalent(path, file, ignored)) {
      throw BadInput("writing " + path.string() + " would overwrite a file that is being counted");
    }
  }
  if (!fs::is_other(path, ignored)) make_directory(fs::absolute(path).parent_path());
}

void write_report(const fs::path& folder, const Comparison& comparison) {
  std::error_code ignored;
  const bool tour = fs::exists(folder / "tour" / "index.html", ignored);
  write_file(folder / "results.json", to_json(comparison).dump(2) + "\n");
  write_file(folder / "results.csv", to_csv(comparison));
  write_file(folder / "index.html", to_html(comparison, tour));
}

int compare(const Arguments& arguments) {
  const bool as_json = arguments.has("--json");
  if (arguments.has("--list")) {
    list_choices(as_json);
    return kExitOk;
  }
  Plan plan = make_plan(arguments);
  const fs::path folder = arguments.text("--out");
  if (arguments.has("--csv")) check_output(arguments.text("--csv"), plan);
  if (!folder.empty()) {
    for (const char* name : {"index.html", "results.json", "results.csv"}) {
      check_output(folder / name, plan);
    }
  }

  const Comparison comparison = run_comparison(std::move(plan));
  // The files come first: a reader that closes the pipe early must not cost the results.
  if (arguments.has("--csv")) write_file(arguments.text("--csv"), to_csv(comparison));
  if (!folder.empty()) write_report(folder, comparison);
  if (as_json) {
    print_json(to_json(comparison));
  } else {
    std::cout << to_text(comparison);
    const std::string report = fs::absolute(folder / "index.html").lexically_normal();
    if (!folder.empty()) std::cout << "\nReport: " << terminal_safe(report) << '\n';
  }
  return comparison.failed() ? kExitFault : kExitOk;
}

const Registration registration{[] {
  std::vector<Parameter> parameters = plan_parameters();
  parameters.insert(
      parameters.end(),
      {option("--out", "DIR", "Write index.html, results.json and results.csv there"),
       option("--csv", "FILE", "Write the results as CSV"),
       flag("--json", "Print the results as JSON"), flag("--list", "List the maps and workloads")});
  return Command{.name = "compare",
                 .summary = "Benchmark the maps side by side; with files, on counting their words",
                 .parameters = parameters,
                 .run = compare};
}};

}  // namespace
}  // namespace chmlab::bench
