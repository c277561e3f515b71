// Boost's concurrent_flat_map.
#include <boost/unordered/concurrent_flat_map.hpp>
#include <boost/version.hpp>

#include "core/make_fixture.hpp"
#include "entrants/entrant.hpp"

namespace chmlab::bench {
namespace {

template <class Key>
struct BoostHash : boost::hash<Key> {};

// Boost mixes a hash again unless it is marked as mixed, as its own for strings is.
template <class Hash>
struct Mixed : Hash {
  using is_avalanching = std::true_type;
};

// The same values as boost::hash<std::string>, with no string made to look a word up.
template <>
struct BoostHash<std::string> : Mixed<boost::hash<std::string_view>> {
  using is_transparent = void;
};

template <class Key>
using ChmHash = Mixed<chm::Hash<Key>>;

template <class Key, class Hash>
class BoostAdapter {
 public:
  CHM_HOT bool get(const Key& key, std::uint64_t& value) {
    return map_.cvisit(key, [&](const auto& entry) { value = entry.second; }) != 0;
  }
  CHM_HOT bool insert(const Key& key, std::uint64_t value) { return map_.try_emplace(key, value); }
  CHM_HOT bool erase(const Key& key) { return map_.erase(key) != 0; }
  template <class KeyView>
  CHM_HOT void increment(const KeyView& key) {
    map_.try_emplace_or_visit(key, std::uint64_t{1}, [](auto& entry) { ++entry.second; });
  }
  std::size_t size() { return map_.size(); }
  template <class Visit>
  void for_each(Visit visit) {
    map_.cvisit_all([&](const auto& entry) { visit(entry.first, entry.second); });
  }

 private:
  boost::concurrent_flat_map<Key, std::uint64_t, Hash, std::equal_to<>> map_;
};

const Entry entry{[] {
  return Entrant{.name = "boost",
                 .title = "Boost " + std::to_string(BOOST_VERSION / 100'000) + "." +
                          std::to_string(BOOST_VERSION / 100 % 1000) + " concurrent_flat_map",
                 .make = make_fixture<BoostAdapter, BoostHash>,
                 .make_same_hash = make_fixture<BoostAdapter, ChmHash>};
}};

}  // namespace
}  // namespace chmlab::bench
