#include <bit>
#include <utility>

#include "binlocked/map.hpp"
#include "scenario/maps/shared_parts.hpp"

namespace chmlab::explorer {

template <class V>
struct BinLockedTag;

namespace {

std::string size_ctl_text(std::uint64_t bits) {
  const auto word = static_cast<std::int32_t>(bits);
  if (word >= 0) return std::to_string(word);
  if (word == -1) return "-1 (making the table)";
  const std::uint64_t length = std::uint64_t{1} << (31 - ((bits >> 16U) & 31U));
  const std::uint64_t low_half = bits & 0xffffU;
  const std::string stage = low_half == 0   ? "stalled"
                            : low_half == 1 ? "last sweep"
                                            : std::to_string(low_half - 1) + " at work";
  return "(resize of " + std::to_string(length) + ", " + stage + ")";
}

std::string tree_lock_text(std::uint64_t bits) {
  if (bits == 0) return "free";
  if ((bits & 1U) != 0) return "writer";
  return std::to_string(bits / 4) + " reading" + ((bits & 2U) != 0 ? ", writer waiting" : "");
}

}  // namespace
}  // namespace chmlab::explorer

using namespace chmlab::explorer;

template <class V>
struct chm::detail::Inspector<BinLockedTag<V>> {
  using Map = ExploredMap<chm::BinLockedMap, V>;
  using Table = typename Map::Table;
  using Node = typename Map::Node;
  using Entry = typename Map::Entry;
  using TreeBin = typename Map::TreeBin;
  using TreeNode = typename Map::TreeNode;
  using Counter = binlocked::Counter<Explored>;
  using SizeCtl = binlocked::SizeCtl;

  static void audit(const Map& map, Audit& audit) {
    Table* table = map.table_.table_.peek();
    Table* next = map.resizer_.next_table_.peek();
    const SizeCtl ctl(map.resizer_.size_ctl_.peek());
    if (table == nullptr) {
      audit.require(ctl.is_at_rest() && next == nullptr, "size_ctl is negative, with no table");
      audit.begin_table(0);
    } else {
      audit.reach(table);
      if (next != nullptr) audit.reach(next);
      // Only a resize that ran out of memory may be left unfinished.
      const std::size_t length = table->length();
      audit.require(
          ctl == (next == nullptr ? SizeCtl::threshold_of(length) : SizeCtl::stalled(length)),
          "size_ctl is not the table's threshold, so the map will not grow as it should");
      audit.begin_table(length);
      for (std::size_t bin = 0; bin < length; ++bin) audit_bin(table, bin, next, audit);
    }
    audit.require(!map.counter_.cells_busy_.peek(), "cells_busy is still set");
    audit.count_is(map.counter_.sum_count());
  }

  static void audit_bin(Table* table, std::size_t bin, Table* next, Audit& audit) {
    Node* head = table->slot(bin).peek();
    if (head == nullptr) return;
    if (next != nullptr && head == &next->forwarding_node) {
      audit_bin(next, bin, nullptr, audit);
      audit_bin(next, bin + table->length(), nullptr, audit);
    } else if (head->is_tree_bin()) {
      audit_tree(table, bin, static_cast<TreeBin*>(head), audit);
    } else {
      audit.require(!head->is_forwarding(), "has a forwarding node, but no resize is running",
                    table);
      audit_list(table, bin, static_cast<Entry*>(head), audit);
    }
  }

  static std::size_t audit_list(Table* table, std::size_t bin, Entry* entry, Audit& audit) {
    std::size_t length = 0;
    for (; entry != nullptr; entry = entry->next_.peek(), ++length) {
      audit.reach(entry);
      audit.require(entry->is_entry(), "is still in a bin", entry);
      audit.require(SharedParts::is_free(entry->lock), "is still locked", entry);
      SharedParts::reach_value(entry->value.word_.peek(), audit);
      const KeyBits key = entry->key.peek();
      audit.require(entry->hash == binlocked::spread(key.hash), "has a hash that is not its key's",
                    entry);
      audit.entry(entry, key, bin, static_cast<std::size_t>(entry->hash) & (table->length() - 1));
    }
    return length;
  }

  static void audit_tree(Table* table, std::size_t bin, TreeBin* tree, Audit& audit) {
    audit.reach(tree);
    audit.require(SharedParts::is_free(tree->lock), "is still locked", tree);
    audit.require(tree->tree_lock_.state_.peek() == 0, "still counts a reader or a writer", tree);
    const std::size_t length = audit_list(table, bin, tree->first(), audit);
    const TreeNode* previous = nullptr;
    for (const TreeNode* node = tree->first(); node != nullptr; node = node->next()) {
      audit.require(node->prev.peek() == std::exchange(previous, node), "has the wrong prev", node);
    }
    const auto on_list = [tree](const TreeNode* wanted) {
      const Entry* entry = tree->first_.peek();
      while (entry != nullptr && entry != wanted) entry = entry->next_.peek();
      return entry != nullptr;
    };
    SharedParts::audit_tree(
        tree->tree_, length, on_list, [](const TreeNode* node) { return node->key.peek().index; },
        audit);
  }

  static void label(const Block& block, Labels& labels) {
    label_array<Table>(block, labels, "table", "bin");
    label_array<typename Counter::Cells>(block, labels, "cells", "slot");
    SharedParts::label_garbage(block, labels);
    if (const Map* map = block_as<Map>(block)) label_map(*map, labels);
    if (const Table* table = block_as<Table>(block)) {
      labels.field(&table->forwarding_node, "the forwarding node");
    }
    if (const auto* cell = block_as<typename Counter::Cell>(block)) {
      labels.object("cell");
      labels.field(&cell->value, "value");
    }
    if (const Node* reservation = block_as<Node>(block)) {
      labels.object("reservation");
      SharedParts::label_lock(reservation->lock, labels);
    }
    if (const Entry* entry = block_as<Entry>(block)) label_entry(*entry, "node", labels);
    if (const TreeNode* node = block_as<TreeNode>(block)) {
      label_entry(*node, "treenode", labels);
      SharedParts::label_links(*node, labels);
      labels.field(&node->prev, "prev");
    }
    if (const TreeBin* tree = block_as<TreeBin>(block)) {
      labels.object("treebin");
      SharedParts::label_lock(tree->lock, labels);
      SharedParts::label_root(tree->tree_, labels);
      labels.field(&tree->tree_lock_, "the tree lock", tree_lock_text);
      labels.field(&tree->first_, "first");
    }
  }

  static void label_map(const Map& map, Labels& labels) {
    SharedParts::label_garbage(map.garbage_, labels);
    labels.field(&map.table_.table_, "table");
    labels.field(&map.resizer_.next_table_, "next_table");
    labels.field(&map.resizer_.size_ctl_, "size_ctl", size_ctl_text);
    labels.field(&map.resizer_.transfer_index_, "transfer_index");
    labels.field(&map.counter_.base_count_, "base_count");
    labels.field(&map.counter_.cells_, "counter_cells");
    labels.field(&map.counter_.cells_busy_, "cells_busy");
  }

  static void label_entry(const Entry& entry, const char* name, Labels& labels) {
    labels.object(name);
    SharedParts::label_lock(entry.lock, labels);
    labels.field(&entry.key, "key");
    labels.field(&entry.value, "value");
    labels.field(&entry.next_, "next");
  }
};

const Binding* chmlab::explorer::chmlab_bind_binlocked(bool boxed_values) {
  return bind<BinLockedTag, Promise::concurrent>("binlocked", boxed_values);
}
