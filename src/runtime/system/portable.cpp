// A system with POSIX and nothing more, which is how we treat macOS.
#include <sys/mman.h>

#include <thread>

#include "os.hpp"

namespace chm::detail::os {

unsigned allowed_cpus() noexcept { return std::thread::hardware_concurrency(); }
double cpu_quota() noexcept { return 0; }

bool can_wait_on_address() noexcept { return false; }
void wait_on_address(const std::atomic<std::uint32_t>& /*word*/,
                     std::uint32_t /*expected*/) noexcept {}
void wake_by_address(const std::atomic<std::uint32_t>* /*word*/) noexcept {}

bool register_for_membarrier() noexcept { return false; }
bool membarrier() noexcept { return false; }

// Outside Linux, MADV_DONTNEED is only a hint. Fresh pages mapped over the old ones free them
// everywhere. If the system refuses, the old ones stay.
void discard(void* memory, std::size_t bytes) noexcept {
  [[maybe_unused]] const void* same =
      mmap(memory, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_FIXED, -1, 0);
}

void ask_for_huge_pages(void* /*memory*/, std::size_t /*bytes*/, bool /*wanted*/) noexcept {}

}  // namespace chm::detail::os
