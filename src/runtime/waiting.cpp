// Sleeping until a word changes: by the system's own call if it has one, and otherwise on
// condition variables.
#include <array>
#include <atomic>
#include <chm/detail/hashing/mixing.hpp>
#include <chm/detail/platform/runtime.hpp>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <new>
#include <thread>

#include "process.hpp"
#include "system/os.hpp"

namespace chm::detail {
namespace {

// Words share these by address, so a wake-up goes to all who wait in one, and each looks again.
struct alignas(kCacheLine) WaitingRoom {
  std::mutex mutex;
  std::condition_variable changed;
};

using WaitingRooms = std::array<WaitingRoom, 64>;

constinit WaitingRooms* rooms = nullptr;

WaitingRoom& room_for(const void* word) noexcept {
  return (*rooms)[mix(reinterpret_cast<std::uintptr_t>(word)) % rooms->size()];
}

}  // namespace

// A forked child builds new rooms over the old, which count sleepers that will never leave.
void open_waiting_rooms() noexcept {
  alignas(WaitingRooms) static std::array<std::byte, sizeof(WaitingRooms)> memory;
  rooms = new (memory.data()) WaitingRooms;
}

void wait_on(const std::atomic<std::uint32_t>& word, std::uint32_t expected) noexcept {
  if (settings().futex) {
    os::wait_on_address(word, expected);
    return;
  }
  WaitingRoom& room = room_for(&word);
  std::unique_lock lock(room.mutex);
  // Relaxed: a waker changes the word before it takes this mutex.
  if (word.load(std::memory_order_relaxed) == expected) room.changed.wait(lock);
}

void wake_one_on(const std::atomic<std::uint32_t>* word) noexcept {
  if (settings().futex) {
    os::wake_by_address(word);
    return;
  }
  WaitingRoom& room = room_for(word);
  const std::lock_guard lock(room.mutex);
  room.changed.notify_all();
}

void yield_cpu() noexcept { std::this_thread::yield(); }

std::uint64_t steady_nanoseconds() noexcept {
  const std::chrono::nanoseconds now = std::chrono::steady_clock::now().time_since_epoch();
  return static_cast<std::uint64_t>(now.count());
}

}  // namespace chm::detail
