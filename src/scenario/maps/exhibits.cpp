#include "course/exhibits/hashmap7.hpp"
#include "course/exhibits/hashmap8.hpp"
#include "scenario/maps/shared_parts.hpp"

namespace chmlab::explorer {

template <class V>
struct HashMap7Tag;
template <class V>
struct HashMap8Tag;

namespace {

using ExhibitNode = chm::detail::exhibit::Node<Explored, Key, InlineValue>;

template <class Table>
std::size_t audit_chain(Table* table, std::size_t bin, const ExhibitNode* node, Audit& audit) {
  std::size_t length = 0;
  for (; node != nullptr; node = node->next.peek(), ++length) {
    audit.reach(node);
    audit.entry(node, node->key->peek(), bin, table->index_for(node->hash));
  }
  return length;
}

void label_node(const ExhibitNode* node, const char* name, Labels& labels) {
  if (node == nullptr) return;
  labels.object(name);
  labels.field(&node->key, "key");
  labels.field(&node->value, "value");
  labels.field(&node->next, "next");
}

}  // namespace

struct ExhibitTag;

}  // namespace chmlab::explorer

using namespace chmlab::explorer;

template <>
struct chm::detail::Inspector<ExhibitTag> {
  template <class Map>
  static void label(const Block& block, Labels& labels) {
    label_array<typename Map::Table>(block, labels, "table", "bin");
    label_node(block_as<ExhibitNode>(block), "node", labels);
    if (const Map* map = block_as<Map>(block)) {
      labels.field(&map->table_, "table");
      labels.field(&map->size_, "size");
      labels.field(&map->threshold_, "threshold");
    }
  }
};

template <class V>
struct chm::detail::Inspector<HashMap7Tag<V>> {
  using Map = ExploredExhibit<exhibit::HashMap7>;

  static void audit(const Map& map, Audit& audit) {
    auto* table = map.table_.peek();
    audit.begin_table(table->length());
    for (std::size_t bin = 0; bin < table->length(); ++bin) {
      audit_chain(table, bin, table->slot(bin).peek(), audit);
    }
    audit.count_is(static_cast<std::int64_t>(map.size_.peek()));
  }

  static void label(const Block& block, Labels& labels) {
    Inspector<ExhibitTag>::label<Map>(block, labels);
  }
};

template <class V>
struct chm::detail::Inspector<HashMap8Tag<V>> {
  using Map = ExploredExhibit<exhibit::HashMap8>;
  using Tree = Map::Tree;
  using TreeNode = Map::TreeNode;

  static void audit(const Map& map, Audit& audit) {
    auto* table = map.table_.peek();
    audit.begin_table(table == nullptr ? 0 : table->length());
    for (std::size_t bin = 0; table != nullptr && bin < table->length(); ++bin) {
      exhibit::Head* head = table->slot(bin).peek();
      const std::size_t length = audit_chain(table, bin, Map::first(head), audit);
      if (head != nullptr && head->is_tree) audit_tree(*static_cast<Tree*>(head), length, audit);
    }
    audit.count_is(static_cast<std::int64_t>(map.size_.peek()));
  }

  static void audit_tree(const Tree& tree, std::size_t length, Audit& audit) {
    const auto on_list = [&tree](const TreeNode* wanted) {
      const ExhibitNode* node = tree.first_.peek();
      while (node != nullptr && node != wanted) node = node->next.peek();
      return node != nullptr;
    };
    SharedParts::audit_tree(
        tree.tree_, length, on_list, [](const TreeNode* node) { return node->key->peek().index; },
        audit);
  }

  static void label(const Block& block, Labels& labels) {
    Inspector<ExhibitTag>::label<Map>(block, labels);
    if (const TreeNode* node = block_as<TreeNode>(block)) {
      label_node(node, "treenode", labels);
      SharedParts::label_links(*node, labels);
      labels.field(&node->prev, "prev");
    }
    if (const Tree* tree = block_as<Tree>(block)) {
      labels.object("tree");
      SharedParts::label_root(tree->tree_, labels);
      labels.field(&tree->first_, "first");
      labels.field(&tree->last_, "last");
    }
  }
};

const Binding* chmlab::explorer::chmlab_bind_hashmap7(bool /*boxed_values*/) {
  return bind_one<InlineValue, HashMap7Tag, Promise::nothing>("hashmap7");
}

const Binding* chmlab::explorer::chmlab_bind_hashmap8(bool /*boxed_values*/) {
  return bind_one<InlineValue, HashMap8Tag, Promise::nothing>("hashmap8");
}
