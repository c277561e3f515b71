// The memory that the policy allocates.
//
// Each thread allocates from a region of its own, so its addresses do not depend on the schedule.
// In quarantine nothing is reused within an execution, so a dangling pointer always shows as one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include "explorer/engine/mapping.hpp"
#include "explorer/step.hpp"

namespace chmlab::explorer {

class Heap {
 public:
  Heap(int threads, std::size_t bytes_per_thread, bool quarantine);

  void reset();
  // Null if the thread's region is full. The pointer lasts until the next allocation.
  Block* allocate(int thread, const std::type_info& type, std::size_t bytes, std::size_t alignment,
                  bool zeroed);
  void free(Block& block, int thread);

  [[nodiscard]] std::uintptr_t offset_of(const void* address) const {
    return reinterpret_cast<std::uintptr_t>(address) -
           reinterpret_cast<std::uintptr_t>(memory_.begin());
  }
  [[nodiscard]] bool contains(const void* address) const {
    return offset_of(address) < memory_.size();
  }

  [[nodiscard]] Block* block_at(const void* address) {
    if (!contains(address)) return nullptr;
    // An entry may be left from an earlier execution, so the block has the last word.
    const std::uint32_t number = owners()[offset_of(address) / kGranule];
    if (number >= blocks_.size()) return nullptr;
    Block& block = blocks_[number];
    return offset_of(address) - offset_of(block.address) < block.bytes ? &block : nullptr;
  }

  [[nodiscard]] const std::vector<Block>& blocks() const { return blocks_; }
  [[nodiscard]] std::size_t bytes_allocated() const { return bytes_allocated_; }

 private:
  static constexpr std::size_t kGranule = 16;

  struct Region {
    std::size_t used = 0;
    std::map<std::size_t, std::vector<std::uint32_t>> free_blocks;  // by size
  };

  [[nodiscard]] std::uint32_t* owners() const {
    return reinterpret_cast<std::uint32_t*>(owners_.begin());
  }
  Block* reuse(Region& region, std::size_t bytes, std::size_t alignment);
  Block* carve(int thread, std::size_t bytes, std::size_t alignment);

  std::size_t bytes_per_thread_;
  bool quarantine_;
  Mapping memory_;
  Mapping owners_;  // the block's number for each granule
  std::vector<Region> regions_;
  std::vector<Block> blocks_;
  std::size_t bytes_allocated_ = 0;
};

}  // namespace chmlab::explorer
