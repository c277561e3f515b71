// Step budgets bound all that the explorer can see. This ends a check's process for the rest: a
// loop or a sleep that takes no step, and memory that does not come from the policy.
#pragma once

namespace chmlab::labs {

// The exit statuses that it uses.
inline constexpr int kExitLoops = 91;
inline constexpr int kExitSleeps = 92;
inline constexpr int kExitOutOfMemory = 93;

inline constexpr int kCpuSecondsWithoutAStep = 3;
inline constexpr int kSecondsWithoutAStep = 30;

class Watchdog {
 public:
  Watchdog();
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  static void note_step();
};

}  // namespace chmlab::labs
