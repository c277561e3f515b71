// AnyMap over a real map. This is the expensive header: only maps.cpp includes it.
#pragma once

#include <type_traits>

#include "support/any_map.hpp"

namespace chmtest {

// `Codec` names the types Key and Value, and has key(id), value(id) and id(key or value).
template <class Map, class Codec>
class Adapter final : public AnyMap {
  using K = typename Codec::Key;
  using V = typename Codec::Value;

 public:
  template <class... Args>
  explicit Adapter(Codec codec, Args&&... args)
      : codec_(codec), map_(std::forward<Args>(args)...) {}

  Maybe get(Id key) const override { return id(map_.get(k(key))); }
  bool contains_key(Id key) const override { return map_.contains_key(k(key)); }
  bool contains_value(Id value) const override { return map_.contains_value(v(value)); }
  bool visit(Id key, const std::function<void(Id)>& f) const override {
    // Read again afterwards: the value must outlive whatever the function does to the map.
    return map_.visit(k(key), [&](const V& value) { f(id(value)), id(value); });
  }

  Maybe put(Id key, Id value) override { return id(map_.put(k(key), v(value))); }
  Maybe put_if_absent(Id key, Id value) override {
    return id(map_.put_if_absent(k(key), v(value)));
  }
  Maybe replace(Id key, Id value) override { return id(map_.replace(k(key), v(value))); }
  bool replace(Id key, Id expected, Id value) override {
    return map_.replace(k(key), v(expected), v(value));
  }
  Maybe remove(Id key) override { return id(map_.remove(k(key))); }
  bool remove(Id key, Id expected) override { return map_.remove(k(key), v(expected)); }
  bool insert(Id key, Id value) override { return map_.insert(k(key), v(value)); }
  bool insert_or_assign(Id key, Id value) override {
    const K named_key = k(key);
    const V named_value = v(value);
    return map_.insert_or_assign(named_key, named_value);
  }
  bool erase(Id key) override { return map_.erase(k(key)); }

  Id compute_if_absent(Id key, const std::function<Id(Id)>& f) override {
    return id(map_.compute_if_absent(k(key), [&](const K& given) { return v(f(id(given))); }));
  }
  Maybe compute_if_present(Id key, const std::function<Maybe(Id, Id)>& f) override {
    return id(map_.compute_if_present(
        k(key), [&](const K& given, const V& old) { return maybe_v(f(id(given), id(old))); }));
  }
  Maybe compute(Id key, const std::function<Maybe(Id, Maybe)>& f) override {
    return id(map_.compute(k(key), [&](const K& given, const V* old) {
      return maybe_v(f(id(given), old == nullptr ? Maybe() : id(*old)));
    }));
  }
  Id merge(Id key, Id value, const std::function<Id(Id, Id)>& f) override {
    return id(map_.merge(k(key), v(value),
                         [&](const V& old, const V& given) { return v(f(id(old), id(given))); }));
  }

  void for_each(const std::function<void(Id, Id)>& f) const override {
    map_.for_each([&](const K& key, const V& value) { f(id(key), id(value)), id(key), id(value); });
  }
  std::size_t remove_if(const std::function<bool(Id, Id)>& test) override {
    return map_.remove_if([&](const K& key, const V& value) { return test(id(key), id(value)); });
  }

  std::size_t size() const override { return map_.size(); }
  bool empty() const override { return map_.empty(); }
  void clear() override { map_.clear(); }
  void reserve(std::size_t entries) override { map_.reserve(entries); }
  std::size_t garbage() const override { return map_.garbage(); }
  void reclaim() override { map_.reclaim(); }

  Id get_or_default(Id key, Id otherwise) const override {
    return id(map_.get_or_default(k(key), v(otherwise)));
  }
  std::size_t get_many(const std::vector<Id>& keys, std::vector<Maybe>& out) const override {
    std::vector<K> real_keys;
    real_keys.reserve(keys.size());
    for (const Id key : keys) real_keys.push_back(k(key));
    std::vector<std::optional<V>> values(out.size(), v(-1));
    const std::size_t found = map_.get_many(real_keys, values);
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = id(values[i]);
    return found;
  }
  bool try_emplace(Id key, Id value) override { return map_.try_emplace(k(key), v(value)); }
  bool try_emplace_and_visit(Id key, const std::function<void(Id)>& f, Id value) override {
    return map_.try_emplace_and_visit(
        k(key), [&](const V& there) { f(id(there)), id(there); }, v(value));
  }
  void put_all(const std::vector<std::pair<Id, Id>>& pairs) override {
    std::vector<std::pair<K, V>> real_pairs;
    real_pairs.reserve(pairs.size());
    for (const auto& [key, value] : pairs) real_pairs.emplace_back(k(key), v(value));
    map_.put_all(real_pairs);
  }
  void replace_all(const std::function<Id(Id, Id)>& f) override {
    map_.replace_all([&](const K& key, const V& old) { return v(f(id(key), id(old))); });
  }
  void entries(const std::function<void(Id, Id)>& f, std::size_t part,
               std::size_t parts) const override {
    for (const auto& [key, value] : map_.entries(part, parts)) {
      f(id(key), id(value)), id(key), id(value);
    }
  }

  void put_all(const AnyMap& source) override {
    map_.put_all(static_cast<const Adapter&>(source).map_);
  }
  void swap(AnyMap& other) override { map_.swap(static_cast<Adapter&>(other).map_); }
  std::unique_ptr<AnyMap> copied() const override {
    return std::make_unique<Adapter>(codec_, map_);
  }
  std::unique_ptr<AnyMap> moved() override {
    return std::make_unique<Adapter>(codec_, std::move(map_));
  }

  chm::Layout<Id> layout() const override {
    chm::Layout<Id> ids;
    for (const auto& table : map_.layout().tables) {
      auto& bins = ids.tables.emplace_back().bins;
      bins.resize(table.bins.size());
      for (std::size_t i = 0; i < bins.size(); ++i) {
        bins[i].tree = table.bins[i].tree;
        for (const K& key : table.bins[i].keys) bins[i].keys.push_back(id(key));
      }
    }
    return ids;
  }

 private:
  K k(Id key) const { return codec_.key(key); }
  static V v(Id value) { return Codec::value(value); }
  static std::optional<V> maybe_v(Maybe value) {
    if (!value) return std::nullopt;
    // With no temporary, which would die under the lock.
    if constexpr (std::is_constructible_v<V, Id>) return std::optional<V>(std::in_place, *value);
    return v(*value);
  }
  template <class T>
  static Id id(const T& thing) {
    return Codec::id(thing);
  }
  static Maybe id(const std::optional<V>& value) { return value ? Maybe(id(*value)) : Maybe(); }

  Codec codec_;
  Map map_;
};

template <class Map, class Codec>
std::unique_ptr<AnyMap> adapt(Codec codec, const Sizing& sizing) {
  using Handle = Adapter<Map, Codec>;
  if (!sizing.capacity) return std::make_unique<Handle>(codec);
  if (!sizing.load_factor) return std::make_unique<Handle>(codec, *sizing.capacity);
  // Hashtable takes no level.
  if constexpr (std::is_constructible_v<Map, int, float, int>) {
    if (sizing.concurrency_level) {
      return std::make_unique<Handle>(codec, *sizing.capacity, *sizing.load_factor,
                                      *sizing.concurrency_level);
    }
  }
  return std::make_unique<Handle>(codec, *sizing.capacity, *sizing.load_factor);
}

}  // namespace chmtest
