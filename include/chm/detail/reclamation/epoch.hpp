// Epochs: how a writer learns that no reader can still hold what it has unlinked.
//
// There is one counter for the process. A thread announces its value on entering a map, and
// withdraws on leaving. A writer that has unlinked some nodes closes the epoch, and stamps them
// with the number it closed.
//
// Invariants:
//  1. A thread follows a map's pointers only while it has an epoch announced.
//  2. A thread that announces an epoch above the stamp read the counter after the nodes were
//     unlinked, and so cannot reach them.
//  3. If the writer sees no announcement, then that thread has left, or will see the unlinking.
//     Each side stores and then loads, so this takes a fence on both; the reader's is the light
//     one.
//
// So the nodes may be freed once every announcement is above their stamp.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <limits>

#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/platform/thread_state.hpp>

namespace chm::detail {

// While one of these lives, nothing that its thread can reach in any map is freed. It writes only
// the thread's own record. The first guard announces and the last withdraws. They need not be
// the same one: fibers, and the ranges of entries(), end their guards in any order.
template <class P>
class ReadGuard {
 public:
  // Relaxed: only this thread writes its announcement.
  CHM_HOT explicit ReadGuard(typename P::Thread& self) noexcept
      : self_(self), outer_(self.announced.load(std::memory_order_relaxed)) {
    if (outer_ == kNotReading) [[likely]] {
      // [epoch] Acquire: invariant 2.
      announce(P::epoch().load(std::memory_order_acquire));
      P::light_fence(self_);
    } else {
      ++self_.inner_guards;
    }
  }
  ReadGuard(const ReadGuard&) = delete;
  ReadGuard& operator=(const ReadGuard&) = delete;
  CHM_HOT ~ReadGuard() {
    if (self_.inner_guards == 0) [[likely]] {
      announce(kNotReading);
    } else {
      --self_.inner_guards;
    }
  }

 private:
  // [announcement] Release: this thread's earlier reads are over before anything is freed.
  CHM_HOT void announce(std::uint64_t epoch) noexcept {
    self_.announced.store(epoch, std::memory_order_release);
  }

  typename P::Thread& self_;
  const std::uint64_t outer_;  // what was announced before this guard
};

// Returns the stamp for everything that this thread has unlinked so far.
template <class P>
std::uint64_t close_epoch() noexcept {
  // [epoch] Release: invariant 2.
  const std::uint64_t closed = P::epoch().fetch_add(1, std::memory_order_release);
  P::event(Event::epoch_advanced, nullptr, closed + 1);
  P::heavy_fence();
  return closed;
}

inline constexpr std::uint64_t kNoReader = std::numeric_limits<std::uint64_t>::max();

// Whatever was stamped before this call, with less than its result, may be freed.
template <class P>
std::uint64_t oldest_announced_epoch() noexcept {
  std::uint64_t oldest = kNoReader;
  P::for_each_thread([&oldest](typename P::Thread& thread) {
    // [announcement] Acquire: the freeing comes after that thread's earlier reads.
    const std::uint64_t epoch = thread.announced.load(std::memory_order_acquire);
    if (epoch != kNotReading) oldest = std::min(oldest, epoch);
  });
  return oldest;
}

}  // namespace chm::detail
