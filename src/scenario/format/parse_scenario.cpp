// Reads a scenario's TOML. Every error names the file and the line.
#include <algorithm>
#include <cstdlib>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "base/toml_reader.hpp"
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
                       "after",   "limits",   "search",      "goal"};
const Names kLimitFields{"stride", "scan_retries", "lock_spins", "retire_batch",
                         "writes_between_retries"};
const Names kSearchFields{"preemptions", "steps",  "random_schedules", "failed_allocations",
                          "look_for",    "memory", "stale_loads"};
const Names kGoalFields{"text", "fault", "events", "results", "lesson", "guide"};

bool is_among(std::string_view word, const Names& names) {
  return std::find(names.begin(), names.end(), word) != names.end();
}

class Reader {
 public:
  explicit Reader(const std::string& name) { scenario_.name = scenario_.title = name; }

  Scenario read(const TomlValue& top) {
    read_version(top);
    allow_only(top, kTopFields, "field");
    if (const TomlValue* title = top.find("title")) scenario_.title = text(*title, "'title'");
    if (const TomlValue* description = top.find("description")) {
      scenario_.description = trim(text(*description, "'description'"));
    }
    if (const TomlValue* maps = top.find("maps")) read_maps(*maps);
    if (const TomlValue* reaches = top.find("reaches")) read_reaches(*reaches);
    read_construction(top);
    if (const TomlValue* limits = top.find("limits")) read_limits(table(*limits, "limits"));
    if (const TomlValue* search = top.find("search")) read_search(table(*search, "search"));
    if (const TomlValue* setup = top.find("setup")) scenario_.setup = calls(*setup, "setup", true);
    if (const TomlValue* after = top.find("after")) scenario_.after = calls(*after, "after", true);
    read_threads(top);
    parser_.finish(scenario_);
    if (const TomlValue* goal = top.find("goal")) read_goal(table(*goal, "goal"));
    return scenario_;
  }

 private:
  [[noreturn]] void refuse(const TomlValue& where, const std::string& why) const {
    refuse_line(scenario_.name, where.line, why);
  }

  void read_version(const TomlValue& top) const {
    std::int64_t version = kFormatVersion;
    integer(top, "version", 1, INT32_MAX, version);
    if (version > kFormatVersion) {
      refuse(*top.find("version"), "scenario format " + std::to_string(version) +
                                       " needs a newer chmlab; this one reads format " +
                                       std::to_string(kFormatVersion));
    }
  }

  void read_maps(const TomlValue& node) {
    scenario_.maps = words(node, "map", kAllMaps);
    if (scenario_.maps.empty()) refuse(node, "'maps' is empty");
  }

  // A list holds for each of the scenario's maps; a table has a list for each map it names.
  void read_reaches(const TomlValue& node) {
    const TomlValue* by_map = node.is_table() ? &node : nullptr;
    if (by_map != nullptr) allow_only(*by_map, kAllMaps, "map");
    for (const std::string& map : by_map != nullptr ? kAllMaps : scenario_.maps) {
      if (const TomlValue* events = by_map != nullptr ? by_map->find(map) : &node) {
        scenario_.reaches[map] = words(*events, "event", event_names());
      }
    }
  }

  void read_construction(const TomlValue& top) {
    integer(top, "capacity", 0, kMaxCapacity, scenario_.capacity);
    integer(top, "concurrency_level", 1, 64, scenario_.concurrency_level);
    integer(top, "cpus", 1, 64, scenario_.cpus);
    if (const TomlValue* node = top.find("load_factor")) {
      double factor = 0;
      if (const auto* whole = node->as<std::int64_t>()) factor = static_cast<double>(*whole);
      if (const auto* real = node->as<double>()) factor = *real;
      if (!(factor >= 0.1 && factor <= 100)) {
        refuse(*node, "'load_factor' must be a number from 0.1 to 100");
      }
      scenario_.load_factor = static_cast<float>(factor);
    }
    if (const TomlValue* values = top.find("values")) {
      scenario_.boxed_values = word(*values, "kind of values", {"inline", "boxed"}) == "boxed";
    }
  }

