// An exhibit: java.util.HashMap as it is from JDK 8, with no synchronisation.
//
// It is correct on one thread. A resize keeps each chain's order, which ends JDK 7's cycle, but
// does not make it safe: `chmlab explore hashmap8-lost-update` finds two puts that both see one
// bin empty, so that the second stores over the first.
#pragma once

#include <array>
#include <chm/detail/calls/sizing.hpp>
#include <chm/detail/platform/platform.hpp>
#include <chm/hash.hpp>
#include <chm/layout.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "hashmap8_tree.hpp"
#include "hashmap_parts.hpp"

namespace chm::detail::exhibit {

// Java: hash
constexpr std::int32_t spread8(std::uint32_t hash) {
  return static_cast<std::int32_t>(hash ^ (hash >> 16));
}

template <class K, class V, class Hash = JavaHash, class P = Native>
class HashMap8 {
  template <class T>
  using Plain = typename P::template Plain<T>;
  using Node = exhibit::Node<P, K, V>;
  using TreeNode = exhibit::TreeNode<P, K, V>;
  using Tree = exhibit::Tree<P, K, V>;
  using Table = exhibit::Table<P, Head>;
  using Bin = Plain<Head*>;

 public:
  using Key = std::optional<K>;

  // No table is made until the first put. Until then the threshold holds its length.
  explicit HashMap8(std::ptrdiff_t capacity = kDefaultCapacity,
                    double load_factor = kDefaultLoadFactor)
      : load_factor_(checked_load_factor(load_factor)),
        threshold_(table_size_for(checked_capacity(capacity))) {}

  std::optional<V> get(const Key& key) const {
    const Node* node = get_node(key);
    if (node == nullptr) return std::nullopt;
    return V(node->value);
  }

  bool contains_key(const Key& key) const { return get_node(key) != nullptr; }

  std::optional<V> put(const Key& key, const V& value) { return put_val(hash_of(key), key, value); }

  std::optional<V> remove(const Key& key) {
    const Node* node = remove_node(hash_of(key), key);
    if (node == nullptr) return std::nullopt;
    size_ = size_ - 1;
    return V(node->value);
  }

  std::size_t size() const { return size_; }
  bool empty() const { return size() == 0; }

  void clear() {
    Table* bins = table();
    if (bins == nullptr) return;
    size_ = 0;
    for (Bin& bin : *bins) bin = nullptr;
  }

  Layout<Key> layout() const {
    Layout<Key> layout;
    auto& bins = layout.tables.emplace_back().bins;
    if (table() == nullptr) return layout;
    for (Head* head : *table()) {
      auto& bin = bins.emplace_back();
      bin.tree = head != nullptr && head->is_tree;
      for (const Node* node = first(head); node != nullptr; node = node->next) {
        bin.keys.push_back(node->key);
      }
    }
    return layout;
  }

 private:
  template <class>
  friend struct detail::Inspector;

  static constexpr std::size_t kDefaultCapacity = 16;
  static constexpr std::size_t kTreeifyThreshold = 8;     // Java: TREEIFY_THRESHOLD
  static constexpr std::size_t kUntreeifyThreshold = 6;   // Java: UNTREEIFY_THRESHOLD
  static constexpr std::size_t kMinTreeifyCapacity = 64;  // Java: MIN_TREEIFY_CAPACITY

  // A chain that grows at its tail.
  struct List {
    void append(Node* node) {
      if (tail == nullptr) {
        head = node;
      } else {
        tail->next = node;
      }
      tail = node;
      ++length;
    }

    Node* head = nullptr;
    Node* tail = nullptr;
    std::size_t length = 0;
  };

  // The null key goes in bin 0.
  static std::int32_t hash_of(const Key& key) { return key ? spread8(fold(Hash()(*key))) : 0; }

  static Node* first(Head* head) {
    if (head != nullptr && head->is_tree) return static_cast<Tree*>(head)->first();
    return static_cast<Node*>(head);
  }

  Table* table() const { return table_; }

  // Java: getNode
  Node* get_node(const Key& key) const {
    const std::int32_t hash = hash_of(key);
    Table* bins = table();
    if (bins == nullptr) return nullptr;
    Head* head = bins->bin_for(hash);
    if (head != nullptr && head->is_tree) return static_cast<Tree*>(head)->find(key, hash);
    Node* node = first(head);
    while (node != nullptr && !node->holds(key, hash)) node = node->next;
    return node;
  }

  // Java: putVal
  std::optional<V> put_val(std::int32_t hash, const Key& key, const V& value) {
    Table* bins = table();
    if (bins == nullptr) bins = resize();
    Bin& bin = bins->bin_for(hash);
    Head* head = bin;
    if (head == nullptr) {
      // Another thread may have filled the bin since the line above. Its node is lost here.
      bin = collector_.template make<Node>(hash, key, value, nullptr);
    } else if (head->is_tree) {
      auto* tree = static_cast<Tree*>(head);
      if (Node* node = tree->find(key, hash)) return node->swap_value(value);
      tree->put_tree_val(collector_.template make<TreeNode>(hash, key, value, nullptr));
    } else {
      Node* tail = nullptr;
      std::size_t bin_count = 0;
      for (Node* node = first(head); node != nullptr; node = node->next, ++bin_count) {
        if (node->holds(key, hash)) return node->swap_value(value);
        tail = node;
      }
      tail->next = collector_.template make<Node>(hash, key, value, nullptr);
      if (bin_count >= kTreeifyThreshold) treeify_bin(bins, bin);
    }
    const std::size_t new_size = size_ + 1;
    size_ = new_size;
    if (new_size > threshold_) resize();
    return std::nullopt;
  }

