// JDK 8's ConcurrentHashMap: one table, with a lock for each bin and none for readers.
//
// The first key goes into a bin by CAS. Later writers lock the bin's head node, so two writers
// meet only if they want the same bin. A long bin becomes a tree (tree_bin.hpp), writers share the
// work of a resize (transfer.hpp), and the count is spread over cells (counter.hpp).
//
// Thread safety: any call from any thread. Calls on one key are atomic; for_each, remove_if and
// clear go bin by bin, and size is an estimate while writers run.
//
// Invariants:
//  1. A key is in the bin that its hash picks or, if that bin is forwarded, in the next table.
//  2. An empty bin changes only by CAS. Any other changes only under the lock of its head, taken
//     and then seen to be the head still.
//  3. A node is complete before one release store makes it reachable, and a node that is unlinked
//     or replaced by a clone keeps its `next`. So a reader can always finish its walk.
//  4. A forwarded bin stays forwarded.
#pragma once

#include <algorithm>
#include <chm/detail/calls/concurrent_map_base.hpp>
#include <chm/detail/calls/sizing.hpp>
#include <chm/detail/calls/upkeep.hpp>
#include <chm/detail/memory/chain.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/platform.hpp>
#include <chm/detail/reclamation/epoch.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <chm/hash.hpp>
#include <chm/layout.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <utility>

#include "bin_write.hpp"
#include "counter.hpp"
#include "key_lock.hpp"
#include "nodes.hpp"
#include "table.hpp"
#include "transfer.hpp"
#include "traversal.hpp"
#include "tree_bin.hpp"

