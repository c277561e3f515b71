// Sleeping until a word changes: a futex on Linux, and condition variables elsewhere.
#include <algorithm>
#include <array>
#include <atomic>
#include <chm/detail/hashing/mixing.hpp>
#include <chm/detail/platform/runtime.hpp>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <thread>

#include "system.hpp"

#if CHM_LINUX_CALLS
#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>
#endif

namespace chm::detail {
namespace {

// Words share these by address, so a wake-up goes to all who wait in one, and each looks again.
struct alignas(kCacheLine) WaitingRoom {
  std::mutex mutex;
  std::condition_variable changed;
};

WaitingRoom& room_for(const void* word) noexcept {
  static Immortal<std::array<WaitingRoom, 64>> rooms;
  return rooms.value[mix(reinterpret_cast<std::uintptr_t>(word)) % rooms->size()];
}

#if CHM_LINUX_CALLS
void futex_wait(const void* word, std::uint32_t expected) noexcept {
  syscall(SYS_futex, word, FUTEX_WAIT_PRIVATE, expected, nullptr, nullptr, 0);
}
void futex_wake(const void* word) noexcept {
  syscall(SYS_futex, word, FUTEX_WAKE_PRIVATE, 1, nullptr, nullptr, 0);
}

// As the JVM does, count the CPUs that this process may use, not those that the machine has.
unsigned count_cpus() noexcept {
  cpu_set_t allowed;
  if (sched_getaffinity(getpid(), sizeof allowed, &allowed) != 0) {
    return std::thread::hardware_concurrency();
  }
  return static_cast<unsigned>(CPU_COUNT(&allowed));
}
#else
void futex_wait(const void* /*word*/, std::uint32_t /*expected*/) noexcept {}
void futex_wake(const void* /*word*/) noexcept {}
unsigned count_cpus() noexcept { return std::thread::hardware_concurrency(); }
#endif

// Before the program can pin its main thread to one CPU.
[[gnu::constructor]] void count_cpus_early() noexcept { available_cpus(); }

}  // namespace

bool uses_futex() noexcept {
  static const bool futex = CHM_LINUX_CALLS && !fallbacks_are_forced();
  return futex;
}

void wait_on(const std::atomic<std::uint32_t>& word, std::uint32_t expected) noexcept {
  if (uses_futex()) {
    futex_wait(&word, expected);
    return;
  }
  WaitingRoom& room = room_for(&word);
  std::unique_lock lock(room.mutex);
  // Relaxed: a waker changes the word before it takes this mutex.
  if (word.load(std::memory_order_relaxed) == expected) room.changed.wait(lock);
}

void wake_one_on(const std::atomic<std::uint32_t>* word) noexcept {
  if (uses_futex()) {
    futex_wake(word);
    return;
  }
  WaitingRoom& room = room_for(word);
  const std::lock_guard lock(room.mutex);
  room.changed.notify_all();
}

void yield_cpu() noexcept { std::this_thread::yield(); }

unsigned available_cpus() noexcept {
  static const unsigned cpus = std::max(count_cpus(), 1U);
  return cpus;
}

}  // namespace chm::detail
