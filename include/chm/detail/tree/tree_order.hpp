// The order of keys in a tree bin: by hash, then by `<` where that is known to agree with the
// map's equality. Keys that neither tells apart may lie on either side of each other.
//
// A node here has a `hash`, a `key` and TreeLinks.
#pragma once

#include <chm/detail/hashing/equality.hpp>
#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include <chm/detail/platform/events.hpp>
#include <chm/detail/tree/red_black_tree.hpp>

namespace chm::detail {

// Java: comparableClassFor. With an equality of the user's own, `<` could part two equal keys.
template <class K, class Eq>
concept OrderedKey = std::same_as<Eq, std::equal_to<>> && requires(const K& key) {
  { key < key } -> std::convertible_to<bool>;
};

// The `<` of whatever else a transparent lookup is given need not agree with the keys' own.
template <class K, class Key>
concept OrderedAlike = std::same_as<K, Key> ||
    (std::same_as<K, std::string>&& std::same_as<Key, std::string_view>);

// The side of `node` on which the key belongs, or nothing if they tie.
template <class Eq, class Node, class Key>
std::optional<Side> side_for(const Node* node, std::int32_t hash, const Key& key) {
  if (hash != node->hash) return hash < node->hash ? Side::left : Side::right;
  using K = std::remove_cvref_t<decltype(node->key)>;
  if constexpr (std::is_floating_point_v<K>) {
    // NaN would tie with every number, and so spoil their order. As in Java, it comes last.
    const bool is_nan = key != key;
    if (is_nan != (node->key != node->key)) return is_nan ? Side::right : Side::left;
  }
  if constexpr (OrderedKey<K, Eq> && OrderedAlike<K, Key>) {
    if (std::less<>()(key, node->key)) return Side::left;
    if (std::less<>()(node->key, key)) return Side::right;
  }
  return std::nullopt;
}

// Java: findTreeNode
template <class P, class Node, class Key, class Eq>
Node* find_tree_node(Node* node, std::int32_t hash, const Key& key, const Eq& equal) {
  while (node != nullptr) {
    P::event(Event::node_probed, node);
    if (const std::optional<Side> side = side_for<Eq>(node, hash, key)) {
      node = node->child(*side);
      continue;
    }
    if (same_key(equal, node->key, key)) return node;
    // A tie: rotations may have carried the key to either side.
    if (Node* found = find_tree_node<P>(node->right(), hash, key, equal)) return found;
    node = node->left();
  }
  return nullptr;
}

// Where a node whose key is not in the tree goes. Any rule for ties will do, as lookups search
// both sides (Java: tieBreakOrder). A fixed side gives the same tree on every run.
template <class Eq, class P, class Node>
typename RedBlackTree<P, Node>::Place place_for(const RedBlackTree<P, Node>& tree,
                                                const Node* leaf) {
  typename RedBlackTree<P, Node>::Place place;
  for (Node* node = tree.root(); node != nullptr; node = node->child(place.side)) {
    place = {node, side_for<Eq>(node, leaf->hash, leaf->key).value_or(Side::right)};
  }
  return place;
}

}  // namespace chm::detail
