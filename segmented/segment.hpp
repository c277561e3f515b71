// Java: Segment. A small hash table with a lock that only writers take.
//
// Invariants, which let a reader walk a chain while a writer changes it:
//  1. A node is complete before one release store makes it reachable. Its hash and key never
//     change.
//  2. New nodes go at the head, so none appears in the part of a chain that a reader has yet to
//     walk.
//  3. A removed node keeps its `next`, so a reader that stands on it finds the rest of the chain.
//  4. rehash changes no node and no bin of the old table. Readers finish there.
//  5. A change to the chains is followed by a step of mod_count, and then by the new count.
#pragma once

#include <atomic>
#include <chm/detail/calls/sizing.hpp>
#include <chm/detail/calls/update.hpp>
#include <chm/detail/calls/upkeep.hpp>
#include <chm/detail/hashing/equality.hpp>
#include <chm/detail/memory/chain.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <span>
#include <type_traits>

#include "hash_entry.hpp"
#include "reentrant_lock.hpp"

namespace chm::detail::segmented {

template <class P, class K, class V>
class Segment {
  template <class T>
  using Atomic = typename P::template Atomic<T>;

 public:
  using Entry = HashEntry<P, K, V>;
  using Table = segmented::Table<P, Entry>;
  using Lock = ReentrantLock<P>;

  Segment(std::size_t length, float load_factor, std::size_t segments_in_map)
      : table_(Table::create(length).release()),
        load_factor_(load_factor),
        segments_in_map_(segments_in_map),
        threshold_(threshold_for(length, load_factor)) {}
  Segment(const Segment&) = delete;
  Segment& operator=(const Segment&) = delete;

  ~Segment() {
    for_each_chain(table(), [](Entry* first) {
      for_each_node(first, nullptr, destroy_with_value<P, V, Entry>);
    });
    Table::destroy(table());
  }

  // ---- With no lock

  // [segment-table] Acquire: whoever sees a table sees its bins filled.
  Table* table() const noexcept { return table_.load(std::memory_order_acquire); }
  float load_factor() const noexcept { return load_factor_; }
  Lock& lock() noexcept { return lock_; }

  // [segment-count] Acquire: whoever sees a count sees the step of mod_count that came before it.
  // Why acquire: size is to be true at one moment, which weak histories cannot express.
  std::size_t count() const noexcept { return count_.load(std::memory_order_acquire); }
  // [mod-count] Acquire: whoever sees a step sees the change that it stands for.
  // Why acquire: as for count; and contains_value's next pass must see the change.
  std::uint64_t mod_count() const noexcept { return mod_count_.load(std::memory_order_acquire); }

  // Java: the second half of get
  template <class Key, class Eq>
  CHM_HOT Entry* find(const Key& key, std::uint32_t hash, const Eq& equal) const {
    Entry* node = entry_for_hash(hash);
    while (node != nullptr && !holds(node, key, hash, equal)) node = node->next();
    return node;
  }

  template <class Visit>
  static void for_each_chain(Table* table, Visit visit) {
    for (std::size_t index = 0; index < table->length(); ++index) {
      table->prefetch_ahead_of(index);
      if (Entry* first = table->entry_at(index)) visit(first);
    }
  }

  // ---- Writing

  // Java: put, and also remove and replace
  template <class Update, class Eq>
  CHM_HOT void put(Update& update, std::uint32_t hash, const Eq& equal, WriteGuard<P>& guard) {
    constexpr bool kMayInsert = Update::if_absent != IfAbsent::skip;
    Owned<P, Entry> fresh;
    if (!lock_.try_lock()) [[unlikely]] {
      fresh = scan_and_lock_for_put(update.key, hash, equal, /*build_node=*/kMayInsert);
    }
    const std::lock_guard<Lock> held(lock_, std::adopt_lock);

    Entry* previous = nullptr;
    for (Entry* node = entry_for_hash(hash); node != nullptr; node = node->next()) {
      if (holds(node, update.key, hash, equal)) {
        change_entry(previous, node, update, guard);
        return;
      }
      previous = node;
    }
    if constexpr (kMayInsert) {
      if (!update.missing()) return;
      if (fresh == nullptr) fresh = make_owned<P, Entry>(hash, update.key);
      fresh->value.store(update.value.word());
      update.value.handed_over();
      add_entry(fresh.release(), guard);
    }
  }

