// Reads a scenario's TOML. Every error names the file and the line.
#include <toml++/toml.h>

#include <algorithm>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "scenario/format/call_parser.hpp"
#include "scenario/format/scenario.hpp"
#include "scenario/format/spelling.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::int64_t kFormatVersion = 1;
constexpr std::size_t kMaxThreadNameBytes = 40;

using Names = std::vector<std::string>;

const Names kTopFields{"version", "title",    "description", "maps",
                       "reaches", "capacity", "values",      "concurrency_level",
                       "cpus",    "setup",    "load_factor", "threads",
                       "after",   "limits",   "search"};
const Names kLimitFields{"stride", "scan_retries", "lock_spins", "retire_batch",
                         "writes_between_retries"};
const Names kSearchFields{"preemptions", "steps", "random_schedules", "failed_allocations",
                          "look_for"};

bool is_among(std::string_view word, const Names& names) {
  return std::find(names.begin(), names.end(), word) != names.end();
}

class Reader {
 public:
  explicit Reader(const std::string& name) { scenario_.name = scenario_.title = name; }

  Scenario read(const toml::table& top) {
    read_version(top);
    allow_only(top, kTopFields, "field");
    if (const toml::node* title = top.get("title")) scenario_.title = text(*title, "'title'");
    if (const toml::node* description = top.get("description")) {
      scenario_.description = trim(text(*description, "'description'"));
    }
    if (const toml::node* maps = top.get("maps")) read_maps(*maps);
    if (const toml::node* reaches = top.get("reaches")) read_reaches(*reaches);
    read_construction(top);
    if (const toml::node* limits = top.get("limits")) read_limits(table(*limits, "limits"));
    if (const toml::node* search = top.get("search")) read_search(table(*search, "search"));
    if (const toml::node* setup = top.get("setup")) scenario_.setup = calls(*setup, "setup", true);
    if (const toml::node* after = top.get("after")) scenario_.after = calls(*after, "after", true);
    read_threads(top);
    parser_.finish(scenario_);
    return scenario_;
  }

  [[noreturn]] void refuse(const toml::source_region& where, const std::string& why) const {
    throw BadInput(scenario_.name + ":" + std::to_string(std::max(where.begin.line, 1U)) + ": " +
                   why);
  }

 private:
  void read_version(const toml::table& top) const {
    std::int64_t version = kFormatVersion;
    integer(top, "version", 1, INT32_MAX, version);
    if (version > kFormatVersion) {
      refuse(top.get("version")->source(), "scenario format " + std::to_string(version) +
                                               " needs a newer chmlab; this one reads format " +
                                               std::to_string(kFormatVersion));
    }
  }

  void read_maps(const toml::node& node) {
    scenario_.maps = words(node, "map", kAllMaps);
    if (scenario_.maps.empty()) refuse(node.source(), "'maps' is empty");
  }

  // A list holds for each of the scenario's maps; a table has a list for each map it names.
  void read_reaches(const toml::node& node) {
    const toml::table* by_map = node.as_table();
    if (by_map != nullptr) allow_only(*by_map, kAllMaps, "map");
    for (const std::string& map : by_map != nullptr ? kAllMaps : scenario_.maps) {
      if (const toml::node* events = by_map != nullptr ? by_map->get(map) : &node) {
        scenario_.reaches[map] = words(*events, "event", event_names());
      }
    }
  }

  void read_construction(const toml::table& top) {
    integer(top, "capacity", 0, kMaxCapacity, scenario_.capacity);
    integer(top, "concurrency_level", 1, 64, scenario_.concurrency_level);
    integer(top, "cpus", 1, 64, scenario_.cpus);
    if (const toml::node* node = top.get("load_factor")) {
      const double factor = node->is_number() ? node->value_or(0.0) : 0.0;
      if (!(factor >= 0.1 && factor <= 100)) {
        refuse(node->source(), "'load_factor' must be a number from 0.1 to 100");
      }
      scenario_.load_factor = static_cast<float>(factor);
    }
    if (const toml::node* values = top.get("values")) {
      scenario_.boxed_values = word(*values, "kind of values", {"inline", "boxed"}) == "boxed";
    }
  }

  void read_limits(const toml::table& fields) {
    allow_only(fields, kLimitFields, "limit");
    chm::detail::Limits& limits = scenario_.limits;
    integer(fields, "stride", 1, 16, limits.min_transfer_stride);
    integer(fields, "scan_retries", 0, 64, limits.max_scan_retries);
    integer(fields, "lock_spins", 0, 100, limits.lock_spins);
    integer(fields, "retire_batch", 1, 2048, limits.retire_batch);
    integer(fields, "writes_between_retries", 1, 64, limits.writes_between_retries);
  }

  void read_search(const toml::table& fields) {
    allow_only(fields, kSearchFields, "search setting");
    SearchSettings& search = scenario_.search;
    integer(fields, "preemptions", 0, kMaxPreemptions, search.preemptions);
    integer(fields, "steps", 1, kMaxSteps, search.steps);
    integer(fields, "random_schedules", 0, kMaxRandomSchedules, search.random_schedules);
    integer(fields, "failed_allocations", 0, 2, search.failed_allocations);
    if (const toml::node* node = fields.get("look_for")) {
      const Names kinds(kFaultNames.begin(), kFaultNames.end());
      const auto kind = std::find(kinds.begin(), kinds.end(), word(*node, "fault", kinds));
      search.look_for = static_cast<FaultKind>(kind - kinds.begin());
    }
  }

