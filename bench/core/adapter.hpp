// What the workloads ask of a map. An adapter is a class template over <Key, Hash>, where Key is
// std::uint64_t or std::string; values are std::uint64_t. ChmAdapter is the model.
#pragma once

#include <chm/detail/platform/platform.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include "fixture.hpp"
#include "input.hpp"

namespace chmlab::bench {

// Each call is forced inline, so that a map is compiled as if the workload had called it itself.
template <class Map, class Key>
class ChmAdapter {
 public:
  ChmAdapter() = default;
  // Optional: for the sweep of the concurrency level.
  explicit ChmAdapter(int level) requires std::is_constructible_v<Map, int, float, int>
      : map_(16, 0.75F, level) {}

  // Leaves `value` alone if the key is absent.
  CHM_HOT bool get(const Key& key, std::uint64_t& value) {
    const auto found = map_.get(key);
    if (found) value = *found;
    return found.has_value();
  }
  // Both say whether they changed the map.
  CHM_HOT bool insert(const Key& key, std::uint64_t value) { return map_.insert(key, value); }
  CHM_HOT bool erase(const Key& key) { return map_.erase(key); }
  // Adds one, from zero if the key is absent. A string key arrives as a std::string_view.
  template <class KeyView>
  CHM_HOT void increment(const KeyView& key) {
    map_.merge(key, std::uint64_t{1}, std::plus<>());
  }
  std::size_t size() { return map_.size(); }
  // Called only while no other thread uses the map.
  template <class Visit>
  void for_each(Visit visit) {
    map_.for_each(visit);
  }

  Map& map() { return map_; }  // for the bulk workloads, which only chm's maps run

 private:
  Map map_;
};

template <template <class...> class Map, class Policy = chm::Native>
struct Chm {
  template <class Key, class Hash>
  using Adapter = ChmAdapter<Map<Key, std::uint64_t, Hash, std::equal_to<>, Policy>, Key>;
};

// Keeps a map off the cache lines of whatever else is on the heap.
template <class Adapter>
struct alignas(128) Isolated : Adapter {
  using Adapter::Adapter;
};

// Keys are random 64-bit numbers, so their sum tells one set of them from another.
template <class Map>
void expect_contents(Map& map, std::uint64_t entries, std::uint64_t key_sum) {
  std::uint64_t found_entries = 0;
  std::uint64_t found_sum = 0;
  std::vector<std::function<bool()>> lookups;
  map.for_each([&](const auto& key, std::uint64_t value) {
    if (value != fingerprint(key)) throw WrongContents("a key has another key's value");
    found_sum += value;
    if (found_entries++ % 256 != 0) return;
    lookups.emplace_back([&map, key, value] {
      std::uint64_t found = ~value;
      return map.get(key, found) && found == value;
    });
  });
  expect_equal(found_entries, entries, "the number of entries");
  expect_equal(map.size(), entries, "size()");
  expect_equal(found_sum, key_sum, "the sum of the keys");
  for (const auto& finds_its_key : lookups) {
    if (!finds_its_key()) throw WrongContents("get misses a key that is in the map");
  }
}

}  // namespace chmlab::bench
