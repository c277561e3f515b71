// The node pool's slow path. Threads take blocks from slabs, and give them back, in bulk. A block
// always returns to its own slab, whichever thread frees it, and an empty slab returns to the
// system. So one thread may insert and another erase for ever.
#include <algorithm>
#include <array>
#include <chm/detail/memory/pool.hpp>
#include <chm/detail/platform/runtime.hpp>
#include <cstdint>
#include <cstring>
#include <mutex>
#include <new>
#include <utility>

#include "pages.hpp"
#include "process.hpp"

namespace chm::detail {
namespace {

// What a thread may keep of one size. A batch of freed nodes fits, so steady churn takes no lock.
constexpr std::size_t kBytesKeptByThread = std::size_t{192} << 10;
// What a thread takes of a slab's unused end at a time.
constexpr std::size_t kBytesCarvedAtOnce = std::size_t{16} << 10;

// The first cache line of a slab. Blocks of one size fill the rest.
struct alignas(kCacheLine) Slab {
  static Slab* of(void* block) noexcept {
    char* address = static_cast<char*>(block);
    return reinterpret_cast<Slab*>(address - reinterpret_cast<std::uintptr_t>(address) % kSlab);
  }

  Slab* next = nullptr;  // among the slabs of this size that have a block to give
  Slab* previous = nullptr;
  FreeBlock* returned = nullptr;
  std::size_t returned_count = 0;
  std::size_t carved_count = 0;  // blocks past these have never been handed out
};

// Blocks on their way to a thread: a ready list, or fresh memory for it to link.
struct Supply {
  FreeBlock* list = nullptr;
  char* fresh = nullptr;
  std::size_t count = 0;
};

class alignas(kCacheLine) SizeClass {
 public:
  Supply take(std::size_t block_size) {
    std::unique_lock lock(mutex_);
    if (with_blocks_ == nullptr) {
      lock.unlock();  // the first touch of a huge page takes a while
      auto* slab = new (take_slabs(1)) Slab;
      lock.lock();
      link(slab);
    }
    Slab* slab = with_blocks_;
    Supply supply;
    if (slab->returned != nullptr) {
      supply.list = std::exchange(slab->returned, nullptr);
      supply.count = std::exchange(slab->returned_count, 0);
    } else {
      supply.fresh = reinterpret_cast<char*>(slab + 1) + slab->carved_count * block_size;
      supply.count =
          std::min(kBytesCarvedAtOnce / block_size, capacity(block_size) - slab->carved_count);
      slab->carved_count += supply.count;
    }
    if (!has_blocks(slab, block_size)) unlink(slab);
    return supply;
  }

  void give(FreeBlock* list, std::size_t block_size) noexcept {
    const std::lock_guard lock(mutex_);
    while (list != nullptr) {
      FreeBlock* block = std::exchange(list, list->next);
      Slab* slab = Slab::of(block);
      if (!has_blocks(slab, block_size)) link(slab);
      block->next = std::exchange(slab->returned, block);
      if (++slab->returned_count == slab->carved_count) {
        unlink(slab);
        give_slabs(slab, 1);
      }
    }
  }

  os::Mutex& mutex() noexcept { return mutex_; }

 private:
  static std::size_t capacity(std::size_t block_size) noexcept {
    return (kSlab - sizeof(Slab)) / block_size;
  }
  static bool has_blocks(const Slab* slab, std::size_t block_size) noexcept {
    return slab->returned != nullptr || slab->carved_count < capacity(block_size);
  }

  void link(Slab* slab) noexcept {
    slab->previous = nullptr;
    slab->next = std::exchange(with_blocks_, slab);
    if (slab->next != nullptr) slab->next->previous = slab;
  }
  void unlink(Slab* slab) noexcept {
    (slab->previous != nullptr ? slab->previous->next : with_blocks_) = slab->next;
    if (slab->next != nullptr) slab->next->previous = slab->previous;
  }

