// Java: ConcurrentHashMap.newKeySet. A bin-locked map whose values say nothing.
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <utility>

#include "map.hpp"

namespace chm {

// It is private inheritance, so that the lookups take all the kinds of key that the map's do.
template <class K, class Hash = chm::Hash<K>, class Eq = std::equal_to<>, class P = Native>
class BinLockedSet : private BinLockedMap<K, bool, Hash, Eq, P> {
  using Map = BinLockedMap<K, bool, Hash, Eq, P>;
  using KeyArg = detail::KeyArgument<K, Hash, Eq>;

 public:
  using key_type = K;
  using hasher = Hash;
  using key_equal = Eq;

  BinLockedSet() = default;
  explicit BinLockedSet(std::ptrdiff_t capacity) : Map(capacity) {}
  BinLockedSet(std::ptrdiff_t capacity, double load_factor, std::ptrdiff_t concurrency_level = 1,
               Hash hash = Hash(), Eq equal = Eq())
      : Map(capacity, load_factor, concurrency_level, std::move(hash), std::move(equal)) {}

  BinLockedSet(std::initializer_list<K> keys) : BinLockedSet(keys.begin(), keys.end()) {}

  template <std::input_iterator Iterator, std::sentinel_for<Iterator> End>
  BinLockedSet(Iterator first, End last) {
    for (; first != last; ++first) insert(*first);
  }

  // Returns whether the key is new.
  bool insert(KeyArg key) { return Map::insert(key, true); }

  bool contains(KeyArg key) const { return Map::contains_key(key); }
  template <detail::StandsForKey<K, Hash, Eq> Key>
  bool contains(const Key& key) const requires detail::Transparent<K, Hash, Eq> {
    return Map::contains_key(key);
  }

  template <std::invocable<const K&> F>
  void for_each(F&& function) const {
    Map::for_each([&function](const K& key, bool /*value*/) { std::invoke(function, key); });
  }

  void swap(BinLockedSet& other) noexcept { Map::swap(other); }
  friend void swap(BinLockedSet& one, BinLockedSet& other) noexcept { one.swap(other); }

  using Map::clear;
  using Map::empty;
  using Map::erase;
  using Map::garbage;
  using Map::reclaim;
  using Map::reserve;
  using Map::size;
};

}  // namespace chm
