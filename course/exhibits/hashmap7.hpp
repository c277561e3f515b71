// An exhibit: java.util.HashMap as it was in early JDK 7, with no synchronisation.
//
// It is correct on one thread. With two, `chmlab explore hashmap7-cycle` finds the famous fault:
// transfer reverses each chain, so a thread that was stopped in the middle of one can link a node
// back to the node that now comes before it. A later get then goes round for ever.
#pragma once

#include <chm/detail/calls/sizing.hpp>
#include <chm/detail/platform/platform.hpp>
#include <chm/hash.hpp>
#include <chm/layout.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "hashmap_parts.hpp"

namespace chm::detail::exhibit {

// Java: hash
constexpr std::int32_t spread7(std::uint32_t hash) {
  hash ^= (hash >> 20) ^ (hash >> 12);
  return static_cast<std::int32_t>(hash ^ (hash >> 7) ^ (hash >> 4));
}

template <class K, class V, class Hash = JavaHash, class P = Native>
class HashMap7 {
  template <class T>
  using Plain = typename P::template Plain<T>;
  using Entry = Node<P, K, V>;
  using Table = exhibit::Table<P, Entry>;

 public:
  using Key = std::optional<K>;

  explicit HashMap7(std::ptrdiff_t capacity = 16, double load_factor = kDefaultLoadFactor)
      : load_factor_(checked_load_factor(load_factor)),
        table_(collector_.template make_table<Table>(table_size_for(checked_capacity(capacity)))),
        threshold_(threshold_for(table()->length(), load_factor_)) {}

  std::optional<V> get(const Key& key) const {
    const Entry* entry = get_entry(key, hash_of(key));
    if (entry == nullptr) return std::nullopt;
    return V(entry->value);
  }

  bool contains_key(const Key& key) const { return get_entry(key, hash_of(key)) != nullptr; }

  std::optional<V> put(const Key& key, const V& value) {
    const std::int32_t hash = hash_of(key);
    if (Entry* entry = get_entry(key, hash)) return entry->swap_value(value);
    add_entry(hash, key, value);
    return std::nullopt;
  }

  // Java: removeEntryForKey
  std::optional<V> remove(const Key& key) {
    const std::int32_t hash = hash_of(key);
    for (Plain<Entry*>* link = &table()->bin_for(hash); Entry* entry = *link; link = &entry->next) {
      if (!entry->holds(key, hash)) continue;
      *link = entry->next;
      size_ = size_ - 1;
      return V(entry->value);
    }
    return std::nullopt;
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size() == 0; }

  void clear() {
    for (Plain<Entry*>& bin : *table()) bin = nullptr;
    size_ = 0;
  }

  Layout<Key> layout() const {
    Layout<Key> layout;
    auto& bins = layout.tables.emplace_back().bins;
    for (const Entry* entry : *table()) {
      auto& keys = bins.emplace_back().keys;
      for (; entry != nullptr; entry = entry->next) keys.push_back(entry->key);
    }
    return layout;
  }

 private:
  template <class>
  friend struct detail::Inspector;

  // The null key goes in bin 0.
  static std::int32_t hash_of(const Key& key) { return key ? spread7(fold(Hash()(*key))) : 0; }

  Table* table() const { return table_; }

  // Java: getEntry. This is the loop that never ends once a chain is a cycle.
  Entry* get_entry(const Key& key, std::int32_t hash) const {
    Entry* entry = table()->bin_for(hash);
    while (entry != nullptr && !entry->holds(key, hash)) entry = entry->next;
    return entry;
  }

  // Java: addEntry. At the head, and then the test for growth, on the size before the insert.
  void add_entry(std::int32_t hash, const Key& key, const V& value) {
    Plain<Entry*>& bin = table()->bin_for(hash);
    Entry* first = bin;
    bin = collector_.template make<Entry>(hash, key, value, first);
    const std::size_t old_size = size_;
    size_ = old_size + 1;
    if (old_size >= threshold_) resize();
  }

  // Java: resize
  void resize() {
    Table* old_table = table();
    if (old_table->length() >= kMaximumCapacity) return;
    Table* new_table = collector_.template make_table<Table>(2 * old_table->length());
    P::event(Event::resize_started, old_table, old_table->length(), new_table->length());
    transfer(old_table, new_table);
    table_ = new_table;
    threshold_ = threshold_for(new_table->length(), load_factor_);
    P::event(Event::resize_finished, new_table, new_table->length());
  }

  // Java: transfer. Each node goes to the head of its new bin, so nodes that stay together end up
  // in the opposite order. Two threads each have a new table, but they share the nodes.
  static void transfer(Table* old_table, Table* new_table) {
    for (Entry* entry : *old_table) {
      while (entry != nullptr) {
        Entry* next = entry->next;
        Plain<Entry*>& bin = new_table->bin_for(entry->hash);
        entry->next = bin;
        bin = entry;
        entry = next;
      }
    }
  }

  Collector<P> collector_;
  const float load_factor_;
  Plain<Table*> table_;
  Plain<std::size_t> threshold_;
  Plain<std::size_t> size_{0};
};

}  // namespace chm::detail::exhibit
