// The kinds of node that a bin can start with. A key's hash is never negative, so negative hashes
// are free to mark the special kinds, and a search learns of them from a field it reads anyway.
#pragma once

#include <atomic>
#include <chm/detail/hashing/equality.hpp>
#include <chm/detail/memory/values.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/word_lock.hpp>
#include <chm/detail/tree/red_black_tree.hpp>
#include <cstdint>

namespace chm::detail::binlocked {

inline constexpr std::int32_t kForwardingHash = -1;   // Java: MOVED
inline constexpr std::int32_t kTreeBinHash = -2;      // Java: TREEBIN
inline constexpr std::int32_t kReservationHash = -3;  // Java: RESERVED

// Java: spread. A small table looks only at the low bits, so the high ones are folded into them.
// One xor is enough, because trees take care of the collisions that remain.
constexpr std::int32_t spread(std::uint32_t hash) {
  return static_cast<std::int32_t>((hash ^ (hash >> 16)) & 0x7fffffff);
}

// What every kind has. With kReservationHash this is all of Java's ReservationNode: a lock to hold
// in an empty bin.
template <class P>
struct Node {
  static constexpr RetiredAs kRetiredAs = RetiredAs::reservation;

  explicit Node(std::int32_t node_hash) noexcept : hash(node_hash) {}

  bool is_entry() const noexcept { return hash >= 0; }
  bool is_forwarding() const noexcept { return hash == kForwardingHash; }
  bool is_tree_bin() const noexcept { return hash == kTreeBinHash; }

  const std::int32_t hash;
  // The bin's lock, for as long as this node is its head. It fills what would be padding.
  WordLock<P> lock;
};

// Java: Node. With 64-bit keys and values it is 32 bytes.
template <class P, class K, class V>
class Entry : public Node<P> {
 public:
  using Word = typename ValueSlot<P, V>::Word;
  static constexpr RetiredAs kRetiredAs = RetiredAs::entry;

  template <class Key>
  Entry(std::int32_t key_hash, const Key& new_key, Word word = {}, Entry* next = nullptr)
      : Node<P>(key_hash), key(new_key), value(word), next_(next) {}

  template <class Key, class Eq>
  CHM_HOT bool holds(const Key& wanted, std::int32_t wanted_hash, const Eq& equal) const {
    P::event(Event::node_probed, this);
    return this->hash == wanted_hash && same_key(equal, key, wanted);
  }

  // [node-next] Acquire: whoever sees a node sees its key and value.
  Entry* next() const noexcept { return next_.load(std::memory_order_acquire); }
  // [node-next] Release: the node is complete before it can be reached.
  void set_next(Entry* node) noexcept { next_.store(node, std::memory_order_release); }

  const K key;
  ValueSlot<P, V> value;

 private:
  template <class>
  friend struct detail::Inspector;

  typename P::template Atomic<Entry*> next_;
};

// Java: TreeNode. It is in a tree and on a `next` list at once.
template <class P, class K, class V>
struct TreeNode : Entry<P, K, V>, TreeLinks<P, TreeNode<P, K, V>> {
  static constexpr RetiredAs kRetiredAs = RetiredAs::tree_node;
  using Entry<P, K, V>::Entry;

  TreeNode* next() const noexcept { return static_cast<TreeNode*>(Entry<P, K, V>::next()); }

  // The tree finds a node without passing the one before it, which removal needs.
  typename P::template Plain<TreeNode*> prev{nullptr};
};

template <class P>
struct Table;

// Java: ForwardingNode. It heads a bin that a resize has moved, and says where to.
template <class P>
struct ForwardingNode : Node<P> {
  explicit ForwardingNode(Table<P>* table) noexcept : Node<P>(kForwardingHash), next_table(table) {}

  Table<P>* const next_table;
};

template <class P>
Table<P>* forwarded_to(const Node<P>* head) noexcept {
  return static_cast<const ForwardingNode<P>*>(head)->next_table;
}

}  // namespace chm::detail::binlocked