  void read_limits(const TomlValue& fields) {
    allow_only(fields, kLimitFields, "limit");
    chm::detail::Limits& limits = scenario_.limits;
    integer(fields, "stride", 1, 16, limits.min_transfer_stride);
    integer(fields, "scan_retries", 0, 64, limits.max_scan_retries);
    integer(fields, "lock_spins", 0, 100, limits.lock_spins);
    integer(fields, "retire_batch", 1, 4000, limits.retire_batch);
    integer(fields, "writes_between_retries", 1, 64, limits.writes_between_retries);
  }

  void read_search(const TomlValue& fields) {
    allow_only(fields, kSearchFields, "search setting");
    SearchSettings& search = scenario_.search;
    integer(fields, "preemptions", 0, kMaxPreemptions, search.preemptions);
    integer(fields, "steps", 1, kMaxSteps, search.steps);
    integer(fields, "random_schedules", 0, kMaxRandomSchedules, search.random_schedules);
    integer(fields, "failed_allocations", 0, 2, search.failed_allocations);
    integer(fields, "stale_loads", 0, kMaxStaleLoads, search.stale_loads);
    if (const TomlValue* node = fields.find("memory")) {
      const bool weak = word(*node, "memory", kMemoryNames) == name_of(Memory::weak);
      scenario_.memory = weak ? Memory::weak : Memory::sequential;
    }
    if (const TomlValue* node = fields.find("look_for")) search.look_for = fault_kind(*node);
  }

  void read_goal(const TomlValue& fields) {
    allow_only(fields, kGoalFields, "part of a goal");
    Goal& goal = scenario_.puzzle;
    for (const TomlValue& field : fields.items) {
      if (field.key == "text") goal.text = trim(text(field, "'text'"));
      if (field.key == "lesson") goal.lesson = trim(text(field, "'lesson'"));
      if (field.key == "guide") goal.guide = text(field, "'guide'");
      if (field.key == "fault") goal.fault = fault_kind(field);
      if (field.key == "events") goal.events = words(field, "event", event_names());
      if (field.key != "results") continue;
      if (!field.is_list())
        refuse(field, "'results' must be a list, such as [\"get(1) returns 7\"]");
      for (const TomlValue& item : field.items) goal.results.push_back(result(item));
    }
  }

  // A result that is misspelt would make a puzzle that cannot be won.
  std::string result(const TomlValue& node) const {
    std::string given = text(node, "a result");
    std::vector<Call> calls = scenario_.after;
    for (const ThreadScript& thread : scenario_.threads) {
      calls.insert(calls.end(), thread.calls.begin(), thread.calls.end());
    }
    const std::int64_t number = std::strtoll(&given[given.rfind(' ') + 1], nullptr, 10);
    for (const Call& call : calls) {
      if (signature_of(call.op).returns == Returns::entries &&
          given.starts_with(scenario_.spell(call) + " sees {") && given.ends_with('}')) {
        return given;
      }
      for (const Held returned : {Held(), Held(1), Held(number)}) {
        Outcome outcome;
        outcome.returned = returned;
        if (given == scenario_.spell(call, outcome)) return given;
      }
    }
    refuse(node, in_quotes(given) +
                     " is no result of a call in [threads] or 'after'; write it as " +
                     "a trace does, such as " + in_quotes(scenario_.spell(calls.front(), {})));
  }

  FaultKind fault_kind(const TomlValue& node) const {
    const Names kinds(kFaultNames.begin(), kFaultNames.end());
    const auto kind = std::find(kinds.begin(), kinds.end(), word(node, "fault", kinds));
    return static_cast<FaultKind>(kind - kinds.begin());
  }

  void read_threads(const TomlValue& top) {
    const TomlValue* node = top.find("threads");
    if (node == nullptr || table(*node, "threads").items.empty()) {
      refuse(node != nullptr ? *node : top,
             "there are no threads; add [threads] and a line such as A = [\"put 1 10\"]");
    }
    if (node->items.size() > kMaxScenarioThreads) {
      refuse(*node,
             "a scenario may have " + std::to_string(kMaxScenarioThreads) + " threads at most");
    }
    for (const TomlValue& thread : node->items) {
      check_thread_name(thread);
      scenario_.threads.push_back({thread.key, calls(thread, thread.key, false)});
    }
  }

