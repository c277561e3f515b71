// What the parts of the runtime share: what was decided at the start, and their parts in a fork.
#pragma once

#include <chm/detail/platform/runtime.hpp>

#include "system/os.hpp"

namespace chm::detail {

struct Settings {
  bool pool;
  bool futex;
  bool membarrier;  // at the start; a sandbox may take it away later
  unsigned cpus;
  double cpu_quota;
};

// The first call starts the runtime. This is its only lazy state: a static that one thread is
// still initialising when another forks would stay locked in the child for ever.
const Settings& settings() noexcept;

void release_record(NativeThread& record) noexcept;

// Each applies `action` to every mutex of one part, in the order in which they nest.
using MutexAction = void (*)(os::Mutex&);
void each_fence_mutex(MutexAction action) noexcept;
void each_thread_mutex(MutexAction action) noexcept;
void each_pool_mutex(MutexAction action) noexcept;
void each_page_mutex(MutexAction action) noexcept;

// For a process that has only one thread in the runtime.
void forget_other_threads() noexcept;
void renew_membarrier() noexcept;
void open_waiting_rooms() noexcept;

// A global that is never destroyed, so that maps still work from static destructors.
template <class T>
union Immortal {
  constexpr Immortal() : value() {}
  Immortal(const Immortal&) = delete;
  Immortal& operator=(const Immortal&) = delete;
  ~Immortal() {}  // NOLINT(modernize-use-equals-default): a default one would be deleted

  T* operator->() noexcept { return &value; }

  T value;
};

}  // namespace chm::detail
