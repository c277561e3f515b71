// Windows 8 and later. WaitOnAddress stands for futex, and FlushProcessWriteBuffers for membarrier.
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <bit>
#include <mutex>
#include <new>
#include <utility>

#include "os.hpp"

namespace chm::detail {
namespace {

constinit NativeEpoch epoch;

// Not a thread_local: MinGW emulates those, and frees them while destructors may still use maps.
// Relaxed: a thread that has bound a record has seen the slot, and for any other null is right.
constinit std::atomic<DWORD> record_slot{TLS_OUT_OF_INDEXES};

// Windows has no hook that runs after all of a thread's other code: a DLL hears of the exit before
// the program's thread_local objects are destroyed, and a fiber-local hook fires for each fiber.
// So we keep a handle to each thread, and take its record back when the handle says it has ended.
struct Owner {
  HANDLE thread;
  NativeThread* record;
  Owner* next;
};

constinit os::Mutex owners_mutex;
constinit Owner* owners = nullptr;
constinit os::Hooks installed{};

}  // namespace

std::atomic<std::uint64_t>& process_epoch() noexcept { return epoch.value; }

NativeThread* thread_record() noexcept {
  const DWORD callers_error = GetLastError();  // TlsGetValue clears it
  void* record = TlsGetValue(record_slot.load(std::memory_order_relaxed));
  SetLastError(callers_error);
  return static_cast<NativeThread*>(record);
}

namespace os {

void install(const Hooks& hooks) noexcept {
  installed = hooks;
  record_slot.store(TlsAlloc(), std::memory_order_relaxed);
  HMODULE self = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                     reinterpret_cast<LPCWSTR>(&installed), &self);
}

bool under_a_sanitizer() noexcept {
#ifdef __SANITIZE_ADDRESS__
  return true;
#else
  return false;
#endif
}

unsigned allowed_cpus() noexcept {
  DWORD_PTR allowed = 0;
  DWORD_PTR present = 0;
  // A mask describes one group of at most 64, so it counts only if it leaves some out.
  if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present) && allowed != present) {
    return static_cast<unsigned>(std::popcount(allowed));
  }
  return GetActiveProcessorCount(ALL_PROCESSOR_GROUPS);
}

double cpu_quota() noexcept { return 0; }

void Mutex::lock() noexcept { AcquireSRWLockExclusive(reinterpret_cast<SRWLOCK*>(&slim_lock_)); }
void Mutex::unlock() noexcept { ReleaseSRWLockExclusive(reinterpret_cast<SRWLOCK*>(&slim_lock_)); }

bool bind_to_this_thread(NativeThread& record) noexcept {
  HANDLE process = GetCurrentProcess();
  HANDLE thread = nullptr;
  if (!DuplicateHandle(process, GetCurrentThread(), process, &thread, SYNCHRONIZE, FALSE, 0)) {
    return false;
  }
  auto* owner = new (std::nothrow) Owner{thread, &record, nullptr};
  if (owner == nullptr || !TlsSetValue(record_slot.load(std::memory_order_relaxed), &record)) {
    delete owner;
    CloseHandle(thread);
    return false;
  }
  const std::lock_guard lock(owners_mutex);
  owner->next = std::exchange(owners, owner);
  return true;
}

void notice_ended_threads() noexcept {
  const std::lock_guard lock(owners_mutex);
  for (Owner** link = &owners; *link != nullptr;) {
    Owner* owner = *link;
    if (WaitForSingleObject(owner->thread, 0) == WAIT_OBJECT_0) {
      *link = owner->next;
      installed.thread_ended(*owner->record);
      CloseHandle(owner->thread);
      delete owner;
    } else {
      link = &owner->next;
    }
  }
}

bool can_wait_on_address() noexcept { return true; }

void wait_on_address(const std::atomic<std::uint32_t>& word, std::uint32_t expected) noexcept {
  WaitOnAddress(const_cast<std::atomic<std::uint32_t>*>(&word), &expected, sizeof expected,
                INFINITE);
}

void wake_by_address(const std::atomic<std::uint32_t>* word) noexcept {
  WakeByAddressSingle(const_cast<std::atomic<std::uint32_t>*>(word));
}

bool register_for_membarrier() noexcept { return true; }

bool membarrier() noexcept {
  FlushProcessWriteBuffers();
  return true;
}

// Part of a reservation cannot be released, so its unaligned ends stay reserved and uncommitted.
void* map_aligned(std::size_t bytes, std::size_t alignment) noexcept {
  void* reserved = VirtualAlloc(nullptr, bytes + alignment, MEM_RESERVE, PAGE_NOACCESS);
  if (reserved == nullptr) return nullptr;
  const std::size_t lead = (0 - reinterpret_cast<std::uintptr_t>(reserved)) % alignment;
  void* memory =
      VirtualAlloc(static_cast<char*>(reserved) + lead, bytes, MEM_COMMIT, PAGE_READWRITE);
  if (memory == nullptr) VirtualFree(reserved, 0, MEM_RELEASE);
  return memory;
}

void unmap(void* memory, std::size_t /*bytes*/) noexcept {
  MEMORY_BASIC_INFORMATION block{};
  VirtualQuery(memory, &block, sizeof block);
  VirtualFree(block.AllocationBase, 0, MEM_RELEASE);
}

void discard(void* memory, std::size_t bytes) noexcept {
  VirtualAlloc(memory, bytes, MEM_RESET, PAGE_READWRITE);
  VirtualUnlock(memory, bytes);  // for pages that are not locked, this leaves the working set
}

// Large pages need a privilege that ordinary programs lack.
void ask_for_huge_pages(void* /*memory*/, std::size_t /*bytes*/, bool /*wanted*/) noexcept {}

}  // namespace os
}  // namespace chm::detail
