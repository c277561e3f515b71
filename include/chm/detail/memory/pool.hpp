// The node pool's fast path: a free list for each thread and size. The slow path, which trades
// blocks with slabs that all threads share, is in the library (src/runtime/pool.cpp).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <new>

#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

// Blocks come in steps of 16 bytes up to 256. Anything larger goes to allocate_large.
inline constexpr std::size_t kBlockStep = 16;
inline constexpr std::size_t kLargestBlock = 256;
inline constexpr std::size_t kSizeClasses = kLargestBlock / kBlockStep;

constexpr std::size_t size_class_of(std::size_t bytes) { return (bytes - 1) / kBlockStep; }
constexpr std::size_t block_size_of(std::size_t size_class) {
  return (size_class + 1) * kBlockStep;
}

// A slab's first block starts a cache line, so a block is as aligned as its size, up to that.
constexpr bool fits_pool(std::size_t bytes, std::size_t alignment) {
  return bytes <= kLargestBlock && alignment <= kCacheLine && bytes % alignment == 0;
}

struct FreeBlock {
  FreeBlock* next;
};

// Under a sanitizer the pool is off: `first` stays null and `room` zero, so that every block
// takes the slow path, to operator new and delete.
struct FreeList {
  FreeBlock* first = nullptr;
  std::ptrdiff_t room = 0;  // how many more blocks this thread may keep
};

using FreeLists = std::array<FreeList, kSizeClasses>;

// Both work on the calling thread's list, and give the thread a record if it has none.
CHM_EXPORT void* refill_and_take(std::size_t size_class);
CHM_EXPORT void spill_and_give(std::size_t size_class, void* block) noexcept;
CHM_EXPORT void spill_all(FreeLists& lists) noexcept;

// Tables, and whatever else does not fit a block.
CHM_EXPORT void* allocate_large(std::size_t bytes, std::size_t alignment, bool zeroed);
CHM_EXPORT void free_large(void* memory, std::size_t bytes, std::size_t alignment) noexcept;

// False under a sanitizer, or with CHM_POOL=0 in the environment.
CHM_EXPORT bool pool_is_on() noexcept;

// `list` is null in a thread that has no record.
CHM_HOT void* take_block(FreeList* list, std::size_t size_class) {
  if (list == nullptr || list->first == nullptr) [[unlikely]] {
    return refill_and_take(size_class);
  }
  FreeBlock* block = list->first;
  list->first = block->next;
  prefetch(list->first);  // blocks that were freed lie in no order
  ++list->room;
  return block;
}

CHM_HOT void give_block(FreeList* list, std::size_t size_class, void* block) noexcept {
  if (list == nullptr || list->room <= 0) [[unlikely]] {
    spill_and_give(size_class, block);
    return;
  }
  list->first = new (block) FreeBlock{list->first};
  --list->room;
}

}  // namespace chm::detail
