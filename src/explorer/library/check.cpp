// chm::explore::check: a user's function as a Program, and the search's finding as a Result.
#include <algorithm>
#include <chm/explore.hpp>
#include <mutex>
#include <stdexcept>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "explorer/library/body.hpp"
#include "explorer/search/replay.hpp"
#include "explorer/search/search.hpp"

namespace chmlab::explorer {
namespace {

using chm::explore::Options;
using CheckResult = chm::explore::Result;

// A schedule counts each in one byte. No search gets that far.
constexpr int kHighestBound = UINT8_MAX;
// Each one more multiplies the schedules of a loop that retries.
constexpr int kUsualStaleLoads = 3;

CheckResult nondeterminism(std::uint64_t schedules, const std::string& why) {
  const std::string kind(name_of(FaultKind::nondeterminism));
  return {.ok = false, .schedules = schedules, .kind = kind, .report = kind + ": " + why + "\n"};
}

CheckResult differed(std::uint64_t schedules, const Fault& fault) {
  std::string why =
      "The body behaved differently when it was run again with the same schedule. It must not "
      "depend on the time, on random numbers, on addresses or on what an earlier run left behind.";
  if (fault.kind != FaultKind::nondeterminism) {
    why += "\nThis happened only once: " + std::string(name_of(fault.kind)) + ": " + fault.message;
  }
  return nondeterminism(schedules, why);
}

// Of the body's latest run, which gave `table`.
CheckResult result_of(const Body& body, const std::string& table,
                      std::optional<std::uint64_t> schedules) {
  const Run& run = body.engine().result();
  if (!run.fault) return {.schedules = 1};
  const std::string replay = body.replay_text();
  return {
      .ok = false,
      .schedules = schedules.value_or(1),
      .kind = std::string(name_of(run.fault->kind)),
      .replay = replay,
      .report = format_run(run, schedules, table) + "Replay it:  {.replay = \"" + replay + "\"}\n"};
}

CheckResult search_all(const std::function<void()>& function, const Options& options) {
  Body body(function,
            options.memory == chm::explore::Memory::weak ? Memory::weak : Memory::sequential,
            options);
  const int stale_loads =
      options.stale_loads.value_or(std::max(options.preemptions, kUsualStaleLoads));
  const SearchResult found =
      search(body, {.settings = {.preemptions = std::min(options.preemptions, kHighestBound),
                                 .steps = options.steps,
                                 .stale_loads = std::min(stale_loads, kHighestBound)},
                    .strict = true});
  if (found.ok()) return {.exhaustive = found.exhaustive, .schedules = found.schedules};

  const Finding& finding = *found.finding;
  if (finding.fault.kind != FaultKind::nondeterminism) {
    const std::string table = body.trace(finding.schedule);
    const std::optional<Fault>& again = body.engine().result().fault;
    if (again && again->kind == finding.fault.kind && body.replay_text() == finding.replay) {
      return result_of(body, table, found.schedules);
    }
  }
  return differed(found.schedules, finding.fault);
}

CheckResult replay_one(const std::function<void()>& function, const Options& options) {
  std::optional<Replay> replay;
  try {
    replay = read_replay(options.replay);
  } catch (const BadInput& error) {
    return nondeterminism(0, terminal_safe(error.what()));
  }
  if (!replay) {
    return nondeterminism(0, "\"" + terminal_safe(shortened(options.replay, 80)) +
                                 "\" is not a replay string. Copy the whole of a Result's.");
  }
  Body body(function, replay->memory, options);
  const std::string table = body.trace(replay->schedule);
  if (body.replay_text() == to_string(*replay)) return result_of(body, table, std::nullopt);
  return nondeterminism(1,
                        "The replay string is from other code, or from another version of this "
                        "body: its schedule leads to other steps. Check again without it.");
}

void require(bool holds, const char* otherwise) {
  if (!holds) throw std::invalid_argument(std::string("chm::explore::check: ") + otherwise);
}

}  // namespace
}  // namespace chmlab::explorer

chm::explore::Result chm::explore::check(const std::function<void()>& body,
                                         const Options& options) {
  using namespace chmlab::explorer;
  if (runtime != nullptr) throw std::logic_error("chm::explore::check cannot run inside another");
  require(body != nullptr, "the body is empty");
  require(options.preemptions >= 0, "preemptions must not be negative");
  require(options.stale_loads.value_or(0) >= 0, "stale_loads must not be negative");
  require(options.steps > 0 && options.steps_per_thread > 0 && options.milliseconds_per_step > 0,
          "steps, steps_per_thread and milliseconds_per_step must be positive");

  // The handlers of signals belong to the whole process.
  static std::mutex one_at_a_time;
  const std::lock_guard lock(one_at_a_time);
  return options.replay.empty() ? search_all(body, options) : replay_one(body, options);
}
