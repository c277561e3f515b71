// oneTBB's concurrent_hash_map, with its own scalable allocator.
#include <oneapi/tbb/concurrent_hash_map.h>
#include <oneapi/tbb/version.h>

#include "core/make_fixture.hpp"
#include "entrants/entrant.hpp"
#include "entrants/std_hash.hpp"

namespace chmlab::bench {
namespace {

template <class Hash>
struct HashCompare {
  using is_transparent = void;

  template <class Key>
  std::size_t hash(const Key& key) const {
    return Hash()(key);
  }
  template <class A, class B>
  bool equal(const A& a, const B& b) const {
    return a == b;
  }
};

template <class Key, class Hash>
class TbbAdapter {
 public:
  CHM_HOT bool get(const Key& key, std::uint64_t& value) {
    typename Map::const_accessor entry;
    if (!map_.find(entry, key)) return false;
    value = entry->second;
    return true;
  }
  // With no accessor, the new entry is not locked.
  CHM_HOT bool insert(const Key& key, std::uint64_t value) { return map_.insert({key, value}); }
  CHM_HOT bool erase(const Key& key) { return map_.erase(key); }
  template <class KeyView>
  CHM_HOT void increment(const KeyView& key) {
    typename Map::accessor entry;
    map_.insert(entry, key);
    ++entry->second;
  }
  std::size_t size() { return map_.size(); }
  template <class Visit>
  void for_each(Visit visit) {
    for (const auto& [key, value] : map_) visit(key, value);
  }

  // A bucket is split when it is first used after the table grew. Doing that for all of them
  // now keeps the cost of filling the map out of the timed calls.
  void settle() { map_.rehash(); }

 private:
  using Map = tbb::concurrent_hash_map<Key, std::uint64_t, HashCompare<Hash>>;
  Map map_;
};

const Entry entry{[] {
  // This also loads the allocator, which must not happen while a run is timed.
  const bool scalable =
      tbb::tbb_allocator<int>::allocator_type() == tbb::tbb_allocator<int>::scalable;
  return Entrant{.name = "tbb",
                 .title = "oneTBB " + std::to_string(TBB_VERSION_MAJOR) + "." +
                          std::to_string(TBB_VERSION_MINOR) + " concurrent_hash_map, on " +
                          (scalable ? "tbbmalloc" : "malloc"),
                 .make = make_fixture<TbbAdapter, StdHash>,
                 .make_same_hash = make_fixture<TbbAdapter>};
}};

}  // namespace
}  // namespace chmlab::bench
