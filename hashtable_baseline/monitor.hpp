#pragma once

#include <chm/detail/calls/callback.hpp>
#include <chm/detail/platform/word_lock.hpp>

namespace chm::detail::hashtable {

// Java: `synchronized`. Holds the map's mutex for a scope. The thread notes that it is the owner,
// so that a callback which reads the map goes straight in, and does not wait for itself.
template <class P>
class [[nodiscard]] Synchronized {
  using Thread = typename P::Thread;

 public:
  CHM_HOT Synchronized(WordLock<P>& mutex, Thread& self, const void* map) noexcept
      : mutex_(mutex), was_owner_(in_callback_of(self, map)), ownership_(self, map) {
    if (!was_owner_) mutex_.lock();
  }
  Synchronized(const Synchronized&) = delete;
  Synchronized& operator=(const Synchronized&) = delete;
  CHM_HOT ~Synchronized() {
    if (!was_owner_) mutex_.unlock();
  }

 private:
  WordLock<P>& mutex_;
  const bool was_owner_;
  const CallbackScope<Thread> ownership_;
};

}  // namespace chm::detail::hashtable