  void read_threads(const toml::table& top) {
    const toml::node* node = top.get("threads");
    if (node == nullptr || table(*node, "threads").empty()) {
      refuse(node != nullptr ? node->source() : top.source(),
             "there are no threads; add [threads] and a line such as A = [\"put 1 10\"]");
    }
    const toml::table& threads = *node->as_table();
    if (threads.size() > kMaxScenarioThreads) {
      refuse(node->source(),
             "a scenario may have " + std::to_string(kMaxScenarioThreads) + " threads at most");
    }
    std::map<toml::source_position, const toml::key*> in_file_order;
    for (const auto& [name, script] : threads) in_file_order[script.source().begin] = &name;
    for (const auto& [position, name] : in_file_order) {
      check_thread_name(*name);
      const std::string text(name->str());
      scenario_.threads.push_back({text, calls(*threads.get(text), text, false)});
    }
  }

  void check_thread_name(const toml::key& name) const {
    // In TOML, whatever follows [threads] belongs to it.
    if (is_among(name.str(), kTopFields)) {
      refuse(name.source(), in_quotes(name.str()) + " must come before the line [threads]");
    }
    if (name.str() == "main") refuse(name.source(), "'main' is the thread that runs the setup");
    if (name.empty() || name.length() > kMaxThreadNameBytes) {
      refuse(name.source(),
             "a thread's name must have 1 to " + std::to_string(kMaxThreadNameBytes) + " bytes");
    }
  }

  std::vector<Call> calls(const toml::node& node, const std::string& owner, bool alone) {
    if (!node.is_array()) {
      refuse(node.source(), in_quotes(owner) + " must be a list of calls, such as [\"put 1 10\"]");
    }
    const std::size_t limit = alone ? kMaxSetupCalls : kMaxCallsPerThread;
    std::vector<Call> all;
    for (const toml::node& item : *node.as_array()) {
      const std::string line = text(item, "a call");
      try {
        for (const Call& call : parser_.parse(line, alone)) all.push_back(call);
      } catch (const BadInput& error) {
        refuse(item.source(), "in " + in_quotes(line) + ": " + error.what());
      }
      if (all.size() > limit) {
        refuse(item.source(),
               in_quotes(owner) + " may have " + std::to_string(limit) + " calls at most");
      }
    }
    if (all.empty() && !alone)
      refuse(node.source(), "thread " + in_quotes(owner) + " has no calls");
    return all;
  }

  void allow_only(const toml::table& fields, const Names& valid, std::string_view what) const {
    for (const auto& [name, value] : fields) {
      if (is_among(name.str(), valid)) continue;
      refuse(name.source(), misplaced(name.str()).value_or(unknown_word(what, name.str(), valid)));
    }
  }

  static std::optional<std::string> misplaced(std::string_view name) {
    if (is_among(name, kTopFields))
      return in_quotes(name) + " must come before the first [section]";
    if (is_among(name, kLimitFields)) return in_quotes(name) + " belongs under [limits]";
    if (is_among(name, kSearchFields)) return in_quotes(name) + " belongs under [search]";
    return std::nullopt;
  }

  template <class Target>
  void integer(const toml::table& fields, const std::string& name, std::int64_t min,
               std::int64_t max, Target& target) const {
    const toml::node* node = fields.get(name);
    if (node == nullptr) return;
    const std::optional<std::int64_t> number = node->value_exact<std::int64_t>();
    if (!number || *number < min || *number > max) {
      refuse(node->source(), "'" + name + "' must be an integer from " + std::to_string(min) +
                                 " to " + std::to_string(max));
    }
    target = *number;
  }

  std::string text(const toml::node& node, const std::string& what) const {
    if (!node.is_string()) refuse(node.source(), what + " must be text in quotes");
    return node.as_string()->get();
  }

  std::string word(const toml::node& node, const std::string& what, const Names& valid) const {
    std::string given = text(node, "the " + what);
    if (!is_among(given, valid)) refuse(node.source(), unknown_word(what, given, valid));
    return given;
  }

  Names words(const toml::node& node, const std::string& what, const Names& valid) const {
    if (!node.is_array()) {
      refuse(node.source(), "expected a list of " + what + "s, such as [\"" + valid[0] + "\"]");
    }
    Names given;
    for (const toml::node& item : *node.as_array()) {
      const std::string next = word(item, what, valid);
      if (!is_among(next, given)) given.push_back(next);
    }
    return given;
  }

  const toml::table& table(const toml::node& node, const std::string& name) const {
    if (!node.is_table()) refuse(node.source(), "'" + name + "' must be a section: [" + name + "]");
    return *node.as_table();
  }

  Scenario scenario_;
  CallParser parser_;
};

// toml++ recurses once for each dot in a name, with no limit of its own.
void refuse_deep_names(std::string_view text, const Reader& reader) {
  constexpr std::ptrdiff_t kMaxDots = 1000;
  toml::source_region where{};
  for (const std::string_view line : split(text, '\n')) {
    ++where.begin.line;
    if (std::count(line.begin(), line.end(), '.') > kMaxDots) {
      reader.refuse(where, "a line may have " + std::to_string(kMaxDots) + " dots at most");
    }
  }
}

}  // namespace

Scenario parse_scenario(std::string_view text, const std::string& name) {
  if (text.size() > kMaxScenarioBytes) {
    throw BadInput(name + ": a scenario may have " + with_commas(kMaxScenarioBytes) +
                   " bytes at most");
  }
  Reader reader(name);
  refuse_deep_names(text, reader);
  try {
    return reader.read(toml::parse(text));
  } catch (const toml::parse_error& error) {
    reader.refuse(error.source(), "not valid TOML: " + std::string(error.description()));
  }
}

}  // namespace chmlab::explorer
