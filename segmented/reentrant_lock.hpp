// Java: ReentrantLock, in its default, unfair form. A lock word, an owner and a hold count.
#pragma once

#include <atomic>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/word_lock.hpp>
#include <cstdint>

namespace chm::detail::segmented {

template <class P>
class ReentrantLock {
  using Thread = typename P::Thread;

 public:
  // Barges: it takes a free lock even while other threads sleep in the queue.
  CHM_HOT bool try_lock() {
    const Thread& self = P::this_thread();
    if (word_.looks_free() && word_.try_lock()) {
      set_owner(&self);
    } else if (owner() != &self) {
      return false;
    }
    holds_ = holds_ + 1;
    return true;
  }

  // Sleeps at once. Spinning is the caller's affair: see scan_and_lock_for_put.
  void lock() {
    if (try_lock()) return;
    word_.sleep_until_locked();
    set_owner(&P::this_thread());
    holds_ = 1;
  }

  CHM_HOT void unlock() noexcept {
    const std::uint32_t holds = holds_ - 1;
    holds_ = holds;
    if (holds > 0) return;
    set_owner(nullptr);
    word_.unlock();
  }

 private:
  template <class>
  friend struct detail::Inspector;

  // Relaxed, both: a thread asks only whether it is itself the owner, and it always sees its own
  // stores.
  const Thread* owner() const noexcept { return owner_.load(std::memory_order_relaxed); }
  void set_owner(const Thread* thread) noexcept { owner_.store(thread, std::memory_order_relaxed); }

  WordLock<P> word_;
  typename P::template Plain<std::uint32_t> holds_{0};
  typename P::template Atomic<const Thread*> owner_{nullptr};
};

}  // namespace chm::detail::segmented
