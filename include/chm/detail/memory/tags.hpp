// Tags: not Java's, and no part of the algorithm. Bin (binlocked/table.hpp) keeps them to itself.
//
// An x86-64 pointer leaves its top 16 bits unused. A hash picks one of them, and a bin's pointer
// has that bit set if no key in its list has such a hash. Most lookups of an absent key then end
// at the bin: they load no node, and have one branch to mispredict and not three.
//
// A clear bit promises nothing, so a plain pointer is always right. Trees and the special nodes
// get one, and so does every bin under a policy that has no bits to spare.
#pragma once

#include <chm/detail/platform/compiler.hpp>
#include <cstdint>

namespace chm::detail {

template <class P>
concept TagsBins = P::kPointersHaveSpareBits;

template <class Node>
class Tagged {
 public:
  explicit Tagged(Node* word) noexcept : bits_(reinterpret_cast<std::uintptr_t>(word)) {}

  // Rules out every hash. The list is not empty.
  static Tagged for_list(Node* first) noexcept { return Tagged(Tagged(first).bits_ | kTags); }

  Tagged admitting(std::int32_t hash) const noexcept { return Tagged(bits_ & ~tag_of(hash)); }

  // Null has no bit set, but one less than null has all, and that leaves any other's tags alone.
  bool rules_out(std::int32_t hash) const noexcept { return ((bits_ - 1) & tag_of(hash)) != 0; }

  bool admits_more_than(int tags) const noexcept {
    std::uint64_t admitted = ~(bits_ - 1) & kTags;
    for (; tags > 0; --tags) admitted &= admitted - 1;
    return admitted != 0;
  }

  Node* word() const noexcept { return reinterpret_cast<Node*>(bits_); }
  Node* node() const noexcept { return Tagged(bits_ & ~kTags).word(); }

 private:
  static constexpr int kFirstTag = 48;
  static constexpr std::uint64_t kTags = ~std::uint64_t{0} << kFirstTag;

  explicit Tagged(std::uint64_t bits) noexcept : bits_(bits) {}

  // By the top four of a hash's 31 bits, as its bin goes by the lowest.
  static std::uint64_t tag_of(std::int32_t hash) noexcept {
    return std::uint64_t{1} << kFirstTag << (hash >> 27);
  }

  std::uint64_t bits_;
};

}  // namespace chm::detail