  // Java: clear. The table keeps its length.
  void clear(WriteGuard<P>& guard) {
    const std::lock_guard<Lock> held(lock_);
    guard.reserve(count());
    Table* bins = table();
    for (std::size_t index = 0; index < bins->length(); ++index) {
      Entry* first = bins->entry_at(index);
      if (first == nullptr) continue;
      bins->set_entry_at(index, nullptr);
      for_each_node(first, nullptr,
                    [&guard](Entry* node) { retire_with_value<P, V>(node, guard); });
    }
    record_change(0);
  }

  void reserve(std::size_t entries, WriteGuard<P>& guard) {
    const std::lock_guard<Lock> held(lock_);
    while (is_too_small_for(entries)) rehash(nullptr, guard);
  }

 private:
  template <class>
  friend struct detail::Inspector;

  template <class Key, class Eq>
  CHM_HOT static bool holds(const Entry* node, const Key& key, std::uint32_t hash,
                            const Eq& equal) {
    P::event(Event::node_probed, node);
    return node->hash == hash && same_key(equal, node->key, key);
  }

  // Java: entryForHash
  CHM_HOT Entry* entry_for_hash(std::uint32_t hash) const noexcept {
    Table* bins = table();
    return bins->entry_at(bins->index_for(hash));
  }

  // Java: scanAndLockForPut; without `build_node`, scanAndLock. Returns with the lock held.
  //
  // The wait is put to use. Walking the chain draws it into this core's cache, and building the
  // node takes an allocation out of the locked section. Nothing learnt here is trusted: the
  // caller searches again, and may throw the node away.
  template <class Key, class Eq>
  CHM_APART Owned<P, Entry> scan_and_lock_for_put(const Key& key, std::uint32_t hash,
                                                  const Eq& equal, bool build_node) {
    P::event(Event::lock_contended, &lock_);
    // On one core the holder cannot run while this thread spins.
    const int max_retries = P::cpu_count() > 1 ? P::limits().max_scan_retries : 1;
    Owned<P, Entry> fresh;
    Entry* first = entry_for_hash(hash);
    Entry* node = first;
    bool scanning = true;
    int retries = 0;

    while (!lock_.try_lock()) {
      P::event(Event::lock_spun, &lock_);
      P::pause();
      if (scanning && node != nullptr && !holds(node, key, hash, equal)) {
        node = node->next();  // one node for each try
      } else if (scanning) {
        if (node == nullptr && build_node && fresh == nullptr) fresh = build_ahead(hash, key);
        scanning = false;
        retries = 0;
      } else if (++retries > max_retries) {
        P::event(Event::scan_gave_up, this);
        lock_.lock();
        break;
      } else if (Entry* head = retries % 2 == 0 ? entry_for_hash(hash) : first; head != first) {
        P::event(Event::scan_restarted, this);
        first = head;
        node = head;
        scanning = true;
      }
    }
    return fresh;
  }

  // A transparent lookup's key may be no way to make a K. Such a call never inserts.
  template <class Key>
  static Owned<P, Entry> build_ahead(std::uint32_t hash, const Key& key) {
    Owned<P, Entry> fresh;
    if constexpr (std::is_constructible_v<K, const Key&>) fresh = make_owned<P, Entry>(hash, key);
    P::event(Event::node_built_ahead, fresh.get());
    return fresh;
  }

  // ---- With the lock held

  template <class Update>
  CHM_HOT void change_entry(Entry* previous, Entry* node, Update& update, WriteGuard<P>& guard) {
    const auto current = node->value.load();
    const Action action = update.found(node->key, current);
    if (action == Action::assign) {
      node->value.overwrite(current, update.value, guard);
      record_change(count());
    } else if (action == Action::remove) {
      remove_entry(previous, node, guard);
    }
  }

  CHM_HOT void add_entry(Entry* node, WriteGuard<P>& guard) noexcept {
    const std::size_t new_count = count() + 1;
    const bool went_in_with_rehash =
        is_too_small_for(new_count) && try_upkeep<P>([&] { rehash(node, guard); });
    if (!went_in_with_rehash) push_front(table(), node);
    record_change(new_count);
  }

