// Hashtable's node. The map's mutex guards it, so nothing in it is atomic.
#pragma once

#include <chm/detail/memory/memory.hpp>
#include <chm/detail/memory/prefetch.hpp>
#include <chm/detail/memory/values.hpp>
#include <cstddef>
#include <cstdint>

namespace chm::detail::hashtable {

// Java: Hashtable.Entry
template <class P, class K, class V>
struct Entry {
  using Word = typename Values<P, V>::Word;

  template <class Key>
  Entry(std::uint32_t key_hash, const Key& new_key, Word word)
      : hash(key_hash), key(new_key), value(word) {}

  decltype(auto) read() const noexcept { return Values<P, V>::read(value); }

  // Returns the old value. If boxing the new one throws, nothing has changed.
  Word swap_value(NewValue<P, V>& replacement) {
    const Word old = value;
    value = replacement.word();
    replacement.handed_over();
    return old;
  }

  const std::uint32_t hash;
  const K key;
  typename P::template Plain<Word> value;
  typename P::template Plain<Entry*> next{nullptr};
};

template <class P, class K, class V>
CHM_HOT void destroy_chain(Entry<P, K, V>* entry) noexcept {
  while (entry != nullptr) {
    Entry<P, K, V>* next = entry->next;
    Values<P, V>::destroy(entry->value);
    destroy<P>(entry);
    entry = next;
  }
}

// For a walk down the table.
template <class P, class Table>
CHM_HOT void prefetch_chains_below(Table* table, std::size_t index) noexcept {
  prefetch_chains_ahead<P>(
      index, -1, table->length(), [table](auto at) { return table->slot(at); },
      [](const auto* first) { return first->next; });
}

// For entries().
template <class P, class K, class V>
CHM_HOT const Entry<P, K, V>* next_of(const Entry<P, K, V>* entry) noexcept {
  return entry->next;
}
template <class P, class K, class V>
CHM_HOT typename Values<P, V>::Word word_of(const Entry<P, K, V>* entry) noexcept {
  return entry->value;
}

// Last bin first, as Java's iterators go. A remainder has nothing to do with a hash's low bits, so
// every share looks at every bin.
template <class P, class Table, class Node>
struct Chains {
  CHM_HOT const Node* next() noexcept {
    while (bins_left > 0) {
      prefetch_chains_below<P>(table, --bins_left);
      if (const Node* first = table->slot(bins_left)) return first;
    }
    return nullptr;
  }

  Table* table;
  std::size_t bins_left;
};

}  // namespace chm::detail::hashtable
