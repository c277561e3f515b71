// The constructors' arguments, checked, and Java's arithmetic on them.
#pragma once

#include <algorithm>
#include <bit>
#include <chm/detail/platform/fail.hpp>
#include <cstddef>
#include <limits>
#include <stdexcept>
#include <string>

namespace chm::detail {

// Java: MAXIMUM_CAPACITY, the largest power of two that an int holds.
inline constexpr std::size_t kMaximumCapacity = std::size_t{1} << 30;
inline constexpr double kDefaultLoadFactor = 0.75;

// Java would clamp, and then run out of memory on an 8 GiB table. Here that table would be
// granted as address space, so say no at once.
inline std::size_t checked_entries(std::size_t entries) {
  if (entries > kMaximumCapacity) {
    fail<std::length_error>("chm: room for " + std::to_string(entries) +
                            " entries was asked for; the limit is 2^30");
  }
  return entries;
}

inline std::size_t checked_capacity(std::ptrdiff_t capacity) {
  if (capacity < 0) {
    fail<std::invalid_argument>("chm: the capacity is negative: " + std::to_string(capacity));
  }
  return checked_entries(static_cast<std::size_t>(capacity));
}

// Java's is a float, and sizes are rounded as floats round.
inline float checked_load_factor(double load_factor) {
  if (!(load_factor > 0)) {  // NaN fails every comparison
    fail<std::invalid_argument>("chm: the load factor is not above zero: " +
                                std::to_string(load_factor));
  }
  return static_cast<float>(std::clamp<double>(load_factor, std::numeric_limits<float>::min(),
                                               std::numeric_limits<float>::max()));
}

inline std::size_t checked_concurrency_level(std::ptrdiff_t level) {
  if (level < 1) {
    fail<std::invalid_argument>("chm: the concurrency level is below one: " +
                                std::to_string(level));
  }
  return static_cast<std::size_t>(level);
}

// Java: tableSizeFor. The least power of two that is not below `wanted`.
constexpr std::size_t table_size_for(std::size_t wanted) {
  return std::bit_ceil(std::min(wanted, kMaximumCapacity));
}

// Java's cast to int, which saturates where C++'s is undefined.
constexpr std::size_t truncate_to_int(double number) {
  return static_cast<std::size_t>(std::min<double>(number, std::numeric_limits<int>::max()));
}

constexpr std::size_t threshold_for(std::size_t bins, float load_factor) {
  return truncate_to_int(static_cast<float>(bins) * load_factor);
}

}  // namespace chm::detail
