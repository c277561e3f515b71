// The two sides of the asymmetric fence. The heavy side must know that every other thread has
// fenced since it began, or will fence before it next reads a map. It has three ways to know:
//
//  1. It asks. A thread that is busy with maps answers at its next call, within a microsecond.
//  2. If some thread does not answer, membarrier interrupts all that are running. That costs
//     several microseconds, and many more in a virtual machine.
//  3. A thread that did not answer is left marked as resting. It will fence at its next call, so
//     until then no writer need ask it, and an idle thread costs one interrupt, not one each time.
//
// Without membarrier, every light fence is a real one. (Windows calls it
// FlushProcessWriteBuffers.)
#include <atomic>
#include <chm/detail/platform/runtime.hpp>
#include <chrono>
#include <mutex>
#include <thread>

#include "process.hpp"
#include "system/os.hpp"

namespace chm::detail {
namespace {

constinit std::atomic<bool> membarrier_lost{false};

template <class Visit>
void for_each_duty(NativeThread* newest, Visit visit) noexcept {
  for (NativeThread* thread = newest; thread != nullptr; thread = thread->older) {
    visit(thread->fence_duty);
  }
}

// Looks first, so as not to take the cache line from a thread that has another duty.
void change(std::atomic<FenceDuty>& duty, FenceDuty from, FenceDuty to) noexcept {
  if (duty.load() == from) duty.compare_exchange_strong(from, to);
}

bool everyone_answers(NativeThread* newest) noexcept {
  constexpr int kPatience = 128;  // pauses in all: a few microseconds
  for_each_duty(newest, [](auto& duty) { change(duty, FenceDuty::none, FenceDuty::asked); });
  int pauses = 0;
  for_each_duty(newest, [&pauses](auto& duty) {
    for (; pauses < kPatience && duty.load() == FenceDuty::asked; ++pauses) relax_cpu();
  });
  return pauses < kPatience;
}

void make_every_fence_real() noexcept {
  membarrier_lost.store(true);
  for_each_duty(newest_thread(), [](auto& duty) { duty.store(FenceDuty::always); });
}

// For a process that enters a sandbox after it has started. A reader that missed the order to
// fence had already issued its announcement, and no processor holds a store back for this long.
void give_up_membarrier() noexcept {
  constexpr std::chrono::milliseconds kTimeForStoresToLand{20};
  make_every_fence_real();
  std::this_thread::sleep_for(kTimeForStoresToLand);
}

// ThreadSanitizer does not model fences, and need not: what it checks, that a free comes after
// the reads, rests on the announcements' release and acquire alone.
#if defined(__SANITIZE_THREAD__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wtsan"
#endif
void full_fence() noexcept { std::atomic_thread_fence(std::memory_order_seq_cst); }

// One writer asks at a time, so that an answer cannot be taken for the answer to another.
constinit Immortal<os::Mutex> asking;

}  // namespace

bool uses_membarrier() noexcept { return settings().membarrier && !membarrier_lost.load(); }

void each_fence_mutex(MutexAction action) noexcept { action(asking.value); }

// Linux passes the registration on to a forked child, but gVisor does not.
void renew_membarrier() noexcept {
  if (uses_membarrier() && !os::register_for_membarrier()) make_every_fence_real();
}

void fence_this_thread(NativeThread& self) noexcept {
  FenceDuty duty = self.fence_duty.load();
  while (duty != FenceDuty::always &&
         !self.fence_duty.compare_exchange_weak(duty, FenceDuty::none)) {
  }
  full_fence();
}

void fence_all_threads() noexcept {
  full_fence();
  if (!settings().membarrier) return;
  // This thread has just fenced, and cannot answer while it waits its turn.
  if (NativeThread* self = thread_record()) {
    change(self->fence_duty, FenceDuty::none, FenceDuty::resting);
    change(self->fence_duty, FenceDuty::asked, FenceDuty::resting);
  }

  const std::lock_guard turn(asking.value);
  NativeThread* newest = newest_thread();
  if (!uses_membarrier() || everyone_answers(newest)) return;
  if (os::membarrier()) {
    for_each_duty(newest, [](auto& duty) { change(duty, FenceDuty::asked, FenceDuty::resting); });
  } else {
    give_up_membarrier();
  }
}

}  // namespace chm::detail
