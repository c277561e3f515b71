// A scenario: how a map is built, and which calls each thread makes on it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "chm/detail/platform/platform.hpp"
#include "explorer/search/subject.hpp"
#include "scenario/format/call.hpp"

namespace chmlab::explorer {

// What a scenario file may ask for. docs/scenarios.md lists these.
inline constexpr std::size_t kMaxScenarioBytes = 64 * 1024;
inline constexpr std::size_t kMaxScenarioThreads = 8;
inline constexpr std::size_t kMaxCallsPerThread = 32;
inline constexpr std::size_t kMaxSetupCalls = 1024;
inline constexpr int kMaxPreemptions = 8;
inline constexpr int kMaxStaleLoads = 16;
inline constexpr std::int64_t kMaxSteps = 10'000'000'000;
inline constexpr std::int64_t kMaxRandomSchedules = 1'000'000;

inline const std::vector<std::string> kThreadSafeMaps{"hashtable", "segmented", "binlocked"};
inline const std::vector<std::string> kAllMaps{"hashtable", "segmented", "binlocked",
                                               "hashmap7",  "hashmap8",  "norecheck"};

// Events that the explorer reports itself. They are numbered after those of the maps.
enum class OwnEvent : std::uint8_t {
  check_went_stale = chm::detail::kEventNames.size(),
  size_inexact,
  locks_held_together,
  missed_a_finished_call,
};

// The maps' events, and then the explorer's own.
const std::vector<std::string>& event_names();

struct KeyInfo {
  std::string text;
  std::uint32_t hash = 0;  // Java's hashCode
};

struct ThreadScript {
  std::string name;
  std::vector<Call> calls;
};

// What the reader of a puzzle must bring about: all of it. With none of it, any fault wins.
struct Goal {
  std::optional<FaultKind> fault;
  std::vector<std::string> events;
  std::vector<std::string> results;  // one of these is enough: "get(1) returns nothing"

  std::string text;
  std::string lesson;
  std::string guide;  // "why.md#an-anchor"

  [[nodiscard]] bool wants_a_fault() const { return fault || (events.empty() && results.empty()); }
};

struct Scenario {
  std::string name;  // the path, or the built-in name
  std::string title;
  std::string description;
  std::vector<std::string> maps = kThreadSafeMaps;
  // By map: the events that one schedule should reach, for the scenario to have made its point.
  std::map<std::string, std::vector<std::string>, std::less<>> reaches;

  std::optional<std::int64_t> capacity;
  std::optional<float> load_factor;
  std::optional<int> concurrency_level;
  bool boxed_values = false;
  unsigned cpus = 4;
  chm::detail::Limits limits;
  Memory memory = Memory::sequential;
  SearchSettings search;
  Goal puzzle;

  std::vector<KeyInfo> keys;  // in the keys' own order; a Call's key is an index here
  std::vector<Call> setup;
  std::vector<ThreadScript> threads;
  std::vector<Call> after;  // run alone, once the threads have ended

  // Setup and the last calls run on a thread of their own, numbered after the others.
  [[nodiscard]] int main_thread() const { return static_cast<int>(threads.size()); }
  [[nodiscard]] std::string thread_name(int thread) const;
  [[nodiscard]] std::vector<std::string> goals(std::string_view map) const;
  // "put(1, 10)"
  [[nodiscard]] std::string spell(const Call& call) const;
  // "put(1, 10) returns 7"
  [[nodiscard]] std::string spell(const Call& call, const Outcome& outcome) const;
  // Differs between scenarios whose executions could differ.
  [[nodiscard]] std::uint64_t fingerprint() const;
};

// These throw BadInput. `name` is what errors call the text.
Scenario parse_scenario(std::string_view text, const std::string& name);
Scenario load_scenario(const std::string& path_or_builtin_name);

std::vector<std::string> builtin_scenario_names();
std::vector<std::string> builtin_puzzle_names();
// A puzzle is a scenario too.
std::optional<std::string_view> builtin_scenario_text(std::string_view name);

}  // namespace chmlab::explorer
