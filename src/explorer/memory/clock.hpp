// Vector clocks. A thread's own time moves on whenever it lets others learn of its past.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

namespace chmlab::explorer {

// The most threads in a run with checks, the main one aside.
inline constexpr std::size_t kMaxCheckedThreads = 9;

// For each thread, the latest of its times that happens before now. A multiple of four numbers
// merges in whole vector registers.
using Clock = std::array<std::int32_t, 12>;

// One of the spare numbers is that of the latest seq_cst fence that happens before now.
inline constexpr std::size_t kLastFence = kMaxCheckedThreads;

inline void merge(Clock& into, Clock other) {
  for (std::size_t i = 0; i < into.size(); ++i) into[i] = std::max(into[i], other[i]);
}

}  // namespace chmlab::explorer
