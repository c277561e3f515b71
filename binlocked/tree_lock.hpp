// Java: TreeBin's lockState. The bin's lock keeps writers apart; this one keeps readers out of the
// tree while a writer rotates it. A reader that is kept out does not wait: it walks the list.
//
// The bin's lock is held around lock_root, so there is never more than one writer here.
#pragma once

#include <atomic>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <cstdint>

namespace chm::detail::binlocked {

template <class P>
class TreeLock {
 public:
  // Fails if a writer is in the tree or waiting for it. So a stream of readers cannot starve one.
  bool try_enter_as_reader() noexcept {
    // [tree-lock] Acquire: a reader that is turned away sees the list as the writer found it.
    // Why acquire: the list that it walks instead is then no older than the tree that it wanted.
    std::uint32_t state = state_.load(std::memory_order_acquire);
    while ((state & (kWriter | kWaiter)) == 0) {
      // [tree-lock] Acquire: the reader sees the last writer's rotations complete.
      if (state_.compare_exchange_strong(state, state + kReader, std::memory_order_acquire)) {
        return true;
      }
    }
    return false;
  }

  void leave_as_reader() noexcept {
    // [tree-lock] Release: this reader's search is over before the next rotation.
    // Why release: else its loads could see that rotation. RC11 rules this out, but C++ does not.
    const std::uint32_t was = state_.fetch_sub(kReader, std::memory_order_release);
    if (was == (kReader | kWaiter)) P::wake_one(&state_);
  }

  // Java: lockRoot
  void lock_root() noexcept {
    if (!try_swap(0, kWriter)) contended_lock();
  }

  // Java: unlockRoot. [tree-lock] Release: the next reader sees a whole tree.
  void unlock_root() noexcept { state_.store(0, std::memory_order_release); }

 private:
  template <class>
  friend struct detail::Inspector;

  static constexpr std::uint32_t kWriter = 1;
  static constexpr std::uint32_t kWaiter = 2;
  static constexpr std::uint32_t kReader = 4;  // for each

  // Java: contendedLock. The writer sleeps on the word itself, and only if it still holds what the
  // writer last saw. So the last reader cannot slip out between the look and the sleep.
  void contended_lock() noexcept {
    // [tree-lock] Release: as in try_swap.
    // Why release: the mark turns readers away too.
    state_.fetch_add(kWaiter, std::memory_order_release);
    P::event(Event::tree_writer_waited, this);
    while (!try_swap(kWaiter, kWriter)) {
      // Relaxed: try_swap decides.
      const std::uint32_t state = state_.load(std::memory_order_relaxed);
      if (state != kWaiter) P::wait(state_, state);
    }
  }

  bool try_swap(std::uint32_t expected, std::uint32_t desired) noexcept {
    // [tree-lock] Acquire and release: after the readers that have left, and before those that
    // will be sent to the list.
    // Why acquire and release: for leave_as_reader, and for try_enter_as_reader's first load.
    return state_.compare_exchange_strong(expected, desired, std::memory_order_acq_rel);
  }

  typename P::template Atomic<std::uint32_t> state_{0};
};

}  // namespace chm::detail::binlocked
