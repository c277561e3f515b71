// A mutex in four bytes, small enough to put in every node. It stands for Java's `synchronized`:
// spin briefly, then sleep. It is neither fair nor reentrant.
#pragma once

#include <atomic>
#include <cstdint>

#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>

namespace chm::detail {

template <class P>
class WordLock {
 public:
  CHM_HOT bool try_lock() noexcept {
    std::uint32_t expected = kFree;
    // [lock-word] Acquire: the holder sees all that earlier holders wrote.
    if (!word_.compare_exchange_strong(expected, kHeld, std::memory_order_acquire)) return false;
    P::event(Event::lock_acquired, this);
    return true;
  }

  // For a spin loop. Looking before trying leaves the cache line with the holder.
  bool looks_free() const noexcept {
    // Relaxed: only a hint; try_lock decides.
    return word_.load(std::memory_order_relaxed) == kFree;
  }

  CHM_HOT void lock() noexcept {
    if (!try_lock()) [[unlikely]] {
      spin_then_sleep();
    }
  }

  // Takes the lock with no spinning.
  void sleep_until_locked() noexcept {
    // A thread that has slept cannot know whether others still do, so it leaves the mark on.
    // [lock-word] Acquire: as in try_lock.
    while (word_.exchange(kHeldWithSleepers, std::memory_order_acquire) != kFree) {
      P::event(Event::lock_blocked, this);
      P::wait(word_, kHeldWithSleepers);
    }
    P::event(Event::lock_acquired, this);
  }

  CHM_HOT void unlock() noexcept {
    // [lock-word] Release: the next holder sees what this one wrote.
    const std::uint32_t was = word_.exchange(kFree, std::memory_order_release);
    P::event(Event::lock_released, this);
    if (was == kHeldWithSleepers) [[unlikely]] {
      P::wake_one(&word_);
    }
  }

 private:
  template <class>
  friend struct Inspector;

  static constexpr std::uint32_t kFree = 0;
  static constexpr std::uint32_t kHeld = 1;
  static constexpr std::uint32_t kHeldWithSleepers = 2;

  CHM_APART void spin_then_sleep() noexcept {
    P::event(Event::lock_contended, this);
    for (int spins = 0; spins < P::limits().lock_spins; ++spins) {
      P::event(Event::lock_spun, this);
      P::pause();
      if (looks_free() && try_lock()) return;
    }
    sleep_until_locked();
  }

  typename P::template Atomic<std::uint32_t> word_{kFree};
};

}  // namespace chm::detail
