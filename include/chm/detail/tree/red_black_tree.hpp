// Red-black balancing, as in the textbook (Cormen, Leiserson, Rivest and Stein, chapter 13). It
// knows nothing of keys or threads: the caller finds the place, and keeps other threads out.
//
// Invariants, which keep the longest path within twice the shortest:
//  1. The root is black, and a red node has no red child.
//  2. Every path from a node down to a missing child passes the same number of black nodes.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>

namespace chm::detail {

// Each case of the textbook has a mirror image. Naming the side lets one function serve both.
enum class Side : std::uint8_t { left, right };

constexpr Side opposite(Side side) { return side == Side::left ? Side::right : Side::left; }

// A tree's node derives from this. Readers follow only the children, so only those are atomic.
template <class P, class Node>
class TreeLinks {
 public:
  // [tree-child] Acquire: a new leaf may be linked while readers are in the tree.
  Node* child(Side side) const { return children_[index(side)].load(std::memory_order_acquire); }
  // [tree-child] Release: the leaf is complete before it can be reached.
  void set_child(Side side, Node* node) {
    children_[index(side)].store(node, std::memory_order_release);
  }
  Node* left() const { return child(Side::left); }
  Node* right() const { return child(Side::right); }

  typename P::template Plain<Node*> parent{nullptr};
  typename P::template Plain<bool> red{true};

 private:
  template <class>
  friend struct Inspector;

  static std::size_t index(Side side) { return static_cast<std::size_t>(side); }

  std::array<typename P::template Atomic<Node*>, 2> children_{};
};

template <class P, class Node>
class RedBlackTree {
 public:
  // Where a new leaf goes. An empty tree's one place has no parent.
  struct Place {
    Node* parent = nullptr;
    Side side = Side::left;
  };

  // Relaxed: the root changes only while readers are kept out of the tree.
  Node* root() const { return root_.load(std::memory_order_relaxed); }

  // Adds a red leaf. Under a black parent that is all; under a red one it breaks invariant 1,
  // which balance_insertion mends.
  void link(Node* leaf, Place place) {
    leaf->parent = place.parent;
    if (place.parent == nullptr) {
      leaf->red = false;
      set_root(leaf);
    } else {
      place.parent->set_child(place.side, leaf);
    }
  }

  // Java: balanceInsertion
  void balance_insertion(Node* node) {
    while (is_red(node->parent)) {
      Node* parent = node->parent;
      Node* grandparent = parent->parent;
      const Side side = side_of(parent);
      Node* uncle = grandparent->child(opposite(side));
      if (is_red(uncle)) {  // Recolour, which moves the trouble two levels up.
        parent->red = false;
        uncle->red = false;
        grandparent->red = true;
        node = grandparent;
        continue;
      }
      if (side_of(node) != side) {  // Straighten the zig-zag first.
        rotate(parent, side);
        parent = node;
      }
      parent->red = false;
      grandparent->red = true;
      rotate(grandparent, opposite(side));
      break;
    }
    root()->red = false;
  }

  // Nodes are relinked, never copied into one another: a reader may hold any of them.
  void erase(Node* node) {
    Node* left = node->left();
    Node* right = node->right();
    // The node that leaves its position has at most one child, which moves up into it.
    Node* leaving = left != nullptr && right != nullptr ? leftmost(right) : node;
    Node* moves_up = leaving->left() != nullptr ? leaving->left() : leaving->right();
    Node* parent = leaving->parent;
    const bool lost_a_black = !leaving->red;
    transplant(leaving, moves_up);

    if (leaving != node) {  // It is the successor, and takes the node's place and colour.
      adopt(leaving, Side::left, node->left());
      adopt(leaving, Side::right, node->right());
      leaving->red = is_red(node);
      transplant(node, leaving);
      if (parent == node) parent = leaving;
    }
    if (lost_a_black) balance_deletion(moves_up, parent);
  }

 private:
  template <class>
  friend struct Inspector;

  // Java: balanceDeletion. Paths through `node`, which may be null, are one black short.
  void balance_deletion(Node* node, Node* parent) {
    while (parent != nullptr && !is_red(node)) {
      const Side near_side = parent->left() == node ? Side::left : Side::right;
      const Side far_side = opposite(near_side);
      Node* sibling = parent->child(far_side);
      if (is_red(sibling)) {  // Get a black sibling.
        sibling->red = false;
        parent->red = true;
        rotate(parent, near_side);
        sibling = parent->child(far_side);
      }
      if (!is_red(sibling->left()) && !is_red(sibling->right())) {  // Pass the shortage up.
        sibling->red = true;
        node = parent;
        parent = node->parent;
        continue;
      }
      if (!is_red(sibling->child(far_side))) {  // Get a red nephew on the far side.
        sibling->child(near_side)->red = false;
        sibling->red = true;
        rotate(sibling, far_side);
        sibling = parent->child(far_side);
      }
      sibling->red = is_red(parent);
      parent->red = false;
      sibling->child(far_side)->red = false;
      rotate(parent, near_side);
      return;
    }
    if (node != nullptr) node->red = false;
  }

  // Java: rotateLeft and rotateRight. `node` moves down to `side`; its other child takes its
  // place. Halfway through, part of the tree cannot be reached from the root.
  void rotate(Node* node, Side side) {
    Node* riser = node->child(opposite(side));
    adopt(node, opposite(side), riser->child(side));
    transplant(node, riser);
    adopt(riser, side, node);
    P::event(Event::rotated, node);
  }

  // Puts `replacement`, which may be null, where `node` hangs.
  void transplant(Node* node, Node* replacement) {
    Node* parent = node->parent;
    if (parent != nullptr) {
      adopt(parent, side_of(node), replacement);
      return;
    }
    set_root(replacement);
    if (replacement != nullptr) replacement->parent = nullptr;
  }

  static void adopt(Node* parent, Side side, Node* child) {
    parent->set_child(side, child);
    if (child != nullptr) child->parent = parent;
  }

  static Node* leftmost(Node* node) {
    while (Node* left = node->left()) node = left;
    return node;
  }

  static Side side_of(Node* node) {
    return node->parent->left() == node ? Side::left : Side::right;
  }
  static bool is_red(Node* node) { return node != nullptr && node->red; }

  // Relaxed: as in root().
  void set_root(Node* node) { root_.store(node, std::memory_order_relaxed); }

  typename P::template Atomic<Node*> root_{nullptr};
};

}  // namespace chm::detail
