// The runtime's start, and its passage through a fork.
//
// A child has one thread, and the memory of all. So, as malloc does, the forking thread holds
// every mutex across the call, and the child then forgets the threads that did not come with it.
// No user code runs under these mutexes, operator new included, so taking them cannot deadlock.
#include "process.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>

#include "system/os.hpp"

namespace chm::detail {
namespace {

void each_mutex(MutexAction action) noexcept {
  each_fence_mutex(action);
  each_thread_mutex(action);
  each_pool_mutex(action);
  each_page_mutex(action);
}

void lock_everything() noexcept {
  settings();  // another thread may still be starting the runtime
  each_mutex([](os::Mutex& mutex) { mutex.lock(); });
}

void unlock_everything() noexcept {
  each_mutex([](os::Mutex& mutex) { mutex.unlock(); });
}

void start_child() noexcept {
  unlock_everything();
  renew_membarrier();
  forget_other_threads();
  if (!settings().futex) open_waiting_rooms();
}

bool environment_says(const char* name, const char* value) noexcept {
  const char* actual = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): read once, at start
  return actual != nullptr && std::strcmp(actual, value) == 0;
}

Settings start() noexcept {
  os::install({.thread_ended = release_record,
               .before_fork = lock_everything,
               .after_fork_in_parent = unlock_everything,
               .after_fork_in_child = start_child});
  const bool portable = environment_says("CHM_PORTABLE", "1");
  Settings chosen{
      .pool = !os::under_a_sanitizer() && !environment_says("CHM_POOL", "0"),
      .futex = !portable && os::can_wait_on_address(),
      .membarrier = !portable && os::register_for_membarrier() && os::membarrier(),
      .cpus = std::max(os::allowed_cpus(), 1U),
      .cpu_quota = 0,
  };
  if (const double quota = os::cpu_quota(); quota > 0 && quota < chosen.cpus) {
    chosen.cpu_quota = quota;
    chosen.cpus = static_cast<unsigned>(std::ceil(quota));
  }
  if (!chosen.futex) open_waiting_rooms();
  return chosen;
}

// Before the program's own constructors, even when linked statically. By then it may have pinned
// its thread to one CPU, or started another, after which registering for membarrier takes
// milliseconds. And its fork handlers, registered after ours, may use maps.
[[gnu::constructor(101)]] void start_early() noexcept { settings(); }

}  // namespace

const Settings& settings() noexcept {
  static const Settings chosen = start();
  return chosen;
}

bool pool_is_on() noexcept { return settings().pool; }
bool uses_futex() noexcept { return settings().futex; }
unsigned available_cpus() noexcept { return settings().cpus; }
double cpu_quota() noexcept { return settings().cpu_quota; }

}  // namespace chm::detail
