// Asking for memory before it is needed. None of this changes any result.
#pragma once

#include <cstddef>
#include <cstdint>

#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

template <class P>
concept Prefetches = P::kPrefetches;

// The places that a lookup touches, one after another.
enum class Ahead : std::uint8_t { bin, first_node, second_node };

// A walk over a large table would wait for memory at every node, as nodes lie in no order. So it
// asks for the head of a bin this far ahead, which is about one trip to memory.
inline constexpr std::ptrdiff_t kBinsAhead = 20;

// `step` is the walk's direction, or a multiple of it. `head_at(index)` may return null.
template <class P, class HeadAt>
CHM_HOT void prefetch_head_ahead(std::size_t index, std::ptrdiff_t step, std::size_t length,
                                 HeadAt head_at) noexcept {
  if constexpr (Prefetches<P>) {
    // Below zero wraps round to beyond the end.
    const std::size_t ahead = index + static_cast<std::size_t>(kBinsAhead * step);
    if (ahead < length) prefetch(head_at(ahead));
  }
}

// The same twice as far ahead, and the second nodes of the bins whose heads have come.
template <class P, class HeadAt, class NextOf>
CHM_HOT void prefetch_chains_ahead(std::size_t index, std::ptrdiff_t step, std::size_t length,
                                   HeadAt head_at, NextOf next_of) noexcept {
  if constexpr (Prefetches<P>) {
    prefetch_head_ahead<P>(index, 2 * step, length, head_at);
    prefetch_head_ahead<P>(index, step, length, [&](std::size_t at) -> const void* {
      const auto* head = head_at(at);
      return head == nullptr ? nullptr : next_of(head);
    });
  }
}

}  // namespace chm::detail
