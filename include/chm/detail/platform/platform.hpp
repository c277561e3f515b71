// The platform policy: everything a map takes from the machine it runs on.
//
// Each map is written once, against a policy that its source calls `P`. chm::Native is the real
// machine, and its members are the whole list of what a policy supplies. chm::Counting adds event
// counts to it, and the explorer's policy makes each shared access a scheduling point.
//
// The two names are public. Their members serve the maps, and may change between releases.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include <chm/detail/memory/pool.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/platform/runtime.hpp>

namespace chm {
namespace detail {

// Numbers that tune the algorithms without changing them. The explorer shrinks them, so that a
// few keys reach what would take thousands.
struct Limits {
  // Java: MIN_TRANSFER_STRIDE. Fewer bins are not worth a contended CAS.
  std::size_t min_transfer_stride = 16;
  // Java: MAX_SCAN_RETRIES, on more than one core.
  int max_scan_retries = 64;
  // Long enough to outlast an ordinary write, and far shorter than a sleep and a wake-up.
  int lock_spins = 100;
  // The most objects that a thread retires to one map before it tries to free them. Each try
  // costs a heavy fence. A batch this long fills one slab, which nodes can use after it.
  std::size_t retire_batch = 4000;
  // While garbage waits for a reader, a thread looks again after this many of its writes.
  std::uint32_t writes_between_retries = 64;
};

}  // namespace detail

struct Native {
  // ---- Shared memory. The maps use load, store, exchange, compare_exchange_strong, fetch_add
  // and fetch_sub, always with an explicit order.
  template <class T>
  using Atomic = std::atomic<T>;

  // A shared field that is not atomic, because a lock guards it. The maps read it by conversion
  // to T or with ->, and write it with =.
  template <class T>
  using Plain = T;

  // ---- Threads
  using Thread = detail::NativeThread;  // derives from ThreadState<Atomic>

  CHM_HOT static Thread& this_thread() {
    Thread* self = detail::thread_record();
    if (self == nullptr) [[unlikely]] {
      return detail::attach_thread();
    }
    return *self;
  }

  template <class Visit>
  static void for_each_thread(Visit visit) {
    for (Thread* thread = detail::newest_thread(); thread != nullptr; thread = thread->older) {
      visit(*thread);
    }
  }

  static Atomic<std::uint64_t>& epoch() noexcept { return detail::process_epoch(); }
  static unsigned cpu_count() noexcept { return detail::available_cpus(); }
  static constexpr detail::Limits limits() noexcept { return {}; }

  // ---- Fences. A light and a heavy one order memory as two full fences would. The heavy one
  // makes every other thread fence, so the light one need only restrain the compiler.
  CHM_HOT static void light_fence(Thread& self) noexcept {
    std::atomic_signal_fence(std::memory_order_seq_cst);
    // Relaxed: a writer whose request goes unseen interrupts this thread.
    if (self.fence_duty.load(std::memory_order_relaxed) != detail::FenceDuty::none) [[unlikely]] {
      detail::fence_this_thread(self);
    }
  }
  static void heavy_fence() noexcept { detail::fence_all_threads(); }

  // ---- Waiting
  // Sleeps unless the word differs from `expected`. It may also wake for no reason.
  static void wait(const Atomic<std::uint32_t>& word, std::uint32_t expected) noexcept {
    detail::wait_on(word, expected);
  }
  // Uses only the address, so the word may be gone by now.
  static void wake_one(const Atomic<std::uint32_t>* word) noexcept { detail::wake_one_on(word); }
  // One turn of a spin loop that gives up by itself.
  static void pause() noexcept { detail::relax_cpu(); }
  // One turn of a loop that only another thread can end.
  static void yield() noexcept { detail::yield_cpu(); }

  // ---- Allocation. T says what the memory is for, and gives its alignment.
  template <class T>
  CHM_HOT static void* allocate(std::size_t bytes) {
    if (!detail::fits_pool(bytes, alignof(T))) {
      return detail::allocate_large(bytes, alignof(T), /*zeroed=*/false);
    }
    return detail::take_block(free_list(bytes), detail::size_class_of(bytes));
  }

  // For a T followed by slots that start out null. A large table comes from the system already
  // zeroed, so its pages are first touched by the threads that fill them.
  template <class T>
  static void* allocate_zeroed(std::size_t bytes) {
    if (!detail::fits_pool(bytes, alignof(T))) {
      return detail::allocate_large(bytes, alignof(T), /*zeroed=*/true);
    }
    return std::memset(allocate<T>(bytes), 0, bytes);
  }

  // Makes null slots of zeroed memory. Here that is what it already holds.
  template <class Slot>
  static void construct_slots(Slot* /*first*/, std::size_t /*count*/) noexcept {}

  template <class T>
  CHM_HOT static void deallocate(void* memory, std::size_t bytes) noexcept {
    if (!detail::fits_pool(bytes, alignof(T))) {
      detail::free_large(memory, bytes, alignof(T));
      return;
    }
    detail::give_block(free_list(bytes), detail::size_class_of(bytes), memory);
  }

  // After freeing many nodes: the few that this thread keeps would each hold a slab back.
  static void trim_memory() noexcept {
    if (Thread* self = detail::thread_record()) detail::spill_all(self->free_lists);
  }

  // ---- Hints and events
  // Optional. Looking ahead to warm the cache changes no result, so only a real machine does it.
  static constexpr bool kPrefetches = true;

  // Optional too: room for tags (memory/tags.hpp). A leak checker would not know a tagged
  // pointer for one, so none is written while the pool is off for its sake.
#if (defined(__x86_64__) && !defined(__ILP32__)) || defined(_M_X64)
  static constexpr bool kPointersHaveSpareBits = true;
#endif
  CHM_HOT static bool may_use_spare_bits() noexcept { return detail::thread_record()->uses_pool; }

  // Optional too: a clock decides only how soon garbage is freed.
  static std::uint64_t nanoseconds() noexcept { return detail::steady_nanoseconds(); }

  static void event(detail::Event /*what*/, const void* /*subject*/ = nullptr,
                    std::uint64_t /*first*/ = 0, std::uint64_t /*second*/ = 0) noexcept {}

 private:
  CHM_HOT static detail::FreeList* free_list(std::size_t bytes) noexcept {
    Thread* self = detail::thread_record();
    return self == nullptr ? nullptr : &self->free_lists[detail::size_class_of(bytes)];
  }
};

// The real machine, and a count of each event for each thread.
struct Counting : Native {
  struct Counts {
    std::array<std::uint64_t, detail::kEventNames.size()> events;
    std::uint64_t nodes_reused;  // the lengths of all run_reused events

    std::uint64_t operator[](detail::Event what) const {
      return events[static_cast<std::size_t>(what)];
    }
  };

  // The calling thread's counts. Assign {} to start again.
  static Counts& counts() noexcept {
    static thread_local Counts mine{};
    return mine;
  }

  static void event(detail::Event what, const void* /*subject*/ = nullptr, std::uint64_t first = 0,
                    std::uint64_t /*second*/ = 0) noexcept {
    ++counts().events[static_cast<std::size_t>(what)];
    if (what == detail::Event::run_reused) counts().nodes_reused += first;
  }
};

}  // namespace chm
