#include "scenario/maps/shared_parts.hpp"
#include "segmented/map.hpp"

namespace chmlab::explorer {
template <class V>
struct SegmentedTag;
}  // namespace chmlab::explorer

using namespace chmlab::explorer;

template <class V>
struct chm::detail::Inspector<SegmentedTag<V>> {
  using Map = ExploredMap<chm::SegmentedMap, V>;
  using Segment = typename Map::Segment;
  using Entry = typename Segment::Entry;
  using Table = typename Segment::Table;

  static void audit(const Map& map, Audit& audit) {
    for (std::size_t index = 0; index < map.segments_->length(); ++index) {
      if (const Segment* segment = map.segments_->slot(index).peek()) {
        audit.reach(segment);
        audit.require(SharedParts::is_free(segment->lock_.word_), "is still locked", segment);
        audit_segment(map, *segment, index, audit);
      }
    }
  }

  static void audit_segment(const Map& map, const Segment& segment, std::size_t index,
                            Audit& audit) {
    Table* table = segment.table_.peek();
    audit.reach(table);
    audit.begin_table(table->length());
    for (std::size_t bin = 0; bin < table->length(); ++bin) {
      for (Entry* entry = table->slot(bin).peek(); entry != nullptr; entry = entry->next_.peek()) {
        audit.reach(entry);
        SharedParts::reach_value(entry->value.word_.peek(), audit);
        const KeyBits key = entry->key.peek();
        const std::uint32_t hash = segmented::spread(key.hash);
        audit.require(entry->hash == hash, "has a hash that is not its key's", entry);
        audit.require(map.segment_index(hash) == index, "is in the wrong segment", entry);
        audit.entry(entry, key, bin, hash & (table->length() - 1));
      }
    }
    audit.count_is(static_cast<std::int64_t>(segment.count_.peek()));
    audit.require(segment.threshold_.peek() == threshold_for(table->length(), segment.load_factor_),
                  "has a threshold that does not match its table's length", &segment);
  }

  static void label(const Block& block, Labels& labels) {
    label_array<typename Map::Segments>(block, labels, "the segments", "slot");
    label_array<Table>(block, labels, "table", "bin");
    SharedParts::label_garbage(block, labels);
    if (const Map* map = block_as<Map>(block)) SharedParts::label_garbage(map->garbage_, labels);
    if (const Segment* segment = block_as<Segment>(block)) {
      labels.object("segment");
      SharedParts::label_lock(segment->lock_.word_, labels);
      labels.field(&segment->lock_.owner_, "the lock's owner");
      labels.field(&segment->lock_.holds_, "the hold count");
      labels.field(&segment->table_, "table");
      labels.field(&segment->count_, "count");
      labels.field(&segment->mod_count_, "mod_count");
      labels.field(&segment->threshold_, "threshold");
    }
    if (const Entry* entry = block_as<Entry>(block)) {
      labels.object("node");
      labels.field(&entry->key, "key");
      labels.field(&entry->value, "value");
      labels.field(&entry->next_, "next");
    }
  }
};

const Binding* chmlab::explorer::chmlab_bind_segmented(bool boxed_values) {
  return bind<SegmentedTag, Promise::momentary>("segmented", boxed_values);
}
