// The range that entries() returns, and the shares into which it splits.
#pragma once

#include <algorithm>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/memory/values.hpp>
#include <chm/detail/platform/fail.hpp>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

namespace chm::detail {

// Some of a map's keys, chosen by the low bits of their hashes, so that no resize moves a key from
// one share to another. In a long table whose length is a power of two, those bits are also the
// low bits of the key's bin, and a walk can skip the bins of other shares.
class Share {
 public:
  Share() = default;  // the whole

  Share(std::size_t part, std::size_t parts) {
    if (part >= parts) {
      fail<std::invalid_argument>("chm: entries(part, parts) needs part < parts, but got " +
                                  std::to_string(part) + " of " + std::to_string(parts));
    }
    const std::size_t each = kPeriod / parts;
    const std::size_t with_one_more = kPeriod % parts;
    first_ = part * each + std::min(part, with_one_more);
    width_ = each + (part < with_one_more ? 1 : 0);
  }

  bool holds(std::size_t hash) const noexcept { return hash % kPeriod - first_ < width_; }

  // How many bins a walk can skip from `index`, which it has not visited, going up or down.
  std::size_t bins_to_skip_up(std::size_t index, std::size_t length) const noexcept {
    return length < kPeriod || holds(index) ? 0 : (first_ - index) % kPeriod;
  }
  std::size_t bins_to_skip_down(std::size_t index, std::size_t length) const noexcept {
    return length < kPeriod || holds(index) ? 0 : (index - (first_ + width_ - 1)) % kPeriod;
  }

 private:
  // Shares are even to one part in this many, and a few of them get long runs of bins.
  static constexpr std::size_t kPeriod = 4096;

  std::size_t first_ = 0;
  std::size_t width_ = kPeriod;
};

// How a walk reads a node. Hashtable's has its own two.
template <class Entry>
CHM_HOT const Entry* next_of(const Entry* entry) noexcept {
  return entry->next();
}
template <class Entry>
CHM_HOT auto word_of(const Entry* entry) noexcept {
  return entry->value.load();
}

// A `Walk` holds its Source, a map, for as long as it lives. Walk::chains(map, share) is a cursor,
// whose next() gives the first node of each chain in turn, and then null.
//
// The walk starts at begin(), on the calling thread. So a range can be made on one thread, and
// handed to another that walks and destroys it.
template <class P, class K, class V, class Walk>
class Entries {
  using Source = typename Walk::Source;
  using Chains = decltype(Walk::chains(std::declval<const Source&>(), Share()));
  using Entry = std::remove_pointer_t<decltype(std::declval<Chains&>().next())>;
  using Storage = Values<P, V>;

 public:
  class iterator {  // NOLINT(readability-identifier-naming): the standard's name
   public:
    using iterator_category = std::input_iterator_tag;
    using difference_type = std::ptrdiff_t;
    // A value that lives in its node may change there, so the element has a copy.
    using value_type = std::pair<const K&, std::conditional_t<Storage::kBoxed, const V&, const V>>;
    using reference = value_type;
    struct pointer {  // NOLINT(readability-identifier-naming): likewise
      const value_type* operator->() const noexcept { return &element; }
      value_type element;
    };

    iterator() = default;
    CHM_HOT iterator(const Source& map, Share share)
        : chains_(Walk::chains(map, share)), share_(share) {
      settle_from(nullptr);
    }

    CHM_HOT reference operator*() const noexcept { return {entry_->key, Storage::read(word_)}; }
    pointer operator->() const noexcept { return {**this}; }

    CHM_HOT iterator& operator++() {
      settle_from(next_of(entry_));
      return *this;
    }
    iterator operator++(int) {
      iterator before = *this;
      ++*this;
      return before;
    }

    bool operator==(const iterator& other) const noexcept { return entry_ == other.entry_; }

   private:
    CHM_HOT void settle_from(const Entry* entry) {
      for (;; entry = next_of(entry)) {
        if (entry == nullptr) entry = chains_.next();
        if (entry == nullptr || share_.holds(static_cast<std::uint32_t>(entry->hash))) break;
      }
      entry_ = entry;
      if (entry != nullptr) word_ = word_of(entry);
    }

    Chains chains_{};
    Share share_;
    const Entry* entry_ = nullptr;
    typename Storage::Word word_{};
  };

  Entries(const Source& map, Share share) noexcept : map_(&map), share_(share) {}

  // Each call starts again from the beginning.
  CHM_HOT iterator begin() const {
    if (walk_ == nullptr) walk_ = make_owned<P, Walk>(*map_);
    return iterator(*map_, share_);
  }
  iterator end() const noexcept { return {}; }

 private:
  const Source* map_;
  Share share_;
  mutable Owned<P, Walk> walk_;
};

}  // namespace chm::detail
