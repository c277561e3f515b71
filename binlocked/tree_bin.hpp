// Java: TreeBin. A crowded bin as a red-black tree, so that even keys with one hash cost O(log n).
//
// The TreeBin holds no key. It is the bin's head, and so its lock, which the root could not be:
// rotations change the root.
//
// Invariants:
//  1. Every node is both in the tree and on the `next` list, except in the middle of a write.
//  2. The list is always fit to walk. The tree is, unless a writer holds the TreeLock.
//  3. Once a TreeBin is no longer the head of any bin, nothing in it changes.
#pragma once

#include <atomic>
#include <chm/detail/memory/chain.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <chm/detail/tree/red_black_tree.hpp>
#include <chm/detail/tree/tree_order.hpp>
#include <cstddef>
#include <cstdint>

#include "nodes.hpp"
#include "private_list.hpp"
#include "tree_lock.hpp"

namespace chm::detail::binlocked {

// Java: TREEIFY_THRESHOLD. With well-spread hashes, under one bin in ten million gets longer.
inline constexpr int kTreeifyThreshold = 8;
// Java: UNTREEIFY_THRESHOLD. Less than 8, so that a bin does not flip to and fro.
inline constexpr std::size_t kUntreeifyThreshold = 6;
// Java: MIN_TREEIFY_CAPACITY. In a smaller table, the likelier cause of a long bin is the table.
inline constexpr std::size_t kMinTreeifyCapacity = 64;

template <class P, class K, class V, class Eq>
class TreeBin : public Node<P> {
 public:
  using TreeNode = binlocked::TreeNode<P, K, V>;
  static constexpr RetiredAs kRetiredAs = RetiredAs::tree_bin;

  // Takes over the nodes, in their order. If a comparison throws, they stay with the list.
  explicit TreeBin(PrivateList<P, TreeNode>& nodes) : Node<P>(kTreeBinHash), first_(nodes.head()) {
    TreeNode* previous = nullptr;
    for (TreeNode* node = nodes.head(); node != nullptr; node = node->next()) {
      node->prev = previous;
      tree_.link(node, place_for<Eq>(tree_, node));
      tree_.balance_insertion(node);
      previous = node;
    }
    nodes.release();
  }

  // [tree-first] Acquire: whoever sees a node sees its key and value.
  TreeNode* first() const noexcept { return first_.load(std::memory_order_acquire); }

  // Java: find. For readers, and it never waits. While a writer has the tree, it takes one step
  // along the list and asks again.
  template <class Key>
  TreeNode* find(const Key& key, std::int32_t key_hash, const Eq& equal) {
    for (TreeNode* node = first(); node != nullptr; node = node->next()) {
      if (tree_lock_.try_enter_as_reader()) {
        const AtExit leave([this] { tree_lock_.leave_as_reader(); });
        return find_in_tree(key, key_hash, equal);
      }
      P::event(Event::tree_read_as_list, node);
      if (node->holds(key, key_hash, equal)) return node;
    }
    return nullptr;
  }

  // ---- With the bin's lock held

  template <class Key>
  TreeNode* find_in_tree(const Key& key, std::int32_t key_hash, const Eq& equal) const {
    return find_tree_node<P>(tree_.root(), key_hash, key, equal);
  }

  // Java: putTreeVal, for a key that is not here. If a comparison throws, nothing has changed.
  void put_tree_val(TreeNode* node) {
    const auto place = place_for<Eq>(tree_, node);
    TreeNode* old_first = first();
    node->set_next(old_first);
    old_first->prev = node;
    set_first(node);
    // One store adds the leaf, and a reader either sees it or not. Only rebalancing can mislead.
    tree_.link(node, place);
    if (place.parent->red) {
      tree_lock_.lock_root();
      tree_.balance_insertion(node);
      tree_lock_.unlock_root();
    }
  }

  // Whether a removal should turn the bin back into a list. It goes by shape, not by count.
  bool is_too_small() const noexcept {
    const TreeNode* root = tree_.root();
    return root == nullptr || root->right() == nullptr || root->left() == nullptr ||
           root->left()->left() == nullptr;
  }

  // Java: removeTreeNode. The node leaves the list under the TreeLock too. Otherwise one reader
  // could miss it on the list, and a later one still find it in the tree.
  void remove_tree_node(TreeNode* node) noexcept {
    tree_lock_.lock_root();
    TreeNode* before = node->prev;
    TreeNode* after = node->next();
    if (before == nullptr) {
      set_first(after);
    } else {
      before->set_next(after);
    }
    if (after != nullptr) after->prev = before;
    tree_.erase(node);
    tree_lock_.unlock_root();
  }

  // For a bin whose entries live on in clones. The caller has reserved for the nodes and one more.
  void retire_with_nodes(WriteGuard<P>& guard, const TreeNode* except = nullptr) noexcept {
    for_each_node(first(), nullptr, [&](TreeNode* node) {
      if (node != except) guard.retire(node);
    });
    guard.retire(this);
  }

 private:
  template <class>
  friend struct detail::Inspector;

  // [tree-first] Release: the node is complete before it can be reached.
  void set_first(TreeNode* node) noexcept { first_.store(node, std::memory_order_release); }

  TreeLock<P> tree_lock_;
  typename P::template Atomic<TreeNode*> first_;
  RedBlackTree<P, TreeNode> tree_;
};

}  // namespace chm::detail::binlocked
