// A segment's nodes and its table: all that a reader touches, and so all that must be atomic.
#pragma once

#include <atomic>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/memory/prefetch.hpp>
#include <chm/detail/memory/values.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <cstddef>
#include <cstdint>

namespace chm::detail::segmented {

// Java: hash, a variant of the Wang/Jenkins hash. The top bits choose the segment and the bottom
// bits the bin, so both ends must depend on all of the key's hash.
constexpr std::uint32_t spread(std::uint32_t hash) {
  hash += (hash << 15) ^ 0xffffcd7d;
  hash ^= hash >> 10;
  hash += hash << 3;
  hash ^= hash >> 6;
  hash += (hash << 2) + (hash << 14);
  return hash ^ (hash >> 16);
}

// Java: HashEntry
template <class P, class K, class V>
class HashEntry {
 public:
  using Word = typename ValueSlot<P, V>::Word;
  static constexpr RetiredAs kRetiredAs = RetiredAs::entry;

  template <class Key>
  HashEntry(std::uint32_t key_hash, const Key& new_key, Word word = {}, HashEntry* next = nullptr)
      : hash(key_hash), key(new_key), value(word), next_(next) {}

  // [entry-next] Acquire: whoever sees a node sees its key and value.
  // Why acquire: the head vouches for those too, but only this link tells of a removal.
  HashEntry* next() const noexcept { return next_.load(std::memory_order_acquire); }
  // [entry-next] Release: Java's setNext, an "ordered write". A reader may see it at once; what
  // it promises is that earlier writes are seen first.
  // Why release: whoever finds a key gone sees all that its remover had done.
  void set_next(HashEntry* node) noexcept { next_.store(node, std::memory_order_release); }

  const std::uint32_t hash;
  const K key;
  ValueSlot<P, V> value;

 private:
  template <class>
  friend struct detail::Inspector;

  typename P::template Atomic<HashEntry*> next_;
};

// Java: HashEntry[]. Its length is a power of two.
template <class P, class Entry>
struct Table : ArrayOf<P, Table<P, Entry>, typename P::template Atomic<Entry*>> {
  using ArrayOf<P, Table, typename P::template Atomic<Entry*>>::ArrayOf;

  std::size_t index_for(std::uint32_t hash) const noexcept { return hash & (this->length() - 1); }

  // [segment-bin] Acquire: Java's entryAt. Whoever sees a node sees its key and value.
  Entry* entry_at(std::size_t index) noexcept {
    return this->slot(index).load(std::memory_order_acquire);
  }
  // [segment-bin] Release: Java's setEntryAt. The node is complete before it can be reached.
  void set_entry_at(std::size_t index, Entry* node) noexcept {
    this->slot(index).store(node, std::memory_order_release);
  }

  // For a walk up the table or, with a step of -1, down it.
  CHM_HOT void prefetch_ahead_of(std::size_t index, std::ptrdiff_t step = +1) noexcept {
    prefetch_chains_ahead<P>(
        index, step, this->length(), [this](std::size_t at) { return entry_at(at); },
        [](const Entry* first) { return first->next(); });
  }
};

}  // namespace chm::detail::segmented