  void check_thread_name(const TomlValue& thread) const {
    const std::string& name = thread.key;
    // In TOML, whatever follows [threads] belongs to it. Format 1 lets a thread be called "goal".
    if (is_among(name, kTopFields) && name != "goal") {
      refuse(thread, in_quotes(name) + " must come before the line [threads]");
    }
    if (name == "main") refuse(thread, "'main' is the thread that runs the setup");
    if (name.empty() || name.length() > kMaxThreadNameBytes) {
      refuse(thread,
             "a thread's name must have 1 to " + std::to_string(kMaxThreadNameBytes) + " bytes");
    }
  }

  std::vector<Call> calls(const TomlValue& node, const std::string& owner, bool alone) {
    if (!node.is_list()) {
      refuse(node, in_quotes(owner) + " must be a list of calls, such as [\"put 1 10\"]");
    }
    const std::size_t limit = alone ? kMaxSetupCalls : kMaxCallsPerThread;
    std::vector<Call> all;
    for (const TomlValue& item : node.items) {
      const std::string line = text(item, "a call");
      try {
        for (const Call& call : parser_.parse(line, alone)) all.push_back(call);
      } catch (const BadInput& error) {
        refuse(item, "in " + in_quotes(line) + ": " + error.what());
      }
      if (all.size() > limit) {
        refuse(item, in_quotes(owner) + " may have " + std::to_string(limit) + " calls at most");
      }
    }
    if (all.empty() && !alone) refuse(node, "thread " + in_quotes(owner) + " has no calls");
    return all;
  }

  void allow_only(const TomlValue& fields, const Names& valid, std::string_view what) const {
    for (const TomlValue& field : fields.items) {
      if (is_among(field.key, valid)) continue;
      refuse(field, misplaced(field.key).value_or(unknown_word(what, field.key, valid)));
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
  void integer(const TomlValue& fields, const std::string& name, std::int64_t min, std::int64_t max,
               Target& target) const {
    const TomlValue* node = fields.find(name);
    if (node == nullptr) return;
    const auto* number = node->as<std::int64_t>();
    if (number == nullptr || *number < min || *number > max) {
      refuse(*node, "'" + name + "' must be an integer from " + std::to_string(min) + " to " +
                        std::to_string(max));
    }
    target = *number;
  }

  std::string text(const TomlValue& node, const std::string& what) const {
    if (node.as<std::string>() == nullptr) refuse(node, what + " must be text in quotes");
    return *node.as<std::string>();
  }

  std::string word(const TomlValue& node, const std::string& what, const Names& valid) const {
    std::string given = text(node, "the " + what);
    if (!is_among(given, valid)) refuse(node, unknown_word(what, given, valid));
    return given;
  }

  Names words(const TomlValue& node, const std::string& what, const Names& valid) const {
    if (!node.is_list()) {
      refuse(node, "expected a list of " + what + "s, such as [\"" + valid[0] + "\"]");
    }
    Names given;
    for (const TomlValue& item : node.items) {
      const std::string next = word(item, what, valid);
      if (!is_among(next, given)) given.push_back(next);
    }
    return given;
  }

  const TomlValue& table(const TomlValue& node, const std::string& name) const {
    if (!node.is_table()) refuse(node, "'" + name + "' must be a section: [" + name + "]");
    return node;
  }

  Scenario scenario_;
  CallParser parser_;
};

}  // namespace

Scenario parse_scenario(std::string_view text, const std::string& name) {
  if (text.size() > kMaxScenarioBytes) {
    throw BadInput(name + ": a scenario may have " + with_commas(kMaxScenarioBytes) +
                   " bytes at most");
  }
  return Reader(name).read(parse_toml(text, name));
}

}  // namespace chmlab::explorer
