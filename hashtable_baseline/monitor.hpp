#pragma once

#include <chm/detail/calls/callback.hpp>
#include <chm/detail/platform/word_lock.hpp>
#include <chm/detail/reclamation/errand.hpp>

namespace chm::detail::hashtable {

// Java: `synchronized`. Holds the map's mutex for a scope. The thread notes that it is the owner,
// so that a callback which reads the map goes straight in, and does not wait for itself. The
// thread's first such scope locks, and its last unlocks.
template <class P>
class [[nodiscard]] Synchronized {
  using Thread = typename P::Thread;

 public:
  CHM_HOT Synchronized(WordLock<P>& mutex, Thread& self, const void* map) noexcept
      : turn_(mutex, self, map), ownership_(self, map) {}

 private:
  struct Turn {
    CHM_HOT Turn(WordLock<P>& lock, Thread& thread, const void* locked_map) noexcept
        : mutex(lock), self(thread), map(locked_map) {
      if (!in_callback_of(self, map)) mutex.lock();
    }
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    CHM_HOT ~Turn() {
      if (in_callback_of(self, map)) return;
      mutex.unlock();
      run_errands(self);
    }

    WordLock<P>& mutex;
    Thread& self;
    const void* const map;
  };

  // In this order, so that the turn sees only the thread's other scopes.
  const Turn turn_;
  CallbackScope<Thread> ownership_;
};

}  // namespace chm::detail::hashtable
