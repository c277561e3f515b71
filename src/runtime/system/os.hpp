// Everything that the runtime asks of the operating system. A build takes one of:
//
//   Linux                 posix.cpp, linux.cpp and cgroup.cpp
//   macOS and the rest    posix.cpp and portable.cpp; on Linux too, with the option `portable`
//   Windows               windows.cpp
//
// posix.cpp and windows.cpp also hold the epoch and each thread's pointer to its record, because
// how the headers reach those differs by system.
#pragma once

#include <atomic>
#include <chm/detail/platform/runtime.hpp>
#include <cstddef>
#include <cstdint>
#include <mutex>

namespace chm::detail::os {

// ---- The process
struct Hooks {
  // Called once a thread can no longer use its record, on that thread or on another.
  void (*thread_ended)(NativeThread& record) noexcept;
  void (*before_fork)() noexcept;
  void (*after_fork_in_parent)() noexcept;
  void (*after_fork_in_child)() noexcept;
};

// Called once, before anything else here. From then on this code is never unloaded.
void install(const Hooks& hooks) noexcept;

bool under_a_sanitizer() noexcept;

unsigned allowed_cpus() noexcept;  // 0 if unknown
double cpu_quota() noexcept;       // in CPUs; 0 if there is none

// ---- Threads
// One that is ready before any constructor has run, which MinGW's std::mutex is not.
#ifdef _WIN32
class Mutex {
 public:
  void lock() noexcept;
  void unlock() noexcept;

 private:
  void* slim_lock_ = nullptr;  // an SRWLOCK
};
#else
using Mutex = std::mutex;
#endif

// Makes `record` the calling thread's, until it ends. False if the system has no room.
bool bind_to_this_thread(NativeThread& record) noexcept;
// Calls Hooks::thread_ended for threads that have ended unnoticed.
void notice_ended_threads() noexcept;

// ---- Waiting. As Native::wait and Native::wake_one, where the system has such calls.
bool can_wait_on_address() noexcept;
void wait_on_address(const std::atomic<std::uint32_t>& word, std::uint32_t expected) noexcept;
void wake_by_address(const std::atomic<std::uint32_t>* word) noexcept;

// ---- Making every running thread fence. Each is false if the system cannot, or refuses.
bool register_for_membarrier() noexcept;
bool membarrier() noexcept;

// ---- Memory
// Zeroed, or null. `alignment` is a power of two, and a whole number of pages.
void* map_aligned(std::size_t bytes, std::size_t alignment) noexcept;
void unmap(void* memory, std::size_t bytes) noexcept;
// Gives back the memory behind whole pages. They stay usable, with any contents.
void discard(void* memory, std::size_t bytes) noexcept;
void ask_for_huge_pages(void* memory, std::size_t bytes, bool wanted) noexcept;

}  // namespace chm::detail::os
