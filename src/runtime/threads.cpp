// The record of each thread: made on its first use of a map, and passed on when it ends.
#include <pthread.h>

#include <chm/detail/platform/runtime.hpp>
#include <mutex>
#include <new>

#include "system.hpp"

namespace chm::detail {

NativeEpoch native_epoch;
__thread NativeThread* current_thread = nullptr;

namespace {

// A mutex, not atomics: ThreadSanitizer sees it even when this library was built without it.
struct Registry {
  std::mutex mutex;
  NativeThread* newest = nullptr;
  NativeThread* unused = nullptr;
};

constinit Immortal<Registry> registry;

void detach_thread(void* record) noexcept {
  auto* self = static_cast<NativeThread*>(record);
  spill_all(self->free_lists);
  current_thread = nullptr;
  const std::lock_guard lock(registry->mutex);
  self->next_unused = registry->unused;
  registry->unused = self;
}

// A key's destructor runs after those of thread_local objects, which may still use maps. If an
// even later one attaches the thread again, the system calls this one again too.
pthread_key_t exit_hook() {
  static const pthread_key_t key = [] {
    pthread_key_t made{};
    if (pthread_key_create(&made, detach_thread) != 0) throw std::bad_alloc();
    return made;
  }();
  return key;
}

NativeThread* take_record() {
  const std::lock_guard lock(registry->mutex);
  if (NativeThread* record = registry->unused) {
    registry->unused = record->next_unused;
    return record;
  }
  NativeThread* older = registry->newest;
  auto* record = new NativeThread(older == nullptr ? 0 : older->index + 1);
  record->older = older;
  if (!uses_membarrier()) record->fence_duty.store(FenceDuty::always);
  registry->newest = record;
  return record;
}

}  // namespace

NativeThread& attach_thread() {
  const pthread_key_t hook = exit_hook();
  NativeThread* self = take_record();
  if (pthread_setspecific(hook, self) != 0) {
    detach_thread(self);
    throw std::bad_alloc();
  }
  current_thread = self;
  return *self;
}

NativeThread* newest_thread() noexcept {
  const std::lock_guard lock(registry->mutex);
  return registry->newest;
}

}  // namespace chm::detail
