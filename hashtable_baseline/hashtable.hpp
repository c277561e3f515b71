// java.util.Hashtable: an ordinary chained hash table with one mutex around every call.
//
// It is the baseline. It has the same hash, node pool and lock word as the concurrent maps, so
// whatever it loses to them, it loses for having one lock.
//
// Thread safety: any call from any thread, and every call is atomic, even for_each and clear.
//
// Invariants, whenever the mutex is free:
//  1. Each key is in exactly one node, in bin (hash & 0x7fffffff) mod length.
//  2. count_ is the number of nodes.
//
// No reader walks the table without the mutex, so an unlinked node needs no retiring. It is
// destroyed just after the unlock (leftovers.hpp).
#pragma once

#include <algorithm>
#include <chm/detail/calls/bulk_calls.hpp>
#include <chm/detail/calls/callback.hpp>
#include <chm/detail/calls/sizing.hpp>
#include <chm/detail/calls/upkeep.hpp>
#include <chm/detail/hashing/equality.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/platform.hpp>
#include <chm/detail/platform/word_lock.hpp>
#include <chm/hash.hpp>
#include <chm/layout.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <utility>

#include "entry.hpp"
#include "leftovers.hpp"
#include "monitor.hpp"

namespace chm {

template <class K, class V, class Hash = chm::Hash<K>, class Eq = std::equal_to<>, class P = Native>
class Hashtable : public detail::BulkCalls<Hashtable<K, V, Hash, Eq, P>, K, V, Hash, Eq, P> {
  using Base = detail::BulkCalls<Hashtable, K, V, Hash, Eq, P>;
  using typename Base::KeyArg;
  using typename Base::Storage;
  using typename Base::Thread;
  using Event = detail::Event;
  template <class T>
  using Plain = typename P::template Plain<T>;
  using Entry = detail::hashtable::Entry<P, K, V>;
  using Link = Plain<Entry*>;  // a bin, or a node's `next`
  using Table = detail::Array<P, Link>;
  using Leftovers = detail::hashtable::Leftovers<P, K, V>;
  using Synchronized = detail::hashtable::Synchronized<P>;

 public:
  static constexpr bool kReadersLock = true;

  Hashtable() : Hashtable(kDefaultCapacity) {}

  explicit Hashtable(std::ptrdiff_t capacity, double load_factor = detail::kDefaultLoadFactor,
                     Hash hash = Hash(), Eq equal = Eq())
      : Base(std::move(hash), std::move(equal)),
        load_factor_(detail::checked_load_factor(load_factor)) {
    const std::size_t length = std::max<std::size_t>(detail::checked_capacity(capacity), 1);
    table_ = Table::create(length).release();
    threshold_ = detail::threshold_for(length, load_factor_);
  }

  Hashtable(std::initializer_list<std::pair<K, V>> pairs) : Hashtable() { this->put_all(pairs); }

  template <detail::OverPairs Iterator, std::sentinel_for<Iterator> End>
  Hashtable(Iterator first, End last) : Hashtable() {
    this->put_range(std::move(first), last);
  }

  Hashtable(const Hashtable& other) requires detail::MayBeCopied<V>
      : Hashtable(detail::EmptyLike(), other) {
    this->put_all(other);
  }
  Hashtable(Hashtable&& other) : Hashtable(detail::EmptyLike(), other) {
    this->take_contents_of(other);
  }
  Hashtable& operator=(Hashtable other) noexcept {
    this->swap(other);
    return *this;
  }

  ~Hashtable() {
    postponed_.free_everything();
    for (Entry* first : *table()) detail::hashtable::destroy_chain(first);
    detail::trim_after_emptying<P>(table()->length());
    Table::destroy(table());
  }

  std::size_t size() const {
    const Synchronized lock = synchronize(this->enter());
    return count_;
  }

  bool empty() const { return size() == 0; }

  bool contains_value(const V& value) const requires detail::MayBeCompared<V> {
    const Synchronized lock = synchronize(this->enter());
    return any_entry([&](const Entry& entry) -> bool { return entry.read() == value; });
  }