  // Java: removeNode
  Node* remove_node(std::int32_t hash, const Key& key) {
    Table* bins = table();
    if (bins == nullptr) return nullptr;
    Bin& bin = bins->bin_for(hash);
    Head* head = bin;
    if (head != nullptr && head->is_tree) {
      return remove_from_tree(bin, static_cast<Tree*>(head), hash, key);
    }
    Node* previous = nullptr;
    Node* node = first(head);
    while (node != nullptr && !node->holds(key, hash)) previous = std::exchange(node, node->next);
    if (node == nullptr) return nullptr;
    Node* next = node->next;
    if (previous == nullptr) {
      bin = next;
    } else {
      previous->next = next;
    }
    return node;
  }

  Node* remove_from_tree(Bin& bin, Tree* tree, std::int32_t hash, const Key& key) {
    TreeNode* node = tree->find(key, hash);
    if (node == nullptr) return nullptr;
    const bool too_small = tree->is_too_small();
    tree->remove_tree_node(node);
    if (too_small) bin = untreeify(tree, tree->first());
    return node;
  }

  // Java: resize, which also makes the first table. The new table is in use before it is filled,
  // so a get from another thread can miss a key that was there all along.
  Table* resize() {
    Table* old_table = table();
    const std::size_t old_length = old_table == nullptr ? 0 : old_table->length();
    if (old_length >= kMaximumCapacity) return old_table;
    const std::size_t old_threshold = threshold_;
    const std::size_t length = old_length > 0 ? 2 * old_length : table_size_for(old_threshold);
    threshold_ =
        old_length >= kDefaultCapacity ? 2 * old_threshold : threshold_for(length, load_factor_);
    Table* new_table = collector_.template make_table<Table>(length);
    table_ = new_table;
    if (old_table == nullptr) {
      P::event(Event::table_created, new_table, length);
      return new_table;
    }
    P::event(Event::resize_started, old_table, old_length, length);
    for (std::size_t index = 0; index < old_length; ++index) split(old_table, index, new_table);
    P::event(Event::resize_finished, new_table, length);
    return new_table;
  }

  // One bit of the hash says whether a node stays at its index, or moves up by the old length.
  void split(Table* old_table, std::size_t index, Table* new_table) {
    Head* head = old_table->slot(index);
    if (head == nullptr) return;
    old_table->slot(index) = nullptr;
    const std::size_t old_length = old_table->length();
    std::array<List, 2> halves;  // low and high
    for (Node* node = first(head); node != nullptr; node = node->next) {
      halves[(static_cast<std::size_t>(node->hash) & old_length) == 0 ? 0 : 1].append(node);
    }
    for (std::size_t side = 0; side < halves.size(); ++side) {
      const List& half = halves[side];
      if (half.tail == nullptr) continue;
      half.tail->next = nullptr;
      new_table->slot(index + side * old_length) =
          head->is_tree ? half_of_tree(static_cast<Tree*>(head), half, halves[1 - side])
                        : half.head;
    }
  }

  // Java: TreeNode.split
  Head* half_of_tree(Tree* tree, const List& half, const List& other) {
    if (half.length <= kUntreeifyThreshold) return untreeify(tree, half.head);
    return other.length == 0 ? tree : treeify(half.head);
  }

  // Java: treeifyBin. In a small table, the likelier cause of a long chain is the table.
  void treeify_bin(Table* bins, Bin& bin) {
    if (bins->length() < kMinTreeifyCapacity) {
      P::event(Event::grew_instead_of_tree, bins);
      resize();
    } else {
      bin = treeify(first(bin));
    }
  }

  // Java: treeify
  Tree* treeify(const Node* node) {
    Tree* tree = collector_.template make<Tree>();
    for (; node != nullptr; node = node->next) tree->put_tree_val(replacement<TreeNode>(node));
    P::event(Event::treeified, tree);
    return tree;
  }

  // Java: untreeify
  Node* untreeify(const Tree* tree, const Node* node) {
    List list;
    for (; node != nullptr; node = node->next) list.append(replacement<Node>(node));
    P::event(Event::untreeified, tree);
    return list.head;
  }

  // Java: replacementNode and replacementTreeNode
  template <class NewNode>
  NewNode* replacement(const Node* node) {
    return collector_.template make<NewNode>(node->hash, node->key, V(node->value), nullptr);
  }

  Collector<P> collector_;
  const float load_factor_;
  Plain<Table*> table_{nullptr};
  Plain<std::size_t> threshold_;
  Plain<std::size_t> size_{0};
};

}  // namespace chm::detail::exhibit