  CHM_HOT void remove_entry(Entry* previous, Entry* node, WriteGuard<P>& guard) {
    guard.reserve(1);
    if (previous == nullptr) {
      Table* bins = table();
      bins->set_entry_at(bins->index_for(node->hash), node->next());
    } else {
      previous->set_next(node->next());
    }
    retire_with_value<P, V>(node, guard);
    record_change(count() - 1);
  }

  // Java: rehash. Doubles the table and adds `node`, if there is one. Writers to this segment wait
  // throughout; readers do not. If it throws, the segment is as it was.
  CHM_APART void rehash(Entry* node, WriteGuard<P>& guard) {
    Table* old_table = table();
    const std::size_t old_length = old_table->length();
    typename Table::Owner new_table = Table::create(2 * old_length);
    P::event(Event::resize_started, old_table, old_length, 2 * old_length);
    // Room for the originals or, after a throw, for their clones.
    guard.reserve(count() + 1);
    const auto originals = Array<P, Entry*>::create(count());
    std::size_t cloned = 0;
    AtExit undo([&] { discard_unpublished(old_table, new_table.get(), guard); });

    for_each_chain(old_table, [&](Entry* first) {
      const LastRun<Entry> run = find_last_run(first, old_length);
      new_table->set_entry_at(new_table->index_for(run.first->hash), run.first);
      P::event(Event::run_reused, run.first, run.length);
      // These would need a new `next`, which a reader on the old table must not see.
      for_each_node(first, run.first, [&](Entry* original) {
        push_front(new_table.get(),
                   create<P, Entry>(original->hash, original->key, original->value.load()));
        P::event(Event::node_cloned, original);
        originals->slot(cloned++) = original;
      });
    });
    undo.dismiss();

    if (node != nullptr) push_front(new_table.get(), node);
    threshold_ = threshold_for(2 * old_length, load_factor_);
    publish(new_table.release());
    P::event(Event::resize_finished, table(), 2 * old_length);
    retire_replaced(old_table, std::span(originals->begin(), cloned), guard);
  }

  // Only the cloned nodes went with the old table. Each lastRun lives on in the new one.
  void retire_replaced(Table* old_table, std::span<Entry*> originals,
                       WriteGuard<P>& guard) noexcept {
    for (Entry* original : originals) guard.retire(original);
    guard.retire_table(old_table);
    guard.scale_to(2 * old_table->length() * segments_in_map_);
  }

  template <class Guard = DestroyAtOnce<P>>
  static void discard_unpublished(Table* old_table, Table* new_table, Guard&& guard = {}) noexcept {
    const std::size_t old_length = old_table->length();
    for_each_chain(old_table, [&](Entry* first) {
      const Entry* reused = find_last_run(first, old_length).first;
      const std::size_t index = old_table->index_for(first->hash);
      discard_clones(new_table->entry_at(index), reused, guard);
      discard_clones(new_table->entry_at(index + old_length), reused, guard);
    });
  }

  CHM_HOT static void push_front(Table* bins, Entry* node) noexcept {
    const std::size_t index = bins->index_for(node->hash);
    node->set_next(bins->entry_at(index));
    bins->set_entry_at(index, node);
  }

  CHM_HOT bool is_too_small_for(std::size_t entries) const noexcept {
    return entries > threshold_ && table()->length() < kMaximumCapacity;
  }

  // [segment-table] Release: the table is filled before it can be reached.
  void publish(Table* table) noexcept { table_.store(table, std::memory_order_release); }

  // Invariant 5. The lock keeps other writers out, so neither needs a read-modify-write.
  CHM_HOT void record_change(std::size_t new_count) noexcept {
    // [mod-count] Release: the change comes first.
    // Why release: see mod_count().
    mod_count_.store(mod_count() + 1, std::memory_order_release);
    // [segment-count] Release: the step of mod_count comes first.
    // Why release: see count().
    count_.store(new_count, std::memory_order_release);
  }

  // Readers need only this cache line, and writers seldom touch it.
  Atomic<Table*> table_;
  const float load_factor_;
  const std::size_t segments_in_map_;

  alignas(kCacheLine) Lock lock_;
  Atomic<std::size_t> count_{0};
  Atomic<std::uint64_t> mod_count_{0};
  typename P::template Plain<std::size_t> threshold_;
};

}  // namespace chm::detail::segmented
