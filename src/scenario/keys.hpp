// A scenario's keys and values. The engine checks each use of one.
#pragma once

#include <cstdint>

#include "explorer/explored.hpp"

namespace chmlab::explorer {

struct KeyBits {
  std::uint32_t index;  // in Scenario::keys
  std::uint32_t hash;
};

}  // namespace chmlab::explorer

namespace chm::detail::explored {
template <>
inline constexpr Shape kShapeOf<chmlab::explorer::KeyBits> = Shape::key;
}  // namespace chm::detail::explored

namespace chmlab::explorer {

// A scenario's key. Comparing, hashing and copying it are reads that the engine checks.
class Key {
 public:
  explicit Key(KeyBits bits) noexcept : bits_(bits) {}

  KeyBits read() const noexcept { return bits_; }
  KeyBits peek() const noexcept { return bits_.peek(); }

  friend bool operator==(const Key& a, const Key& b) noexcept {
    const std::uint32_t first = a.read().index;  // in this order with every compiler
    return first == b.read().index;
  }
  friend bool operator<(const Key& a, const Key& b) noexcept {
    const std::uint32_t first = a.read().index;
    return first < b.read().index;
  }

 private:
  Plain<KeyBits> bits_;
};

struct KeyHash {
  std::uint64_t operator()(const Key& key) const noexcept { return key.read().hash; }
};

// A value that the maps keep in the node.
using InlineValue = std::int64_t;

// A value that they must keep in a box, because copying it is not trivial.
class BoxedValue {
 public:
  explicit BoxedValue(std::int64_t number) noexcept : number_(number) {}

  explicit operator std::int64_t() const noexcept { return number_; }
  std::int64_t peek() const noexcept { return number_.peek(); }

  friend bool operator==(const BoxedValue& a, const BoxedValue& b) noexcept {
    const std::int64_t first = a.number_;
    return first == b.number_;
  }

 private:
  Plain<std::int64_t> number_;
};

}  // namespace chmlab::explorer
