// The calls on many keys, written once for all three maps. For these a map supplies:
//
//   chains(share)             a cursor for entries() (entries.hpp)
//   ahead_of(hash_code, step) what a lookup would touch: its bin, first node or second node. No
//                             first node means that the key is absent.
//   swap_contents(other)
//   Map(EmptyLike, other)     an empty map with the other's hash, equality and settings
#pragma once

#include <algorithm>
#include <array>
#include <chm/detail/calls/entries.hpp>
#include <chm/detail/calls/transparent_calls.hpp>
#include <chm/detail/memory/prefetch.hpp>
#include <chm/detail/platform/fail.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <initializer_list>
#include <iterator>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>

namespace chm::detail {

struct EmptyLike {};

template <class Iterator>
concept OverPairs = std::input_iterator<Iterator> &&
    (std::tuple_size<std::remove_cvref_t<std::iter_reference_t<Iterator>>>::value == 2);

template <class Range>
concept RangeOfPairs = requires(Range& range) {
  { std::ranges::begin(range) } -> OverPairs;
};

template <class Map>
concept OneOfOurMaps = requires(const Map& map) {
  { map.entries() } -> RangeOfPairs;
  Map::kReadersLock;
};

template <class Map, class K, class V, class Hash, class Eq, class P>
class BulkCalls : public CallsOnOneKey<Map, K, V, Hash, Eq, P> {
  using Base = CallsOnOneKey<Map, K, V, Hash, Eq, P>;

 protected:
  using typename Base::Storage;
  using typename Base::Value;
  using typename Base::Word;

 public:
  auto entries(std::size_t part = 0, std::size_t parts = 1) const {
    const Share share(part, parts);
    this->enter();
    return Entries<P, K, V, Walk>(this->map(), share);
  }

  std::size_t get_many(std::span<const K> keys,
                       std::span<std::optional<V>> out) const requires MayBeCopied<V> {
    if (keys.size() != out.size()) {
      fail<std::invalid_argument>("chm: get_many has " + std::to_string(keys.size()) +
                                  " keys, but room for " + std::to_string(out.size()) + " values");
    }
    for (std::optional<V>& old : out) old.reset();
    const auto held = this->map().hold(P::this_thread());
    std::size_t found = 0;
    for (std::size_t first = 0; first < keys.size(); first += kGroup) {
      const std::size_t count = std::min(kGroup, keys.size() - first);
      found += get_group(keys.subspan(first, count), out.subspan(first, count));
    }
    return found;
  }

  void put_all(std::initializer_list<std::pair<K, V>> pairs) {
    put_range(pairs.begin(), pairs.end());
  }

  // Values that cannot be copied are moved out of a range that is an rvalue.
  template <RangeOfPairs Range>
  void put_all(Range&& pairs) {
    constexpr bool kMove = !std::is_lvalue_reference_v<Range> && !std::copy_constructible<V>;
    put_range<kMove>(std::ranges::begin(pairs), std::ranges::end(pairs));
  }

  template <OneOfOurMaps Source>
  void put_all(const Source& source) {
    this->enter();
    if (static_cast<const void*>(&source) == &this->map()) return;  // each key has its value
    if constexpr (Source::kReadersLock) {
      // Two threads that each held one map's lock and wanted the other's would wait for ever.
      std::deque<K> keys;
      std::deque<V> values;
      for (const auto& [key, value] : source.entries()) {
        keys.emplace_back(key);
        values.emplace_back(value);
      }
      for (std::size_t i = 0; i < keys.size(); ++i) {
        this->insert_or_assign(keys[i], std::move(values[i]));
      }
    } else {
      put_all(source.entries());
      // The walk itself kept every table that this map outgrew from being freed.
      if (this->map().garbage() >= kWorthReclaiming) this->map().reclaim();
    }
  }

  template <std::invocable<const K&, const V&> F>
  void replace_all(F&& function) {
    for (const auto& entry : entries()) {
      Value value;
      const auto found = [&](const K& key, Word current) {
        const V& old = Storage::read(current);
        value.make([&]() -> V { return this->call_back(function, key, old); });
        return Action::assign;
      };
      auto update = Base::template update_of<IfAbsent::skip>(entry.first, value, found);
      this->write_now(update);
    }
    // The walk itself kept all the old values from being freed.
    if constexpr (Storage::kBoxed) this->map().reclaim();
  }

  void swap(Map& other) noexcept {
    this->enter();
    other.enter();
    using std::swap;
    swap(this->hash_, other.hash_);
    swap(this->equal_, other.equal_);
    this->map().swap_contents(other);
  }
  friend void swap(Map& one, Map& other) noexcept { one.swap(other); }

 protected:
  BulkCalls(Hash hash, Eq equal) : Base(std::move(hash), std::move(equal)) {}
  ~BulkCalls() = default;

  void take_contents_of(Map& other) {
    other.enter();
    this->map().swap_contents(other);
  }

  template <bool kMove = false, class Iterator, class End>
  void put_range(Iterator next, End end) {
    this->enter();
    for (; next != end; ++next) {
      auto&& pair = *next;
      using Pair = std::conditional_t<kMove, decltype(std::move(pair)), decltype(pair)>;
      using std::get;
      this->insert_or_assign(get<0>(pair), get<1>(static_cast<Pair>(pair)));
    }
  }

 private:
  struct Walk {
    using Source = Map;

    explicit Walk(const Map& map) : held(map.hold(map.enter())) {}
    static auto chains(const Map& map, Share share) { return map.chains(share); }

    const decltype(std::declval<const Map&>().hold(P::this_thread())) held;
  };

  static constexpr std::size_t kWorthReclaiming = 32;  // objects
  static constexpr std::size_t kGroup = 128;           // keys

  // One lookup waits for memory two or three times in a row: for its bin, and for each node. A
  // group takes each step together, and so waits once for each. A key whose bin turns out to have
  // nothing for it drops out.
  std::size_t get_group(std::span<const K> keys, std::span<std::optional<V>> out) const {
    const Map& map = this->map();
    std::array<std::uint32_t, kGroup> codes;
    for (std::size_t i = 0; i < keys.size(); ++i) {
      const typename Base::KeyArg key = keys[i];
      codes[i] = this->hash_code(key);
      prefetch(map.ahead_of(codes[i], Ahead::bin));
    }
    std::array<std::uint32_t, kGroup> places;
    std::size_t left = 0;
    for (std::uint32_t i = 0; i < keys.size(); ++i) {
      const void* node = map.ahead_of(codes[i], Ahead::first_node);
      prefetch(node);
      places[left] = i;
      left += node != nullptr ? 1 : 0;
    }
    const std::span<const std::uint32_t> maybe_present(places.data(), left);
    for (const std::uint32_t i : maybe_present) {
      prefetch(map.ahead_of(codes[i], Ahead::second_node));
    }
    std::size_t found = 0;
    for (const std::uint32_t i : maybe_present) {
      const typename Base::KeyArg key = keys[i];
      found += this->look_up(key, [&](Word word) { out[i].emplace(Storage::read(word)); }) ? 1 : 0;
    }
    return found;
  }
};

}  // namespace chm::detail