  template <std::invocable<const K&, const V&> F>
  void for_each(F&& function) const {
    const Synchronized lock = synchronize(this->enter());
    any_entry([&](const Entry& entry) {
      const V& value = entry.read();
      std::invoke(function, entry.key, value);
      return false;
    });
  }

  template <std::predicate<const K&, const V&> Predicate>
  std::size_t remove_if(Predicate&& predicate) {
    Thread& self = this->enter();
    Leftovers leftovers(postponed_, self);
    const Synchronized lock = synchronize(self);
    const std::size_t count_before = count_;
    for (Link& bin : *table()) {
      for (Link* link = &bin; Entry* entry = *link;) {
        const V& value = entry->read();
        if (std::invoke(predicate, entry->key, value)) {
          remove_entry(*link, leftovers);
        } else {
          link = &entry->next;
        }
      }
    }
    return count_before - count_;
  }

  void clear() {
    Thread& self = this->enter();
    Leftovers leftovers(postponed_, self);
    const Synchronized lock = synchronize(self);
    for (Link& bin : *table()) {
      while (bin != nullptr) remove_entry(bin, leftovers);
    }
  }

  void reserve(std::size_t entries) {
    const Synchronized lock = synchronize(this->enter());
    detail::checked_entries(entries);
    std::size_t length = table()->length();
    while (detail::threshold_for(length, load_factor_) < entries && length < kMaximumLength) {
      length = grown(length);
    }
    if (length != table()->length()) rehash(length);
  }

  Layout<K> layout() const {
    Layout<K> layout;
    const Synchronized lock = synchronize(this->enter());
    auto& bins = layout.tables.emplace_back().bins;
    for (const Entry* entry : *table()) {
      auto& keys = bins.emplace_back().keys;
      // A vector that grew would destroy keys under the lock.
      std::size_t length = 0;
      for (const Entry* node = entry; node != nullptr; node = node->next) ++length;
      keys.reserve(length);
      for (; entry != nullptr; entry = entry->next) keys.push_back(entry->key);
    }
    return layout;
  }

  // Only what was removed while its thread held some lock ever waits to be freed.
  std::size_t garbage() const {
    this->enter();
    return postponed_.amount();
  }
  void reclaim() {
    if (!detail::may_hold_a_lock(this->enter())) postponed_.collect();
  }

 private:
  friend Base;
  friend typename Base::PlainCalls;
  friend typename Base::ComputingCalls;
  template <class>
  friend struct detail::Inspector;

  // A prime, as the bin is a remainder. Later lengths are merely odd.
  static constexpr std::ptrdiff_t kDefaultCapacity = 11;
  // Java: MAX_ARRAY_SIZE
  static constexpr std::size_t kMaximumLength = 0x7fffffff - 8;

  struct KeyLock {
    KeyLock(Hashtable& locked, KeyArg /*key*/, Thread& thread)
        : map(locked), self(thread), lock(map.synchronize(self)) {}
    void carry_out(auto& update) { map.write(update, self); }

    Hashtable& map;
    Thread& self;
    const Synchronized lock;
  };

  Hashtable(detail::EmptyLike /*tag*/, const Hashtable& other)
      : Hashtable(kDefaultCapacity, other.load_factor_, other.hash_, other.equal_) {}

  void swap_contents(Hashtable& other) noexcept {
    std::swap(load_factor_, other.load_factor_);
    std::swap(table_, other.table_);
    std::swap(count_, other.count_);
    std::swap(threshold_, other.threshold_);
    postponed_.swap(other.postponed_);
  }

  static std::size_t grown(std::size_t length) { return std::min(2 * length + 1, kMaximumLength); }

  // Java's `%` keeps the sign, so the sign bit is cleared first. There is no spreading.
  static Link& bin_for(Table* table, std::uint32_t hash) {
    return table->slot((hash & 0x7fffffff) % static_cast<std::uint32_t>(table->length()));
  }

  Table* table() const { return table_; }

  CHM_HOT Synchronized synchronize(Thread& self) const {
    return Synchronized(mutex_, self, this->identity());
  }

  CHM_HOT Synchronized hold(Thread& self) const { return synchronize(self); }

