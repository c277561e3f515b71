// The record of each thread: made on its first use of a map, and passed on when it ends.
#include <chm/detail/platform/runtime.hpp>
#include <mutex>
#include <new>
#include <utility>

#include "process.hpp"
#include "system/os.hpp"

namespace chm::detail {
namespace {

// A mutex, not atomics: ThreadSanitizer sees it even when this library was built without it.
struct Registry {
  os::Mutex mutex;
  NativeThread* newest = nullptr;
  NativeThread* unused = nullptr;
};

constinit Immortal<Registry> registry;

NativeThread* make_record(void* memory, std::uint32_t index, NativeThread* older) noexcept {
  auto* record = new (memory) NativeThread(index);
  record->older = older;
  if (!uses_membarrier()) record->fence_duty.store(FenceDuty::always);
  return record;
}

NativeThread& take_record() {
  std::unique_lock lock(registry->mutex);
  if (NativeThread* record = registry->unused) {
    registry->unused = record->next_unused;
    return *record;
  }
  lock.unlock();
  void* memory = operator new (sizeof(NativeThread), std::align_val_t{alignof(NativeThread)});
  lock.lock();
  NativeThread* older = registry->newest;
  registry->newest = make_record(memory, older == nullptr ? 0 : older->index + 1, older);
  return *registry->newest;
}

}  // namespace

NativeThread& attach_thread() {
  settings();
  os::notice_ended_threads();
  NativeThread& self = take_record();
  if (!os::bind_to_this_thread(self)) {
    release_record(self);
    throw std::bad_alloc();
  }
  return self;
}

void release_record(NativeThread& record) noexcept {
  spill_all(record.free_lists);
  const std::lock_guard lock(registry->mutex);
  record.next_unused = std::exchange(registry->unused, &record);
}

NativeThread* newest_thread() noexcept {
  const std::lock_guard lock(registry->mutex);
  return registry->newest;
}

void each_thread_mutex(MutexAction action) noexcept { action(registry->mutex); }

// Their announcements would hold up all freeing for ever. Their free lists may have been caught
// half changed, so the blocks on those are given up.
void forget_other_threads() noexcept {
  registry->unused = nullptr;
  for (NativeThread* record = registry->newest; record != nullptr; record = record->older) {
    if (record == thread_record()) continue;
    record = make_record(record, record->index, record->older);
    record->next_unused = std::exchange(registry->unused, record);
  }
}

}  // namespace chm::detail
