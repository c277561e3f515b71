// Compiled once into each student's map, after its binding.
//
// Explored threads are fibers on one real thread, so a real mutex would put them all to sleep for
// good. These definitions take the place of the system's, and make std::mutex and
// std::shared_mutex locks that the explorer can schedule, and that a lab's rules can see.
#pragma once

#include <pthread.h>
#include <sched.h>

#include <cerrno>
#include <chm/detail/platform/word_lock.hpp>
#include <chm/not_written.hpp>
#include <cstring>
#ifdef _LIBCPP_VERSION
#include <mutex>
#include <shared_mutex>
#endif

#include "explorer/explored.hpp"
#include "labs/support/contracts.hpp"

namespace chmlab::labs {

using P = explorer::Explored;

struct Comparison {};

// The search already tries the failure of each allocation.
void may_throw() {
  P::deallocate<Comparison>(P::allocate<Comparison>(sizeof(Comparison)), sizeof(Comparison));
}

struct Mutex {
  chm::detail::WordLock<P> lock;
  P::Atomic<std::uint32_t> extra_holds;
  P::Atomic<const void*> owner;  // of a recursive mutex only
};

using Holders = P::Atomic<std::int32_t>;  // readers, or -1 for a writer

// The end of the system's object is zero in every static initialiser; its start says the kind.
template <class Ours, class Theirs>
Ours& at_end_of(Theirs* object) {
  static_assert(sizeof(Ours) <= sizeof(Theirs));
  return *(reinterpret_cast<Ours*>(object + 1) - 1);
}

inline bool is_recursive(const pthread_mutex_t* mutex) {
  static const pthread_mutex_t plain = PTHREAD_MUTEX_INITIALIZER;
  return std::memcmp(mutex, &plain, sizeof plain - sizeof(Mutex)) != 0;
}

inline int take(pthread_mutex_t* theirs, bool may_wait) {
  Mutex& mutex = at_end_of<Mutex>(theirs);
  if (is_recursive(theirs) && mutex.owner.load(std::memory_order_relaxed) == &P::this_thread()) {
    mutex.extra_holds.fetch_add(1, std::memory_order_relaxed);
    return 0;
  }
  if (!mutex.lock.try_lock()) {
    if (!may_wait) return EBUSY;
    mutex.lock.sleep_until_locked();
  }
  if (is_recursive(theirs)) mutex.owner.store(&P::this_thread(), std::memory_order_relaxed);
  return 0;
}

inline int give_back(pthread_mutex_t* theirs) {
  Mutex& mutex = at_end_of<Mutex>(theirs);
  if (is_recursive(theirs)) {
    if (mutex.extra_holds.load(std::memory_order_relaxed) > 0) {
      mutex.extra_holds.fetch_sub(1, std::memory_order_relaxed);
      return 0;
    }
    mutex.owner.store(nullptr, std::memory_order_relaxed);
  }
  mutex.lock.unlock();
  return 0;
}

template <class SharedLock>
int take(SharedLock* theirs, bool shared, bool may_wait) {
  Holders& holders = at_end_of<Holders>(theirs);
  for (std::int32_t seen = 0;;) {
    if (holders.compare_exchange_strong(seen, shared ? seen + 1 : -1)) return 0;
    if (shared && seen >= 0) continue;
    if (!may_wait) return EBUSY;
    P::yield();
    seen = 0;
  }
}

template <class SharedLock>
int give_back_shared(SharedLock* theirs) {
  Holders& holders = at_end_of<Holders>(theirs);
  holders.fetch_add(holders.load() < 0 ? 1 : -1);
  return 0;
}

}  // namespace chmlab::labs

#ifdef __GLIBC__
#define CHMLAB_AS_DECLARED noexcept
#else
#define CHMLAB_AS_DECLARED
#endif

extern "C" {

int pthread_mutex_lock(pthread_mutex_t* mutex) CHMLAB_AS_DECLARED {
  return chmlab::labs::take(mutex, /*may_wait=*/true);
}
int pthread_mutex_trylock(pthread_mutex_t* mutex) CHMLAB_AS_DECLARED {
  return chmlab::labs::take(mutex, /*may_wait=*/false);
}
int pthread_mutex_unlock(pthread_mutex_t* mutex) CHMLAB_AS_DECLARED {
  return chmlab::labs::give_back(mutex);
}
int pthread_rwlock_rdlock(pthread_rwlock_t* lock) CHMLAB_AS_DECLARED {
  return chmlab::labs::take(lock, /*shared=*/true, /*may_wait=*/true);
}
int pthread_rwlock_tryrdlock(pthread_rwlock_t* lock) CHMLAB_AS_DECLARED {
  return chmlab::labs::take(lock, /*shared=*/true, /*may_wait=*/false);
}
int pthread_rwlock_wrlock(pthread_rwlock_t* lock) CHMLAB_AS_DECLARED {
  return chmlab::labs::take(lock, /*shared=*/false, /*may_wait=*/true);
}
int pthread_rwlock_trywrlock(pthread_rwlock_t* lock) CHMLAB_AS_DECLARED {
  return chmlab::labs::take(lock, /*shared=*/false, /*may_wait=*/false);
}
int pthread_rwlock_unlock(pthread_rwlock_t* lock) CHMLAB_AS_DECLARED {
  return chmlab::labs::give_back_shared(lock);
}

int sched_yield() CHMLAB_AS_DECLARED {
  chmlab::labs::P::yield();
  return 0;
}

[[gnu::visibility("default")]] void chmlab_on_not_written(void (*report)(const char*)) {
  chm::on_not_written = report;
}

}  // extern "C"

// libc++ calls the system from inside its own shared library, out of reach of the definitions
// above.
#ifdef _LIBCPP_VERSION
void std::mutex::lock() { pthread_mutex_lock(native_handle()); }
bool std::mutex::try_lock() noexcept { return pthread_mutex_trylock(native_handle()) == 0; }
void std::mutex::unlock() noexcept { pthread_mutex_unlock(native_handle()); }
void std::recursive_mutex::lock() { pthread_mutex_lock(native_handle()); }
bool std::recursive_mutex::try_lock() noexcept {
  return pthread_mutex_trylock(native_handle()) == 0;
}
void std::recursive_mutex::unlock() noexcept { pthread_mutex_unlock(native_handle()); }

void std::__shared_mutex_base::lock() { chmlab::labs::take(&__state_, false, true); }
bool std::__shared_mutex_base::try_lock() {
  return chmlab::labs::take(&__state_, false, false) == 0;
}
void std::__shared_mutex_base::unlock() { chmlab::labs::give_back_shared(&__state_); }
void std::__shared_mutex_base::lock_shared() { chmlab::labs::take(&__state_, true, true); }
bool std::__shared_mutex_base::try_lock_shared() {
  return chmlab::labs::take(&__state_, true, false) == 0;
}
void std::__shared_mutex_base::unlock_shared() { chmlab::labs::give_back_shared(&__state_); }
#endif