  // The link that points to the key's node, or the null one that ends its chain.
  template <class Key>
  CHM_HOT Link& find_link(const Key& key, std::uint32_t hash) const {
    Link* link = &bin_for(table(), hash);
    while (Entry* entry = *link) {
      P::event(Event::node_probed, entry);
      if (entry->hash == hash && detail::same_key(this->equal(), entry->key, key)) break;
      link = &entry->next;
    }
    return *link;
  }

  // Java: get
  template <class Key, class Use>
  CHM_HOT bool read(const Key& key, Use use) const {
    P::event(Event::lookup);
    const std::uint32_t hash = this->hash_code(key);
    const Synchronized lock = synchronize(P::this_thread());
    const Entry* entry = find_link(key, hash);
    if (entry == nullptr) return false;
    use(entry->value);
    return true;
  }

  // Java: put, remove and the rest
  template <class Update>
  CHM_HOT void write(Update& update, Thread& self) {
    const std::uint32_t hash = this->hash_code(update.key);
    Leftovers leftovers(postponed_, self);
    const Synchronized lock = synchronize(self);
    Link& link = find_link(update.key, hash);
    Entry* entry = link;
    if (entry == nullptr) {
      if constexpr (Update::if_absent != detail::IfAbsent::skip) {
        if (update.missing()) add_entry(hash, update.key, update.value);
      }
      return;
    }
    const detail::Action action = update.found(entry->key, entry->value);
    if (action == detail::Action::assign) {
      leftovers.add_value(entry->swap_value(update.value));
    } else if (action == detail::Action::remove) {
      remove_entry(link, leftovers);
    }
  }

  // Java: addEntry
  CHM_HOT void add_entry(std::uint32_t hash, KeyArg key, detail::NewValue<P, V>& value) {
    Entry* entry = detail::create<P, Entry>(hash, key, value.word());
    value.handed_over();
    if (count_ >= threshold_ && table()->length() < kMaximumLength) [[unlikely]] {
      detail::try_upkeep<P>([this] { rehash(grown(table()->length())); });
    }
    push_front(bin_for(table(), hash), entry);
    count_ = count_ + 1;
  }

  CHM_HOT void remove_entry(Link& link, Leftovers& leftovers) {
    Entry* entry = link;
    link = entry->next;
    count_ = count_ - 1;
    leftovers.add_entry(entry);
  }

  // Java: rehash. With nobody else in the table, nodes can simply be relinked. Every other thread
  // waits until the last one has moved.
  CHM_APART void rehash(std::size_t new_length) {
    Table* old_table = table();
    Table* new_table = Table::create(new_length).release();
    P::event(Event::resize_started, old_table, old_table->length(), new_length);
    for (std::size_t index = old_table->length(); index-- > 0;) {
      detail::hashtable::prefetch_chains_below<P>(old_table, index);
      for (Entry* entry = old_table->slot(index); entry != nullptr;) {
        Entry* next = entry->next;
        push_front(bin_for(new_table, entry->hash), entry);
        entry = next;
      }
    }
    table_ = new_table;
    threshold_ = detail::threshold_for(new_length, load_factor_);
    P::event(Event::resize_finished, new_table, new_length);
    Table::destroy(old_table);
  }

  static void push_front(Link& bin, Entry* entry) {
    entry->next = bin;
    bin = entry;
  }

  detail::hashtable::Chains<P, Table, Entry> chains(detail::Share /*share*/) const {
    return {table(), table()->length()};
  }

  template <class Test>
  bool any_entry(Test test) const {
    for (auto all = chains({}); const Entry* entry = all.next();) {
      for (; entry != nullptr; entry = entry->next) {
        if (test(*entry)) return true;
      }
    }
    return false;
  }

  CHM_HOT const void* ahead_of(std::uint32_t hash, detail::Ahead step) const noexcept {
    const Link& bin = bin_for(table(), hash);
    if (step == detail::Ahead::bin) return &bin;
    const Entry* first = bin;
    if (step == detail::Ahead::first_node || first == nullptr) return first;
    return static_cast<const Entry*>(first->next);
  }

  mutable detail::WordLock<P> mutex_;
  float load_factor_;
  Plain<Table*> table_{nullptr};
  Plain<std::size_t> count_{0};
  Plain<std::size_t> threshold_{0};
  detail::Postponed<P, Leftovers> postponed_;
};

}  // namespace chm