namespace chm {

template <class K, class V, class Hash = chm::Hash<K>, class Eq = std::equal_to<>, class P = Native>
class BinLockedMap
    : public detail::ConcurrentMapBase<BinLockedMap<K, V, Hash, Eq, P>, K, V, Hash, Eq, P> {
  using Base = detail::ConcurrentMapBase<BinLockedMap, K, V, Hash, Eq, P>;
  using typename Base::KeyArg;
  using typename Base::Storage;
  using typename Base::Thread;
  using typename Base::Word;
  using Event = detail::Event;
  using ReadGuard = detail::ReadGuard<P>;
  using WriteGuard = detail::WriteGuard<P>;
  using Bin = detail::binlocked::Bin<P>;
  using Table = detail::binlocked::Table<P>;
  using Node = detail::binlocked::Node<P>;
  using Entry = detail::binlocked::Entry<P, K, V>;
  using TreeBin = detail::binlocked::TreeBin<P, K, V, Eq>;
  using TreeNode = typename TreeBin::TreeNode;
  using Counter = detail::binlocked::Counter<P>;
  using Walk = detail::binlocked::Walk;
  using KeyLock = detail::binlocked::KeyLock<BinLockedMap, P>;

 public:
  // No constructor makes a table. Each only works out the length of the first.
  BinLockedMap() : Base(Hash(), Eq()), resizer_(table_, 0) {}

  explicit BinLockedMap(std::ptrdiff_t capacity)
      : Base(Hash(), Eq()),
        resizer_(table_, detail::binlocked::length_to_hold(detail::checked_capacity(capacity))) {}

  BinLockedMap(std::ptrdiff_t capacity, double load_factor, std::ptrdiff_t concurrency_level = 1,
               Hash hash = Hash(), Eq equal = Eq())
      : Base(std::move(hash), std::move(equal)),
        resizer_(table_, first_length(capacity, load_factor, concurrency_level)) {}

  BinLockedMap(std::initializer_list<std::pair<K, V>> pairs) : BinLockedMap() {
    this->put_all(pairs);
  }

  template <detail::OverPairs Iterator, std::sentinel_for<Iterator> End>
  BinLockedMap(Iterator first, End last) : BinLockedMap() {
    this->put_range(std::move(first), last);
  }

  BinLockedMap(const BinLockedMap& other) requires detail::MayBeCopied<V>
      : BinLockedMap(detail::EmptyLike(), other) {
    this->put_all(other);
  }
  BinLockedMap(BinLockedMap&& other) noexcept(
      std::is_nothrow_copy_constructible_v<Hash>&& std::is_nothrow_copy_constructible_v<Eq>)
      : BinLockedMap(detail::EmptyLike(), other) {
    this->take_contents_of(other);
  }
  BinLockedMap& operator=(BinLockedMap other) noexcept {
    this->swap(other);
    return *this;
  }

  ~BinLockedMap() {
    garbage_.free_everything();
    Table* table = table_.get();
    if (table == nullptr) return;
    detail::binlocked::traverse(table, [](Bin /*bin*/, Node* head) {
      detail::DestroyAtOnce<P> now;
      dispose_of_bin(head, now);
      return Walk::next_bin;
    });
    detail::trim_after_emptying<P>(table->length());
  }

  std::size_t size() const {
    this->enter();
    return static_cast<std::size_t>(std::max<std::int64_t>(counter_.sum_count(), 0));
  }

  bool empty() const { return size() == 0; }

  bool contains_value(const V& value) const requires detail::MayBeCompared<V> {
    const ReadGuard guard(this->enter());
    return any_entry([&](const K&, Word word) -> bool { return Storage::read(word) == value; });
  }

  // Java's clear starts over in the new table when it meets a forwarding node, and so misses the
  // bins that another thread has yet to move. This one goes as a traversal does.
  void clear() {
    WriteGuard guard(garbage_, this->enter());
    std::int64_t removed = 0;
    const detail::AtExit count_them([&] {
      if (removed > 0) counter_.add_count(-removed, /*bin_count=*/0, guard.thread());
      guard.collect_at_end();
    });
    detail::binlocked::traverse(table_.get(), [&](Bin bin, Node* head) {
      const auto locked = bin.lock_if_head_is(head);
      if (!locked) return Walk::same_bin_again;
      const std::size_t entries = detail::chain_length(first_entry(head));
      guard.reserve(entries + 1);
      bin.publish(nullptr);
      dispose_of_bin(head, guard);
      removed += static_cast<std::int64_t>(entries);
      return Walk::next_bin;
    });
  }

  void reserve(std::size_t entries) {
    WriteGuard guard(garbage_, this->enter());
    if (detail::checked_entries(entries) == 0) return;
    while (!resizer_.try_presize(entries, guard)) {
      if (!resizer_.join(table_.get(), guard)) P::yield();
    }
  }

  // After a resize has stalled, this shows the table that it is filling, as it will be.
  Layout<K> layout() const {
    const ReadGuard guard(this->enter());
    Layout<K> layout;
    auto& bins = layout.tables.emplace_back().bins;
    Table* table = table_.get();
    if (table == nullptr) return layout;
    const Table* newest = resizer_.next_table() != nullptr ? resizer_.next_table() : table;
    bins.resize(newest->length());
    detail::binlocked::traverse(table, [&](Bin /*bin*/, Node* head) {
      detail::for_each_node(first_entry(head), nullptr, [&](const Entry* entry) {
        auto& bin = bins[newest->index_for(entry->hash)];
        bin.tree = head->is_tree_bin();
        bin.keys.push_back(entry->key);
      });
      return Walk::next_bin;
    });
    return layout;
  }

 private:
  friend Base;
  friend typename Base::PlainCalls;
  friend typename Base::ComputingCalls;
  friend typename Base::ManyKeyCalls;
  friend KeyLock;
  template <class>
  friend struct detail::Inspector;

  BinLockedMap(detail::EmptyLike /*tag*/, const BinLockedMap& other)
      : Base(other.hash_, other.equal_), resizer_(table_, 0) {}

  void swap_contents(BinLockedMap& other) noexcept {
    resizer_.swap(other.resizer_);
    counter_.swap(other.counter_);
    garbage_.swap(other.garbage_);
  }

  // All that is left of the load factor and the concurrency level.
  static std::size_t first_length(std::ptrdiff_t capacity, double load_factor,
                                  std::ptrdiff_t level) {
    const std::size_t entries =
        std::max(detail::checked_capacity(capacity),
                 detail::checked_entries(detail::checked_concurrency_level(level)));
    const float bins = static_cast<float>(entries) / detail::checked_load_factor(load_factor);
    return detail::table_size_for(detail::truncate_to_int(1.0 + bins));
  }

  // Java: get. It takes no lock and never waits.
  template <class Key, class Use>
  CHM_HOT bool read(const Key& key, Use use) const {
    P::event(Event::lookup);
    const std::int32_t hash = detail::binlocked::spread(this->hash_code(key));
    const ReadGuard guard(P::this_thread());
    Table* table = table_.get();
    Node* head = table == nullptr ? nullptr : table->bin_for(hash).head_for(hash);
    if (head == nullptr) return false;
    const Entry* entry = head->is_entry() ? find_in_list(static_cast<Entry*>(head), key, hash)
                                          : find_past_special_node<Key>(head, key, hash);
    if (entry == nullptr) return false;
    use(entry->value.load());
    return true;
  }

  template <class Key>
  CHM_HOT const Entry* find_in_list(const Entry* entry, const Key& key, std::int32_t hash) const {
    while (entry != nullptr && !entry->holds(key, hash, this->equal())) entry = entry->next();
    return entry;
  }

  // Java: the find methods of ForwardingNode, TreeBin and ReservationNode.
  template <class Key>
  CHM_APART const Entry* find_past_special_node(Node* head, detail::Passed<Key> key,
                                                std::int32_t hash) const {
    while (head != nullptr && head->is_forwarding()) {
      Table* next = detail::binlocked::forwarded_to(head);
      P::event(Event::forwarding_followed, next);
      head = next->bin_for(hash).head();
    }
    if (head != nullptr && head->is_tree_bin()) {
      return static_cast<TreeBin*>(head)->find(key, hash, this->equal());
    }
    return find_in_list(first_entry(head), key, hash);
  }

  // insert's look before it locks. Java's putIfAbsent makes a tree of a list in which it finds its
  // key eighth or later, so such a key is left to put_val.
  CHM_HOT bool holds_already(KeyArg key) const {
    P::event(Event::lookup);
    const std::int32_t hash = detail::binlocked::spread(this->hash_code(key));
    const ReadGuard guard(this->enter());
    Table* table = table_.get();
    Node* head = table == nullptr ? nullptr : table->bin_for(hash).head_for(hash);
    if (head == nullptr) return false;
    if (!head->is_entry()) {
      return find_past_special_node<std::remove_cvref_t<KeyArg>>(head, key, hash) != nullptr;
    }
    int bin_count = 1;
    for (auto* entry = static_cast<Entry*>(head); entry != nullptr; entry = entry->next()) {
      if (entry->holds(key, hash, this->equal())) {
        return bin_count < detail::binlocked::kTreeifyThreshold;
      }
      ++bin_count;
    }
    return false;
  }

  template <class Update>
  CHM_HOT void write(Update& update, Thread& self) {
    WriteGuard guard(garbage_, self);
    put_val(update, detail::binlocked::spread(this->hash_code(update.key)), guard);
  }

  // Java: putVal, and also replaceNode, compute and merge, which have the same shape.
  template <class Update>
  CHM_HOT void put_val(Update& update, std::int32_t hash, WriteGuard& guard) {
    constexpr bool kMayInsert = Update::if_absent != detail::IfAbsent::skip;
    Table* table = table_.get();
    if (table == nullptr) [[unlikely]] {
      if (!kMayInsert) return;
      table = resizer_.init_table(guard);
    }

    detail::binlocked::BinWrite<P, K, V, Eq, Update> work(update, hash, this->equal(), guard);
    for (;;) {
      const Bin bin = table->bin_for(hash);
      Node* head = bin.head();
      if (head == nullptr) {
        if (work.try_empty_bin(bin)) break;
      } else if (head->is_forwarding()) {
        table = resizer_.help_transfer(table, head, guard);
      } else if (work.try_head_without_lock(head)) {
        break;
      } else if (const auto locked = bin.lock_if_head_is(head)) {
        work.in_locked_bin(bin, head);
        break;
      }
    }

    // The write is visible and the lock is free. What follows is upkeep, and cannot throw.
    const auto [added, bin_count] = work.outcome();
    if (kMayInsert && bin_count >= detail::binlocked::kTreeifyThreshold) [[unlikely]] {
      detail::try_upkeep<P>([this, table, hash, &guard] { treeify_bin(table, hash, guard); });
    }
    if (added != 0) add_count(added, bin_count, guard);
  }

  // Java: addCount
  CHM_HOT void add_count(int added, int bin_count, WriteGuard& guard) noexcept {
    const std::int64_t count = counter_.add_count(added, added > 0 ? bin_count : 0, guard.thread());
    if (added < 0 || count == Counter::kNotSummed) return;
    const auto recount = [this] { return counter_.sum_count(); };
    resizer_.grow_if_crowded(count, recount, guard);
  }

  // Java: treeifyBin. The bin was unlocked meanwhile, so anything may have happened to it.
  CHM_APART void treeify_bin(Table* table, std::int32_t hash, WriteGuard& guard) {
    if (table->length() < detail::binlocked::kMinTreeifyCapacity) {
      P::event(Event::grew_instead_of_tree, table);
      resizer_.try_presize(2 * table->length(), guard);
      return;
    }
    const Bin bin = table->bin_for(hash);
    if (Node* head = bin.head(); head != nullptr && head->is_entry()) {
      if (const auto locked = bin.lock_if_head_is(head)) {
        replace_list_with_tree(bin, static_cast<Entry*>(head), guard);
        return;
      }
    }
    P::event(Event::treeify_skipped, table, table->index_for(hash));
  }

  static void replace_list_with_tree(Bin bin, Entry* list, WriteGuard& guard) {
    guard.reserve(detail::chain_length(list));
    detail::binlocked::PrivateList<P, TreeNode> nodes(guard);
    detail::for_each_node(list, nullptr, [&](const Entry* entry) { nodes.append_clone_of(entry); });
    auto* tree = detail::create<P, TreeBin>(nodes);
    bin.publish(tree);
    P::event(Event::treeified, tree);
    detail::for_each_node(list, nullptr, [&guard](Entry* entry) { guard.retire(entry); });
  }

  static Entry* first_entry(Node* head) noexcept {
    return detail::binlocked::list_in<K, V, Eq>(head);
  }

  detail::binlocked::Chains<P, K, V, Eq> chains(detail::Share share) const noexcept {
    return {table_.get(), share};
  }

  CHM_HOT const void* ahead_of(std::uint32_t hash_code, detail::Ahead step) const noexcept {
    Table* table = table_.get();
    if (table == nullptr) return nullptr;
    const std::int32_t hash = detail::binlocked::spread(hash_code);
    if (step == detail::Ahead::bin) return &table->slot(table->index_for(hash));
    Node* head = table->bin_for(hash).head_for(hash);
    if (step == detail::Ahead::first_node || head == nullptr || !head->is_entry()) return head;
    return static_cast<Entry*>(head)->next();
  }

  template <class Test>
  bool any_entry(Test test) const {
    return detail::binlocked::traverse(table_.get(), [&test](Bin /*bin*/, Node* head) {
      for (const Entry* entry = first_entry(head); entry != nullptr; entry = entry->next()) {
        if (test(entry->key, entry->value.load())) return Walk::stop;
      }
      return Walk::next_bin;
    });
  }

  // Retires a whole bin, values and all, to a WriteGuard or to DestroyAtOnce.
  template <class Guard>
  static void dispose_of_bin(Node* head, Guard& guard) noexcept {
    const auto dispose = [&guard](auto* node) { detail::retire_with_value<P, V>(node, guard); };
    if (head->is_entry()) {
      detail::for_each_node(static_cast<Entry*>(head), nullptr, dispose);
      return;
    }
    auto* tree = static_cast<TreeBin*>(head);
    detail::for_each_node(tree->first(), nullptr, dispose);
    guard.retire(tree);
  }

  detail::Garbage<P, K, V, Entry, TreeNode, TreeBin, Node, Table> garbage_;
  alignas(detail::kCacheLine) detail::binlocked::CurrentTable<P> table_;
  detail::binlocked::Resizer<P, K, V, Eq> resizer_;
  Counter counter_;
};

}  // namespace chm
