// libcuckoo's cuckoohash_map.
#include <libcuckoo/cuckoohash_map.hh>

#include "core/make_fixture.hpp"
#include "entrants/entrant.hpp"
#include "entrants/std_hash.hpp"

namespace chmlab::bench {
namespace {

template <class Key, class Hash>
class CuckooAdapter {
 public:
  CHM_HOT bool get(const Key& key, std::uint64_t& value) { return map_.find(key, value); }
  CHM_HOT bool insert(const Key& key, std::uint64_t value) { return map_.insert(key, value); }
  CHM_HOT bool erase(const Key& key) { return map_.erase(key); }
  template <class KeyView>
  CHM_HOT void increment(const KeyView& key) {
    const auto add_one = [](std::uint64_t& count) { ++count; };
    map_.upsert(key, add_one, std::uint64_t{1});
  }
  std::size_t size() { return map_.size(); }
  template <class Visit>
  void for_each(Visit visit) {
    for (const auto& [key, value] : map_.lock_table()) visit(key, value);
  }

  // Locking the table finishes a resize that was left to later calls.
  void settle() { map_.lock_table(); }

 private:
  libcuckoo::cuckoohash_map<Key, std::uint64_t, Hash, std::equal_to<>> map_;
};

const Entry entry{[] {
  return Entrant{.name = "libcuckoo",
                 .title = "libcuckoo cuckoohash_map",
                 .make = make_fixture<CuckooAdapter, StdHash>,
                 .make_same_hash = make_fixture<CuckooAdapter>,
                 .cannot_collide = "it holds at most 8 keys with one hash"};
}};

}  // namespace
}  // namespace chmlab::bench
