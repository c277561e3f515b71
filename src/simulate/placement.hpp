// Where the library's own pool would have put each object.
//
// The explorer's heap packs objects of all sizes together, so its nodes would straddle lines, and
// share them with tables. Natively, each thread takes small blocks from a slab for their size,
// which starts a line, and a large object has its lines to itself.
#pragma once

#include <array>
#include <chm/detail/memory/pool.hpp>
#include <cstddef>
#include <vector>

#include "explorer/step.hpp"
#include "simulate/caches.hpp"

namespace chmlab::simulator {

class Placement {
 public:
  // A block keeps its place when it is freed and used again, as its size stays the same.
  LineId line_of(const explorer::Block& block, const void* address) {
    if (block.number >= starts_.size()) starts_.resize(2 * block.number + 1, kNowhere);
    std::size_t& start = starts_[block.number];
    if (start == kNowhere) start = place(block);
    return (start + (static_cast<const std::byte*>(address) - block.address)) / kLine;
  }

 private:
  static constexpr std::size_t kLine = 64;  // as on the machine that the costs were fitted to
  static constexpr std::size_t kNowhere = SIZE_MAX;
  static constexpr std::size_t kBlocksInSlab = 64;

  struct Slab {
    std::size_t next = 0;
    std::size_t end = 0;
  };

  std::size_t place(const explorer::Block& block) {
    if (block.bytes > chm::detail::kLargestBlock) return take_lines(block.bytes);
    const std::size_t size_class = chm::detail::size_class_of(block.bytes);
    const std::size_t size = chm::detail::block_size_of(size_class);
    Slab& slab = slabs_[block.thread][size_class];
    if (slab.next == slab.end) {
      slab.next = take_lines(kBlocksInSlab * size);
      slab.end = slab.next + kBlocksInSlab * size;
    }
    slab.next += size;
    return slab.next - size;
  }

  std::size_t take_lines(std::size_t bytes) {
    const std::size_t start = used_;
    used_ += (bytes + kLine - 1) / kLine * kLine;
    return start;
  }

  std::vector<std::size_t> starts_;  // by the block's number
  // For each core's thread, and the one that fills the map.
  std::array<std::array<Slab, chm::detail::kSizeClasses>, kMostCores + 1> slabs_{};
  std::size_t used_ = 0;
};

}  // namespace chmlab::simulator
