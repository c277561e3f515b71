#include "labs/grading/watchdog.hpp"

#include <sys/time.h>
#include <unistd.h>

#include <csignal>
#include <new>

namespace chmlab::labs {
namespace {

// Ticks, not a clock: a laptop that slept for an hour has seen only one.
volatile std::sig_atomic_t cpu_ticks = 0;
volatile std::sig_atomic_t wall_ticks = 0;
std::uint64_t steps = 0;

void on_tick(int signal) {
  if (signal == SIGPROF) {
    cpu_ticks = cpu_ticks + 1;
    if (cpu_ticks > kCpuSecondsWithoutAStep) _exit(kExitLoops);
  } else {
    wall_ticks = wall_ticks + 1;
    if (wall_ticks > kSecondsWithoutAStep) _exit(cpu_ticks > 1 ? kExitLoops : kExitSleeps);
  }
}

void tick_every(time_t seconds) {
  const itimerval timer{{seconds, 0}, {seconds, 0}};
  setitimer(ITIMER_PROF, &timer, nullptr);
  setitimer(ITIMER_REAL, &timer, nullptr);
}

}  // namespace

Watchdog::Watchdog() {
  struct sigaction action {};
  action.sa_handler = on_tick;
  action.sa_flags = SA_RESTART;
  sigaction(SIGPROF, &action, nullptr);
  sigaction(SIGALRM, &action, nullptr);
  std::set_new_handler([] { _exit(kExitOutOfMemory); });
  tick_every(1);
}

Watchdog::~Watchdog() { tick_every(0); }

void Watchdog::note_schedule() { steps = 0; }

void Watchdog::note_step() {
  if (++steps > kMostStepsInASchedule) _exit(kExitRunsOn);
  cpu_ticks = 0;
  wall_ticks = 0;
}

}  // namespace chmlab::labs
