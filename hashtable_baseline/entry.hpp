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

// What a call has taken out of the table. Declared before the lock, it is destroyed after the
// unlock.
template <class P, class K, class V>
class Leftovers {
  using Word = typename Values<P, V>::Word;

 public:
  Leftovers() = default;
  Leftovers(const Leftovers&) = delete;
  Leftovers& operator=(const Leftovers&) = delete;
  CHM_HOT ~Leftovers() {
    destroy_chain(entries_);
    if (value_ != Word{}) Values<P, V>::destroy(value_);
  }

  void add_entry(Entry<P, K, V>* entry) noexcept {
    entry->next = entries_;
    entries_ = entry;
  }

  // A call overwrites at most one value.
  void add_value(Word value) noexcept { value_ = value; }

 private:
  Entry<P, K, V>* entries_ = nullptr;
  Word value_{};
};

}  // namespace chm::detail::hashtable
