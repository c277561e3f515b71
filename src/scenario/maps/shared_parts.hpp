// Audits and labels for the parts that several maps are built from.
#pragma once

#include <chm/detail/memory/values.hpp>
#include <chm/detail/platform/word_lock.hpp>
#include <chm/detail/reclamation/bags.hpp>
#include <chm/detail/tree/red_black_tree.hpp>
#include <string>

#include "scenario/maps/bound_map.hpp"

namespace chmlab::explorer {

struct SharedPartsTag;
using SharedParts = chm::detail::Inspector<SharedPartsTag>;

template <class Table>
void label_array(const Block& block, Labels& labels, const char* object, const char* element) {
  if (Table* table = block_as<Table>(block)) {
    // Not length(): the block may be new, and not yet constructed.
    const std::size_t stride = sizeof(*table->begin());
    labels.object(object);
    labels.array(table->begin(), stride, (block.bytes - sizeof(Table)) / stride, element);
  }
}

}  // namespace chmlab::explorer

template <>
struct chm::detail::Inspector<chmlab::explorer::SharedPartsTag> {
  using Audit = chmlab::explorer::Audit;
  using Block = chmlab::explorer::Block;
  using Labels = chmlab::explorer::Labels;
  using P = chmlab::explorer::Explored;

  static bool is_free(const WordLock<P>& lock) { return lock.word_.peek() == WordLock<P>::kFree; }

  static void label_lock(const WordLock<P>& lock, Labels& labels) {
    labels.field(&lock.word_, "the lock", [](std::uint64_t word) -> std::string {
      if (word == WordLock<P>::kFree) return "free";
      return word == WordLock<P>::kHeld ? "held" : "held, with sleepers";
    });
  }

  template <class Word>
  static void reach_value([[maybe_unused]] Word word, [[maybe_unused]] Audit& audit) {
    if constexpr (std::is_pointer_v<Word>) audit.reach(word);
  }

  static void label_garbage(const Bags<P>& garbage, Labels& labels) {
    labels.array(garbage.bags_.data(), sizeof(garbage.bags_[0]), garbage.bags_.size(), "bag list");
    labels.field(&garbage.sealed_, "the sealed garbage");
  }

  static void label_garbage(const Block& block, Labels& labels) {
    if (const auto* bag = chmlab::explorer::block_as<Bags<P>::Bag>(block)) {
      labels.object("bag");
      labels.field(&bag->open, "the open batch");
    }
    if (*block.type == typeid(Bags<P>::Batch)) labels.object("batch");
  }

  template <class Node>
  static void label_links(const TreeLinks<P, Node>& links, Labels& labels) {
    labels.field(&links.children_[0], "left");
    labels.field(&links.children_[1], "right");
    labels.field(&links.parent, "parent");
    labels.field(&links.red, "the colour",
                 [](std::uint64_t red) -> std::string { return red != 0 ? "red" : "black"; });
  }

  template <class Node>
  static void label_root(const RedBlackTree<P, Node>& tree, Labels& labels) {
    labels.field(&tree.root_, "root");
  }

  // Checks that a tree is red-black and in order, and has just the nodes of the bin's list, which
  // the caller has walked. `key_of` gives a node's key.
  template <class Node, class OnList, class KeyOf>
  static void audit_tree(const RedBlackTree<P, Node>& tree, std::size_t list_length, OnList on_list,
                         KeyOf key_of, Audit& audit) {
    std::size_t nodes = 0;
    const Node* last = nullptr;
    // Gives the black nodes on each path down.
    const auto walk = [&](const auto& self, const Node* node, const Node* parent) -> int {
      if (node == nullptr) return 0;
      audit.require(on_list(node), "is in a tree, but not on the tree's list", node);
      audit.require(++nodes <= list_length, "is reached twice in a tree", node);
      audit.require(node->parent.peek() == parent, "has the wrong parent", node);
      const bool red = node->red.peek();
      audit.require(!red || parent != nullptr, "is a red root", node);
      audit.require(!red || !parent->red.peek(), "is red, and so is its parent", node);

      const int left = self(self, node->left(), node);
      const bool in_order = last == nullptr || last->hash < node->hash ||
                            (last->hash == node->hash && key_of(last) < key_of(node));
      audit.require(in_order, "is out of order in its tree", node);
      last = node;
      audit.require(self(self, node->right(), node) == left,
                    "has more black nodes on one side than on the other", node);
      return left + (red ? 0 : 1);
    };
    walk(walk, tree.root(), nullptr);
    audit.require(nodes == list_length, "a tree lacks a node that is on its list");
  }
};
