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
  NativeThread* older = nullptr;  // every record ever made; fixed once this one is listed
  NativeThread* next_unused = nullptr;
  FreeLists free_lists{};
};

struct alignas(kCacheLine) NativeEpoch {
  std::atomic<std::uint64_t> value{kFirstEpoch};
};

CHM_EXPORT extern NativeEpoch native_epoch;

// Null until the thread first uses a map. The initial-exec model makes reading it two loads,
// where a shared library's thread_local would usually cost a call.
CHM_EXPORT extern __thread NativeThread* current_thread __attribute__((tls_model("initial-exec")));

CHM_EXPORT NativeThread& attach_thread();
CHM_EXPORT NativeThread* newest_thread() noexcept;

CHM_EXPORT void fence_this_thread(NativeThread& self) noexcept;
CHM_EXPORT void fence_all_threads() noexcept;

CHM_EXPORT void wait_on(const std::atomic<std::uint32_t>& word, std::uint32_t expected) noexcept;
CHM_EXPORT void wake_one_on(const std::atomic<std::uint32_t>* word) noexcept;
CHM_EXPORT void yield_cpu() noexcept;
CHM_EXPORT unsigned available_cpus() noexcept;

// False where the portable fallback is in use. CHM_PORTABLE=1 in the environment forces both.
CHM_EXPORT bool uses_membarrier() noexcept;
CHM_EXPORT bool uses_futex() noexcept;

}  // namespace chm::detail
