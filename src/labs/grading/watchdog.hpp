// Step budgets bound all that the explorer can see. This ends a check's process for the rest: a
// loop or a sleep that takes no step, a loop that allocates as it goes, and memory that does not
// come from the policy.
#pragma once

#include <cstdint>

namespace chmlab::labs {

// The exit statuses that it uses.
inline constexpr int kExitLoops = 91;
inline constexpr int kExitSleeps = 92;
inline constexpr int kExitOutOfMemory = 93;
inline constexpr int kExitRunsOn = 94;

inline constexpr int kCpuSecondsWithoutAStep = 3;
inline constexpr int kSecondsWithoutAStep = 30;
// The explorer lets a call run longer for each byte that it allocates, and a table that doubles for
// ever would take minutes to stop. The largest scenario takes a fraction of this.
inline constexpr std::uint64_t kMostStepsInASchedule = 1'000'000;

class Watchdog {
 public:
  Watchdog();
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  static void note_schedule();
  static void note_step();
};

}  // namespace chmlab::labs
