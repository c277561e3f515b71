// The table, its bins, and the lock that a bin borrows from its head node.
#pragma once

#include <atomic>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/memory/prefetch.hpp>
#include <chm/detail/memory/tags.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <cstddef>
#include <cstdint>

#include "nodes.hpp"

namespace chm::detail::binlocked {

// Owns the lock, or is false.
template <class P>
class [[nodiscard]] BinLock {
 public:
  CHM_HOT explicit BinLock(Node<P>* locked_head) noexcept : head_(locked_head) {}
  BinLock(const BinLock&) = delete;
  BinLock& operator=(const BinLock&) = delete;
  CHM_HOT ~BinLock() {
    if (head_ != nullptr) head_->lock.unlock();
  }

  explicit operator bool() const noexcept { return head_ != nullptr; }

 private:
  Node<P>* const head_;
};

// One slot of a table. An empty bin changes only by CAS; any other only under its head's lock.
template <class P>
class Bin {
 public:
  using Slot = typename P::template Atomic<Node<P>*>;

  explicit Bin(Slot& slot) noexcept : slot_(slot) {}

  // Java: tabAt
  CHM_HOT Node<P>* head() const noexcept {
    if constexpr (TagsBins<P>) return Tags(word()).node();
    return word();
  }

  // The same for a reader, which may get null if the bin has no key with this hash.
  CHM_HOT Node<P>* head_for(std::int32_t hash) const noexcept {
    if constexpr (TagsBins<P>) {
      const Tags tags(word());
      return tags.rules_out(hash) ? nullptr : tags.node();
    }
    return word();
  }

  // [bin-head] Release: Java's setTabAt. The node is complete before it can be reached.
  void publish(Node<P>* node) const noexcept { slot_.store(node, std::memory_order_release); }

  // Java: casTabAt. Fails unless the bin is empty.
  CHM_HOT bool try_install(Node<P>* node) const noexcept {
    Node<P>* empty = nullptr;
    // [bin-head] Acquire and release: as publish, and after whatever last emptied the bin.
    // Why acquire: a caller told that its key was absent sees all that the key's remover had done.
    if (slot_.compare_exchange_strong(empty, node, std::memory_order_acq_rel)) return true;
    P::event(Event::cas_failed, &slot_);
    return false;
  }

  // Java: `synchronized (f) { if (tabAt(tab, i) == f)`. While this thread waited, the node may
  // have been removed, moved or put in a tree, and then its lock guards nothing. The node itself
  // is still there to unlock, because this thread has an epoch announced.
  CHM_HOT BinLock<P> lock_if_head_is(Node<P>* node) const noexcept {
    node->lock.lock();
    if (head() != node) [[unlikely]] {
      P::event(Event::head_changed, node);
      node->lock.unlock();
      return BinLock<P>(nullptr);
    }
    return BinLock<P>(node);
  }

  // ---- Tags (tags.hpp). Where there are none, these do nothing.

  // What publish and try_install should be given for a list.
  template <class K, class V>
  CHM_HOT static Node<P>* tagged(Entry<P, K, V>* first) noexcept {
    if constexpr (TagsBins<P>) {
      if (first == nullptr || !P::may_use_spare_bits()) return first;
      Tags tags = Tags::for_list(first);
      for (auto* node = first; node != nullptr; node = node->next()) {
        tags = tags.admitting(node->hash);
      }
      return tags.word();
    }
    return first;
  }

  // A guess, which is seldom wrong.
  CHM_HOT bool seems_longer_than(int nodes) const noexcept {
    if constexpr (TagsBins<P>) return Tags(word()).admits_more_than(nodes);
    return nodes < 2;
  }

  // With the lock held: before a node is linked behind the head, and after one is unlinked.
  CHM_HOT void expect(std::int32_t hash) const noexcept {
    if constexpr (TagsBins<P>) publish(Tags(word()).admitting(hash).word());
  }
  template <class ListNode>
  CHM_HOT void renew_tags() const noexcept {
    if constexpr (TagsBins<P>) publish(tagged(static_cast<ListNode*>(head())));
  }

 private:
  using Tags = Tagged<Node<P>>;

  // [bin-head] Acquire: whoever sees a node sees its key and value.
  Node<P>* word() const noexcept { return slot_.load(std::memory_order_acquire); }

  Slot& slot_;
};

// Java: Node[]. Its length is a power of two, so a mask picks the bin, and doubling sends each
// node to one of just two places.
template <class P>
struct Table : ArrayOf<P, Table<P>, typename Bin<P>::Slot> {
  using ArrayOf<P, Table, typename Bin<P>::Slot>::ArrayOf;

  std::size_t index_for(std::int32_t hash) const noexcept {
    return static_cast<std::uint32_t>(hash) & (this->length() - 1);
  }
  Bin<P> bin_at(std::size_t index) noexcept { return Bin<P>(this->slot(index)); }
  Bin<P> bin_for(std::int32_t hash) noexcept { return bin_at(index_for(hash)); }

  // Every moved bin of the table before this one points here. Being part of this table, the node
  // needs no allocation, and outlives every bin that points to it.
  ForwardingNode<P> forwarding_node{this};
};

// Java: the map's `table` field. It is null until the first insert, and a resize replaces it.
template <class P>
class CurrentTable {
 public:
  // [table] Acquire: whoever sees a table sees its bins filled.
  Table<P>* get() const noexcept { return table_.load(std::memory_order_acquire); }
  // [table] Release: the table is complete before it can be reached.
  void set(Table<P>* table) noexcept { table_.store(table, std::memory_order_release); }

  void swap(CurrentTable& other) noexcept { swap_unshared(table_, other.table_); }

 private:
  template <class>
  friend struct detail::Inspector;

  typename P::template Atomic<Table<P>*> table_{nullptr};
};

// For a walk up the table.
template <class P>
CHM_HOT void prefetch_heads_ahead(Table<P>* table, std::size_t index) noexcept {
  prefetch_head_ahead<P>(index, +2, table->length(),
                         [table](std::size_t at) { return table->bin_at(at).head(); });
}

// For a resize, which goes down the table, and to the end of every list.
template <class K, class V, class P>
CHM_HOT void prefetch_lists_below(Table<P>* table, std::size_t index) noexcept {
  const auto node_after = [table](int nodes) {
    return [table, nodes](std::size_t at) -> const void* {
      const Bin<P> bin = table->bin_at(at);
      const Node<P>* head = bin.seems_longer_than(nodes) ? bin.head() : nullptr;
      if (head == nullptr || !head->is_entry()) return table;
      const auto* second = static_cast<const Entry<P, K, V>*>(head)->next();
      return nodes == 1 || second == nullptr ? second : second->next();
    };
  };
  prefetch_head_ahead<P>(index, -3, table->length(),
                         [table](std::size_t at) { return table->bin_at(at).head(); });
  prefetch_head_ahead<P>(index, -2, table->length(), node_after(1));
  prefetch_head_ahead<P>(index, -1, table->length(), node_after(2));
}

}  // namespace chm::detail::binlocked
