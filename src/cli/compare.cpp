// chmlab compare
#include "cli/command.hpp"

#include <algorithm>
#include <charconv>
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

constexpr std::uint64_t kMostEntries = 50'000'000;
constexpr std::uint64_t kMostThreads = 1024;

std::size_t parse_size(const std::string& text) {
  std::uint64_t number = 0;
  const auto [suffix, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const std::map<std::string, std::uint64_t> units = {
      {"", 1}, {"k", 1000}, {"K", 1000}, {"m", 1'000'000}, {"M", 1'000'000}};
  const auto unit = units.find(suffix);
  if (error != std::errc() || unit == units.end() || number < 1 ||
      number > kMostEntries / unit->second) {
    throw BadInput("--size takes a number of entries from 1 to " + short_count(kMostEntries) +
                   ", such as 10000, 10k or 10m, not '" + text + "'");
  }
  return number * unit->second;
}

Request request_of(const Arguments& arguments) {
  Request request;
  request.files = arguments.values("FILE");
  request.encoding = arguments.text("--encoding");
  request.maps = arguments.choices("--maps", entrant_names());
  request.workloads = arguments.list("--workloads");
  for (const std::uint64_t count : arguments.integers("--threads", 1, kMostThreads)) {
    request.threads.push_back(static_cast<unsigned>(count));
  }
  for (const std::string& text : arguments.list("--size")) {
    const std::size_t size = parse_size(text);
    if (std::ranges::count(request.sizes, size) == 0) request.sizes.push_back(size);
  }
  for (const std::uint64_t percent : arguments.integers("--updates", 0, 100)) {
    request.update_percents.push_back(static_cast<unsigned>(percent));
  }
  for (const std::string& name : arguments.choices("--keys", {"uniform", "zipf"})) {
    request.distributions.push_back(name == "zipf" ? Distribution::zipf : Distribution::uniform);
  }
  request.repetitions = arguments.integer("--repetitions", 1, 1000);
  request.milliseconds = arguments.integer("--milliseconds", 1, 60'000);
  request.timeout = arguments.integer("--timeout", 1, 86'400);
  request.peers = arguments.has("--peers");
  request.same_hash = arguments.has("--same-hash");
  request.quick = arguments.has("--quick");
  request.explain = !arguments.has("--no-explain");
  request.huge_pages = !arguments.has("--no-huge-pages");
  return request;
}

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
    if (fs::equivalent(path, file == "-" ? "/dev/stdin" : file, ignored)) {
      throw BadInput("writing " + path.string() + " would overwrite a file that is being counted");
    }
  }
  if (!fs::is_other(path, ignored)) make_directory(fs::absolute(path).parent_path());
}

void write_report(const fs::path& folder, const Comparison& comparison, bool targets) {
  std::error_code ignored;
  const bool tour = fs::exists(folder / "tour" / "index.html", ignored);
  write_file(folder / "results.json", to_json(comparison).dump(2) + "\n");
  write_file(folder / "results.csv", to_csv(comparison));
  write_file(folder / "index.html", to_html(comparison, tour, targets));
}

void print_text(const Comparison& comparison, const Arguments& arguments) {
  const bool verbose = arguments.has("--verbose");
  const bool targets = arguments.has("--targets");
  std::cout << (verbose ? to_text(comparison) : to_screen(comparison));
  if (targets || verbose) std::cout << targets_text(comparison, /*unmeasured_too=*/targets);
  if (arguments.has("--out")) {
    const fs::path report = fs::path(arguments.text("--out")) / "index.html";
    std::cout << "Report: " << terminal_safe(fs::absolute(report).lexically_normal().string())
              << '\n';
  } else if (!verbose) {
    std::cout << "--out DIR writes a report with charts, and chmlab tour shows the maps at work.\n";
  }
}

int compare(const Arguments& arguments) {
  const bool as_json = arguments.has("--json");
  if (arguments.has("--list")) {
    list_choices(as_json);
    return kExitOk;
  }
  Plan plan = make_plan(request_of(arguments));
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
  if (!folder.empty()) write_report(folder, comparison, arguments.has("--targets"));
  if (as_json) {
    print_json(to_json(comparison));
  } else {
    print_text(comparison, arguments);
  }
  return comparison.failed() ? kExitFault : kExitOk;
}

std::vector<Parameter> compare_parameters() {
  return {
      repeated(positional("FILE", "Count the words of these text files; - is standard input")),
      option("--encoding", "NAME", "The encoding of unmarked files, such as gbk or windows-1252"),
      repeated(option("--threads", "1,2", "Thread counts (default: 1, 2, 4 ... up to all cores)")),
      repeated(option("--maps", "A,B", "Only these maps (see --list)")),
      flag("--peers", "Add Boost, oneTBB, libcuckoo, std::unordered_map and the JVM's maps"),
      flag("--same-hash", "Give the C++ peers chm's hash, in place of their own"),
      repeated(option("--workloads", "A,B", "Only these workloads or groups (see --list)")),
      repeated(option("--size", "10k,1m", "Entries in the mixes, up to 50m")),
      repeated(option("--updates", "0,10,50", "Per cent of calls that insert or erase")),
      repeated(option("--keys", "uniform,zipf", "How popular the keys are")),
      option("--repetitions", "N", "Timed runs behind each figure (default: 4, or 5 with --peers)"),
      option("--milliseconds", "N", "The length of a timed run (default: 20, or 40 with --peers)"),
      option("--timeout", "SECONDS", "When a repetition counts as hung (default: 30, or more)"),
      flag("--no-huge-pages", "Deny every map huge pages, which only chm and the JVM ask for"),
      flag("--no-explain", "Skip the runs that count events"),
      flag("--quick", "Tiny maps and runs: a check that everything works"),
      flag("--verbose", "Print every result, not one screen"),
      flag("--targets", "Print the ratios that chm aims at, met or missed"),
      option("--out", "DIR", "Write index.html, results.json and results.csv there"),
      option("--csv", "FILE", "Write the results as CSV"),
      flag("--json", "Print the results as JSON"),
      flag("--list", "List the maps and workloads"),
  };
}

const Registration registration{[] {
  return Command{.name = "compare",
                 .summary = "Benchmark the maps side by side; with files, on counting their words",
                 .parameters = compare_parameters(),
                 .run = compare};
}};

}  // namespace
}  // namespace chmlab::bench
