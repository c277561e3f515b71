// Step budgets bound all that the engine can see. This interrupts the rest: a loop or a sleep that
// takes no step.
#pragma once

#include <pthread.h>

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <thread>

namespace chmlab::explorer {

class Watchdog {
 public:
  // Watches the calling thread, and the engine that it runs.
  Watchdog(const std::atomic<std::uint64_t>& pulse, int milliseconds);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  // Runs work of the explorer's own, which may take any time.
  template <class Work>
  void excuse(Work work) {
    excused_ = true;
    work();
    excused_ = false;
  }

 private:
  void watch(const std::atomic<std::uint64_t>& pulse, int milliseconds);

  const pthread_t watched_ = pthread_self();
  std::atomic<bool> excused_{false};
  std::mutex mutex_;
  std::condition_variable wake_;
  bool done_ = false;
  std::thread thread_;
};

}  // namespace chmlab::explorer
