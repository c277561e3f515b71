// A key or value that counts its instances, reports each copy, hash and comparison as a Site, and
// aborts if it is used or destroyed after its end.
#pragma once

#include <cstddef>
#include <cstdint>

#include "support/any_map.hpp"

namespace chmtest {

class Tracked {
 public:
  explicit Tracked(Id id = 0, std::uint32_t hash = 0);
  Tracked(const Tracked& other);
  // It may throw, as it does for every type that has only a copy constructor.
  Tracked(Tracked&& other);
  Tracked& operator=(const Tracked& other);
  ~Tracked();

  Id id() const;
  std::uint32_t hash() const;
  bool operator==(const Tracked& other) const;

  static std::ptrdiff_t alive();

 private:
  enum class State : std::uint32_t { whole = 0x600d600d, moved_from, destroyed };

  Id id_;
  std::uint32_t hash_;
  State state_ = State::whole;
};

// The same, with an order.
struct OrderedTracked : Tracked {
  using Tracked::Tracked;
  bool operator<(const OrderedTracked& other) const;
};

// merge and compute_if_absent take another path if a value's move cannot throw.
struct SafelyMoved : Tracked {
  using Tracked::Tracked;
  SafelyMoved(const SafelyMoved&) = default;
  SafelyMoved(SafelyMoved&& other) noexcept : Tracked(other.id()) {}
};

struct TrackedHash {
  std::uint64_t operator()(const Tracked& key) const { return key.hash(); }
};

}  // namespace chmtest
