// A crowded bin of the JDK 8 HashMap exhibit. Its nodes are in a red-black tree and on a `next`
// list at once.
//
// Java keeps no object for the tree: it moves the root to the front of the list and puts that in
// the bin. So the order of a tree's list differs from Java's.
#pragma once

#include <chm/detail/tree/red_black_tree.hpp>
#include <chm/detail/tree/tree_order.hpp>
#include <cstdint>
#include <functional>
#include <optional>

#include "hashmap_parts.hpp"

namespace chm::detail::exhibit {

// Java: TreeNode. Only these have a `prev`; an ordinary chain is singly linked.
template <class P, class K, class V>
struct TreeNode : Node<P, K, V>, TreeLinks<P, TreeNode<P, K, V>> {
  using Node<P, K, V>::Node;

  typename P::template Plain<Node<P, K, V>*> prev{nullptr};
};

template <class P, class K, class V>
class Tree : public Head {
  using Node = exhibit::Node<P, K, V>;
  using TreeNode = exhibit::TreeNode<P, K, V>;

 public:
  Tree() { is_tree = true; }

  Node* first() const { return first_; }

  // Java: getTreeNode
  TreeNode* find(const std::optional<K>& key, std::int32_t hash) const {
    return find_tree_node<P>(tree_.root(), hash, key, std::equal_to<>());
  }

  // Java: putTreeVal, for a key that is not here.
  void put_tree_val(TreeNode* node) {
    Node* last = last_;
    node->prev = last;
    (last == nullptr ? first_ : last->next) = node;
    last_ = node;
    tree_.link(node, place_for<std::equal_to<>>(tree_, node));
    tree_.balance_insertion(node);
  }

  // Whether a removal should turn the bin back into a list. It goes by shape, not by count.
  bool is_too_small() const {
    const TreeNode* root = tree_.root();
    return root == nullptr || root->right() == nullptr || root->left() == nullptr ||
           root->left()->left() == nullptr;
  }

  // Java: removeTreeNode
  void remove_tree_node(TreeNode* node) {
    Node* before = node->prev;
    Node* after = node->next;
    (before == nullptr ? first_ : before->next) = after;
    (after == nullptr ? last_ : static_cast<TreeNode*>(after)->prev) = before;
    tree_.erase(node);
  }

 private:
  template <class>
  friend struct detail::Inspector;

  typename P::template Plain<Node*> first_{nullptr};
  typename P::template Plain<Node*> last_{nullptr};
  RedBlackTree<P, TreeNode> tree_;
};

}  // namespace chm::detail::exhibit
