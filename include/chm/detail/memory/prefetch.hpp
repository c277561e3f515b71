// Asking for memory before it is needed. None of this changes any result.
#pragma once

#include <cstddef>

#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

template <class P>
concept Prefetches = P::kPrefetches;

// A walk over a large table would wait for memory at every node, as nodes lie in no order. So it
// asks for the heads of bins well ahead, and for the second nodes of bins whose heads have come.
//
// `step` is the walk's direction. `head_at(index)` and `next_of(head)` may return null.
template <class P, class HeadAt, class NextOf>
CHM_HOT void prefetch_chains_ahead(std::size_t index, std::ptrdiff_t step, std::size_t length,
                                   HeadAt head_at, NextOf next_of) noexcept {
  if constexpr (Prefetches<P>) {
    constexpr std::ptrdiff_t kBinsAhead = 16;  // about one trip to memory
    const std::size_t near = index + static_cast<std::size_t>(kBinsAhead * step);
    const std::size_t far = near + static_cast<std::size_t>(kBinsAhead * step);
    if (near >= length || far >= length) return;  // below zero wraps round to this too
    prefetch(head_at(far));
    if (const auto* head = head_at(near)) prefetch(next_of(head));
  }
}

}  // namespace chm::detail
