// The part of chm::Native that lives in libchm, so that a process has exactly one of it: the
// epoch, the list of threads, and the calls into the operating system.
#pragma once

#include <atomic>
#include <cstdint>

#include <chm/detail/memory/pool.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/thread_state.hpp>

namespace chm::detail {

// Whether a thread's next light fence must be a real one (src/runtime/fences.cpp).
enum class FenceDuty : std::uint8_t {
  none,
  asked,    // a writer is waiting for it
  resting,  // the thread has been out of the maps since its last fence, so writers skip it
  always,   // the system has no membarrier
};

struct alignas(kCacheLine) NativeThread : ThreadState<std::atomic> {
  using ThreadState::ThreadState;

  std::atomic<FenceDuty> fence_duty{FenceDuty::resting};
  const bool uses_pool = pool_is_on();
  NativeThread* older = nullptr;  // every record ever made; fixed once this one is listed
  NativeThread* next_unused = nullptr;
  FreeLists free_lists{};
};

struct alignas(kCacheLine) NativeEpoch {
  std::atomic<std::uint64_t> value{kFirstEpoch};
};

// The one epoch, and the calling thread's record, which is null until it first uses a map.
#ifdef _WIN32
// A DLL cannot export a thread-local variable.
CHM_EXPORT std::atomic<std::uint64_t>& process_epoch() noexcept;
CHM_EXPORT NativeThread* thread_record() noexcept;
#else
CHM_EXPORT extern NativeEpoch native_epoch;

// The initial-exec model makes reading it two loads, where a shared library's thread_local would
// usually cost a call. glibc keeps room for that in libraries loaded by dlopen; musl does not.
#ifdef __GLIBC__
[[gnu::tls_model("initial-exec")]]
#endif
CHM_EXPORT extern __thread NativeThread* current_thread;

CHM_HOT std::atomic<std::uint64_t>& process_epoch() noexcept { return native_epoch.value; }
CHM_HOT NativeThread* thread_record() noexcept { return current_thread; }
#endif

CHM_EXPORT NativeThread& attach_thread();
CHM_EXPORT NativeThread* newest_thread() noexcept;

CHM_EXPORT void fence_this_thread(NativeThread& self) noexcept;
CHM_EXPORT void fence_all_threads() noexcept;

CHM_EXPORT void wait_on(const std::atomic<std::uint32_t>& word, std::uint32_t expected) noexcept;
CHM_EXPORT void wake_one_on(const std::atomic<std::uint32_t>* word) noexcept;
CHM_EXPORT void yield_cpu() noexcept;

// std::chrono::steady_clock, so that the headers need not include <chrono>.
CHM_EXPORT std::uint64_t steady_nanoseconds() noexcept;

// As the JVM counts them: those that the process may run on, or its quota rounded up if less.
CHM_EXPORT unsigned available_cpus() noexcept;
// The container's quota in CPUs, such as 0.5. Zero if there is none, or if it could never bind.
CHM_EXPORT double cpu_quota() noexcept;

// False where the portable fallback is in use. CHM_PORTABLE=1 in the environment forces both.
CHM_EXPORT bool uses_membarrier() noexcept;
CHM_EXPORT bool uses_futex() noexcept;

}  // namespace chm::detail
