#include "hashtable_baseline/hashtable.hpp"

#include "scenario/maps/shared_parts.hpp"

namespace chmlab::explorer {
template <class V>
struct HashtableTag;
}  // namespace chmlab::explorer

using namespace chmlab::explorer;

template <class V>
struct chm::detail::Inspector<HashtableTag<V>> {
  using Map = ExploredMap<chm::Hashtable, V>;
  using Entry = typename Map::Entry;
  using Table = typename Map::Table;

  static void audit(const Map& map, Audit& audit) {
    audit.require(SharedParts::is_free(map.mutex_), "the map's lock is still held");
    Table* table = map.table_.peek();
    audit.reach(table);
    audit.begin_table(table->length());
    for (std::size_t bin = 0; bin < table->length(); ++bin) {
      for (Entry* entry = table->slot(bin).peek(); entry != nullptr; entry = entry->next.peek()) {
        audit.reach(entry);
        SharedParts::reach_value(entry->value.peek(), audit);
        const KeyBits key = entry->key.peek();
        audit.require(entry->hash == key.hash, "has a hash that is not its key's", entry);
        audit.entry(entry, key, bin, (key.hash & 0x7fffffff) % table->length());
      }
    }
    audit.count_is(static_cast<std::int64_t>(map.count_.peek()));
    audit.require(map.threshold_.peek() == threshold_for(table->length(), map.load_factor_),
                  "the threshold does not match the table's length");
  }

  static void label(const Block& block, Labels& labels) {
    label_array<Table>(block, labels, "table", "bin");
    if (const Map* map = block_as<Map>(block)) {
      SharedParts::label_lock(map->mutex_, labels);
      labels.field(&map->table_, "table");
      labels.field(&map->count_, "count");
      labels.field(&map->threshold_, "threshold");
    }
    if (const Entry* entry = block_as<Entry>(block)) {
      labels.object("node");
      labels.field(&entry->key, "key");
      labels.field(&entry->value, "value");
      labels.field(&entry->next, "next");
    }
  }
};

const Binding* chmlab::explorer::chmlab_bind_hashtable(bool boxed_values) {
  return bind<HashtableTag, Promise::serial>("hashtable", boxed_values);
}
