#include "pages.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <mutex>
#include <new>
#include <optional>
#include <utility>

#include "process.hpp"
#include "system/os.hpp"

namespace chm::detail {
namespace {

constexpr std::size_t kSlabsPerPage = kHugePage / kSlab;
constexpr std::size_t kRegionBytes = 16 * kHugePage;
constexpr std::size_t kSlabsPerRegion = kRegionBytes / kSlab;

// Address space that is never given back. The memory behind it is, a huge page at a time.
struct Region {
  bool holds(const char* slab) const noexcept {
    return std::less_equal<>()(base, slab) && std::less<>()(slab, base + kRegionBytes);
  }
  std::size_t index_of(const char* slab) const noexcept {
    return static_cast<std::size_t>(slab - base) / kSlab;
  }

  // First fit, which keeps the slabs in use packed into the lowest pages.
  std::optional<std::size_t> find_free(std::size_t count) const noexcept {
    if (slabs_taken + count > kSlabsPerRegion) return std::nullopt;
    std::size_t run = 0;
    for (std::size_t slab = 0; slab < kSlabsPerRegion; ++slab) {
      run = taken[slab] ? 0 : run + 1;
      if (run == count) return slab + 1 - count;
    }
    return std::nullopt;
  }

  void mark(std::size_t first, std::size_t count, bool is_taken) noexcept {
    std::fill_n(&taken[first], count, is_taken);
    slabs_taken = is_taken ? slabs_taken + count : slabs_taken - count;
  }

  bool page_is_free(std::size_t page) const noexcept {
    const bool* slabs = &taken[page * kSlabsPerPage];
    return std::find(slabs, slabs + kSlabsPerPage, true) == slabs + kSlabsPerPage;
  }

  char* base = nullptr;
  Region* next = nullptr;
  std::size_t slabs_taken = 0;
  std::array<bool, kSlabsPerRegion> taken{};
};

class SlabHeap {
 public:
  void* take(std::size_t count) {
    const std::lock_guard lock(mutex_);
    for (Region** link = &regions_;; link = &(*link)->next) {
      if (*link == nullptr) *link = new_region();
      Region& region = **link;
      if (const std::optional<std::size_t> first = region.find_free(count)) {
        region.mark(*first, count, true);
        return region.base + *first * kSlab;
      }
    }
  }

  void give(char* slabs, std::size_t count) noexcept {
    const std::lock_guard lock(mutex_);
    Region* region = regions_;
    while (!region->holds(slabs)) region = region->next;
    const std::size_t first = region->index_of(slabs);
    region->mark(first, count, false);
    for (std::size_t page = first / kSlabsPerPage; page * kSlabsPerPage < first + count; ++page) {
      if (region->page_is_free(page)) keep_as_spare({region, page});
    }
  }

  os::Mutex& mutex() noexcept { return mutex_; }

 private:
  struct Page {
    Region* region = nullptr;
    std::size_t index = 0;

    char* address() const noexcept { return region->base + index * kHugePage; }
  };

  // A region's description lies just past its slabs.
  Region* new_region() const {
    auto* base = static_cast<char*>(map_pages(kRegionBytes + sizeof(Region)));
    // A program with a few small maps should not pay for a huge page.
    if (regions_ == nullptr) os::ask_for_huge_pages(base, kHugePage, false);
    return new (base + kRegionBytes) Region{.base = base};
  }

  // One free page stays resident, so that a slab which comes and goes does not cost a page fault
  // each time. It is the lowest, as that is the next to be used.
  void keep_as_spare(Page page) noexcept {
    if (spare_.region == nullptr || !spare_.region->page_is_free(spare_.index)) spare_ = page;
    if (page.address() == spare_.address()) return;
    if (page.region == spare_.region && page.index < spare_.index) std::swap(page, spare_);
    os::discard(page.address(), kHugePage);
  }

  os::Mutex mutex_;
  Region* regions_ = nullptr;
  Page spare_;
};

constinit Immortal<SlabHeap> slab_heap;

}  // namespace

void* map_pages(std::size_t bytes) {
  void* memory = bytes <= SIZE_MAX / 2 ? os::map_aligned(bytes, kHugePage) : nullptr;
  if (memory == nullptr) throw std::bad_alloc();
  os::ask_for_huge_pages(memory, bytes, true);
  return memory;
}

void unmap_pages(void* memory, std::size_t bytes) noexcept { os::unmap(memory, bytes); }

void each_page_mutex(MutexAction action) noexcept { action(slab_heap->mutex()); }

void* take_slabs(std::size_t count) { return slab_heap->take(count); }

void give_slabs(void* first, std::size_t count) noexcept {
  slab_heap->give(static_cast<char*>(first), count);
}

}  // namespace chm::detail