  os::Mutex mutex_;
  Slab* with_blocks_ = nullptr;
};

constinit Immortal<std::array<SizeClass, kSizeClasses>> size_classes;

FreeBlock* link_blocks(char* memory, std::size_t count, std::size_t block_size) noexcept {
  FreeBlock* list = nullptr;
  while (count-- > 0) list = new (memory + count * block_size) FreeBlock{list};
  return list;
}

void spill(FreeList& list, std::size_t size_class) noexcept {
  const std::size_t block_size = block_size_of(size_class);
  if (list.first != nullptr) size_classes.value[size_class].give(list.first, block_size);
  list = {nullptr, static_cast<std::ptrdiff_t>(kBytesKeptByThread / block_size)};
}

// A thread that has only made or destroyed a map has no record yet.
FreeList& own_list(std::size_t size_class) {
  NativeThread* self = thread_record();
  return (self != nullptr ? *self : attach_thread()).free_lists[size_class];
}

// With the pool off, a block is as aligned as it would have been in a slab.
std::align_val_t alignment_of_block(std::size_t block_size) noexcept {
  return std::align_val_t{std::min(block_size & -block_size, kCacheLine)};
}

enum class Source : std::uint8_t { heap, slabs, own_mapping };

std::size_t slabs_for(std::size_t bytes) noexcept { return (bytes + kSlab - 1) / kSlab; }

Source source_for(std::size_t bytes, std::size_t alignment) noexcept {
  if (!pool_is_on() || alignment > kSlab) return Source::heap;
  if (bytes > kMostSlabsAtOnce * kSlab) return Source::own_mapping;
  const bool fills_its_slabs = 3 * bytes >= 2 * slabs_for(bytes) * kSlab;  // to two thirds
  return fills_its_slabs ? Source::slabs : Source::heap;
}

}  // namespace

void* refill_and_take(std::size_t size_class) {
  const std::size_t block_size = block_size_of(size_class);
  if (!pool_is_on()) return operator new(block_size, alignment_of_block(block_size));

  FreeList& list = own_list(size_class);
  const Supply supply = size_classes.value[size_class].take(block_size);
  FreeBlock* block =
      supply.list != nullptr ? supply.list : link_blocks(supply.fresh, supply.count, block_size);
  list = {block->next,
          static_cast<std::ptrdiff_t>(kBytesKeptByThread / block_size - (supply.count - 1))};
  return block;
}

void spill_and_give(std::size_t size_class, void* block) noexcept {
  const std::size_t block_size = block_size_of(size_class);
  if (!pool_is_on()) {
    operator delete(block, alignment_of_block(block_size));
    return;
  }
  try {
    FreeList& list = own_list(size_class);
    list.first = new (block) FreeBlock{list.first};
    spill(list, size_class);
  } catch (const std::bad_alloc&) {  // no memory for a record, and freeing must not fail
    size_classes.value[size_class].give(new (block) FreeBlock{nullptr}, block_size);
  }
}

void each_pool_mutex(MutexAction action) noexcept {
  for (SizeClass& size_class : size_classes.value) action(size_class.mutex());
}

void spill_all(FreeLists& lists) noexcept {
  if (!pool_is_on()) return;
  for (std::size_t size_class = 0; size_class < kSizeClasses; ++size_class) {
    spill(lists[size_class], size_class);
  }
}

void* allocate_large(std::size_t bytes, std::size_t alignment, bool zeroed) {
  const Source source = source_for(bytes, alignment);
  if (source == Source::own_mapping) return map_pages(bytes);
  void* memory = source == Source::slabs ? take_slabs(slabs_for(bytes)) :
                                         operator new (bytes, std::align_val_t{alignment});
  return zeroed ? std::memset(memory, 0, bytes) : memory;
}

void free_large(void* memory, std::size_t bytes, std::size_t alignment) noexcept {
  switch (source_for(bytes, alignment)) {
    case Source::heap:
      operator delete (memory, std::align_val_t{alignment});
      break;
    case Source::slabs:
      give_slabs(memory, slabs_for(bytes));
      break;
    case Source::own_mapping:
      unmap_pages(memory, bytes);
      break;
  }
}

}  // namespace chm::detail
