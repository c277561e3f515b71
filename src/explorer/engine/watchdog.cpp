#include "explorer/engine/watchdog.hpp"

#include <chrono>
#include <csignal>

#include "explorer/engine/fibers.hpp"

namespace chmlab::explorer {

Watchdog::Watchdog(const std::atomic<std::uint64_t>& pulse, int milliseconds)
    : thread_([this, &pulse, milliseconds] { watch(pulse, milliseconds); }) {}

Watchdog::~Watchdog() {
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

// It counts ticks, not time: a process that a debugger has held for an hour has seen only one.
void Watchdog::watch(const std::atomic<std::uint64_t>& pulse, int milliseconds) {
  constexpr int kTicks = 20;
  const std::chrono::microseconds tick(std::int64_t{milliseconds} * 1000 / kTicks);
  std::unique_lock lock(mutex_);
  std::uint64_t last = 0;
  for (int quiet = 0; !wake_.wait_for(lock, tick, [this] { return done_; });) {
    const std::uint64_t now = pulse.load(std::memory_order_relaxed);
    quiet = now == last && !excused_ ? quiet + 1 : 0;
    last = now;
    if (quiet < kTicks) continue;
    quiet = 0;
    pthread_kill(watched_, Fibers::kInterrupt);
  }
}

}  // namespace chmlab::explorer
