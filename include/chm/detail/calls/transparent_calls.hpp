// With a Hash and an Eq that both have `is_transparent`, each call that never stores its key also
// takes whatever the two accept.
#pragma once

#include <chm/detail/calls/compute_calls.hpp>
#include <chm/hash.hpp>
#include <concepts>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>

namespace chm::detail {

// What converts to a key is still converted: JavaHash hashes the int -1 and the long -1 apart.
template <class Key, class K, class Hash, class Eq>
concept StandsForKey =
    !std::is_convertible_v<const Key&, KeyArgument<K, Hash, Eq>> &&
    std::invocable<const Hash&, const Key&> && std::invocable<const Eq&, const K&, const Key&>;

template <class Map, class K, class V, class Hash, class Eq, class P>
class TransparentCalls : public ComputeCalls<Map, K, V, Hash, Eq, P> {
  using Base = ComputeCalls<Map, K, V, Hash, Eq, P>;

 protected:
  using Base::Base;
  using typename Base::Value;
  using typename Base::Word;

 public:
  using Base::compute_if_present;
  using Base::contains_key;
  using Base::erase;
  using Base::get;
  using Base::get_or_default;
  using Base::remove;
  using Base::replace;
  using Base::visit;

  template <StandsForKey<K, Hash, Eq> Key>
  std::optional<V> get(const Key& key) const requires MayBeCopied<V> {
    return this->copy_of(key);
  }

  template <StandsForKey<K, Hash, Eq> Key>
  V get_or_default(const Key& key, V otherwise) const requires MayBeCopied<V> {
    return get(key).value_or(std::move(otherwise));
  }

  template <StandsForKey<K, Hash, Eq> Key>
  bool contains_key(const Key& key) const {
    return this->look_up(key, [](Word /*word*/) {});
  }

  template <StandsForKey<K, Hash, Eq> Key, std::invocable<const V&> F>
  bool visit(const Key& key, F&& function) const {
    return this->look_up(key, Base::showing_to(function));
  }

  template <StandsForKey<K, Hash, Eq> Key>
  bool erase(const Key& key) {
    return this->erase_key(key);
  }

  template <StandsForKey<K, Hash, Eq> Key>
  std::optional<V> remove(const Key& key) requires MayBeCopied<V> {
    return this->act_on_present(key, Value(), Action::remove);
  }

  template <StandsForKey<K, Hash, Eq> Key>
  bool remove(const Key& key, const V& expected) requires MayBeCompared<V> {
    return this->act_if(key, Value(), Action::remove, Base::equals(expected));
  }

  template <StandsForKey<K, Hash, Eq> Key>
  std::optional<V> replace(const Key& key, V value) requires MayBeCopied<V> {
    return this->act_on_present(key, Value(value), Action::assign);
  }

  template <StandsForKey<K, Hash, Eq> Key>
  bool replace(const Key& key, const V& expected, V value) requires MayBeCompared<V> {
    return this->act_if(key, Value(value), Action::assign, Base::equals(expected));
  }

  template <StandsForKey<K, Hash, Eq> Key, std::invocable<const K&, const V&> F>
  std::optional<V> compute_if_present(const Key& key, F&& function) requires MayBeCopied<V> {
    return this->compute_present(key, function);
  }
};

// Numbers, and strings under our own hashes, already take all that they could. Their calls stay
// single functions, so that a program can write `&Map::erase`.
template <class K, class Hash, class Eq>
concept Transparent = requires {
  typename Hash::is_transparent;
  typename Eq::is_transparent;
}
&&!std::is_arithmetic_v<K> && !(std::same_as<K, std::string> &&
                                (std::same_as<Hash, chm::Hash<K>> || std::same_as<Hash, JavaHash>));

template <class Map, class K, class V, class Hash, class Eq, class P>
using CallsOnOneKey =
    std::conditional_t<Transparent<K, Hash, Eq>, TransparentCalls<Map, K, V, Hash, Eq, P>,
                       ComputeCalls<Map, K, V, Hash, Eq, P>>;

}  // namespace chm::detail
