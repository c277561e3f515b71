// The plain calls on one key, written once for all three maps. docs/interface.md gives their
// contracts.
//
// A map derives from this, by way of the other files in this folder, and supplies:
//
//   bool read(key, use)         calls use(word) with the key's value, if the key is there
//   void write(update, thread)  carries out an Update (update.hpp)
//
// Whatever a call returns is copied before the map changes. So if the copy throws, nothing has.
#pragma once

#include <chm/detail/calls/callback.hpp>
#include <chm/detail/calls/key_types.hpp>
#include <chm/detail/calls/update.hpp>
#include <chm/detail/hashing/mixing.hpp>
#include <chm/detail/memory/values.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/platform/fail.hpp>
#include <chm/reentrant_update.hpp>
#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

namespace chm::detail {

template <class Map, class K, class V, class Hash, class Eq, class P>
class MapInterface {
 protected:
  using PlainCalls = MapInterface;
  using KeyArg = KeyArgument<K, Hash, Eq>;
  using Storage = Values<P, V>;
  using Word = typename Storage::Word;
  using Value = NewValue<P, V>;
  using Thread = typename P::Thread;

 public:
  using key_type = K;
  using mapped_type = V;
  using hasher = Hash;
  using key_equal = Eq;

  MapInterface(const MapInterface&) = delete;
  MapInterface& operator=(const MapInterface&) = delete;

  // ---- Reading

  CHM_HOT std::optional<V> get(KeyArg key) const requires MayBeCopied<V> {
    if constexpr (FitsInWord<V>) {
      // Built in one step, the optional stays in registers. GCC would put copy_of's in memory, at
      // a third of the cost of the whole call.
      Word found{};
      const bool present = look_up(key, [&found](Word word) { found = word; });
      return present ? std::optional<V>(Storage::read(found)) : std::nullopt;
    } else {
      return copy_of(key);
    }
  }

  CHM_HOT V get_or_default(KeyArg key, V otherwise) const requires MayBeCopied<V> {
    return get(key).value_or(std::move(otherwise));
  }

  CHM_HOT bool contains_key(KeyArg key) const {
    return look_up(key, [](Word /*word*/) {});
  }

  template <std::invocable<const V&> F>
  CHM_HOT bool visit(KeyArg key, F&& function) const {
    return look_up(key, showing_to(function));
  }

  // ---- Writing, and returning the value that was there

  std::optional<V> put(KeyArg key, V value) requires MayBeCopied<V> {
    std::optional<V> old;
    apply<IfAbsent::insert>(key, Value(value), copy_to(old, Action::assign));
    return old;
  }

  std::optional<V> put_if_absent(KeyArg key, V value) requires MayBeCopied<V> {
    std::optional<V> old;
    apply<IfAbsent::insert, IfPresent::keep>(key, Value(value), copy_to(old, Action::keep));
    return old;
  }

  std::optional<V> replace(KeyArg key, V value) requires MayBeCopied<V> {
    return act_on_present(key, Value(value), Action::assign);
  }

  std::optional<V> remove(KeyArg key) requires MayBeCopied<V> {
    return act_on_present(key, Value(), Action::remove);
  }

  // ---- Writing, with no copy of a value

  CHM_HOT bool insert(KeyArg key, V value) {
    if constexpr (looks_before_locking()) {
      if (map().holds_already(key)) return false;
    }
    bool found = false;
    apply<IfAbsent::insert, IfPresent::keep>(key, Value(value), note(found, Action::keep));
    return !found;
  }

  bool insert_or_assign(KeyArg key, V value) {
    bool found = false;
    apply<IfAbsent::insert>(key, Value(value), note(found, Action::assign));
    return !found;
  }

  CHM_HOT bool erase(KeyArg key) { return erase_key(key); }

  bool replace(KeyArg key, const V& expected, V value) requires MayBeCompared<V> {
    return act_if(key, Value(value), Action::assign, equals(expected));
  }

  bool remove(KeyArg key, const V& expected) requires MayBeCompared<V> {
    return act_if(key, Value(), Action::remove, equals(expected));
  }

 protected:
  MapInterface(Hash hash, Eq equal) : hash_(std::move(hash)), equal_(std::move(equal)) {
    // Such a value was given a box, but another source file may have put it in the node.
    static_assert(kComplete<V> || !SmallAndPlain<V>,
                  "chm: a value type of up to 8 plain bytes must be complete where its map is "
                  "declared. Move its definition above the map.");
  }
  ~MapInterface() = default;

  struct AlwaysInsert {
    bool operator()() const noexcept { return true; }
  };

  // Every writing call comes down to this.
  template <IfAbsent kAbsent, IfPresent kPresent = IfPresent::ask, class Key, class Found,
            class Missing = AlwaysInsert>
  CHM_HOT void apply(const Key& key, auto&& value, Found found, Missing missing = {}) {
    if constexpr (keys_are_usable<K, Eq>()) {
      Update<kAbsent, kPresent, Passed<Key>, Value, Found, Missing> update{key, value, found,
                                                                           missing};
      map().write(update, enter());
    }
  }

  // And every lookup to this.
  template <class Key, class Use>
  CHM_HOT bool look_up(const Key& key, Use use) const {
    if constexpr (keys_are_usable<K, Eq>()) return map().read(key, use);
    return false;
  }

  // Every call but the lookups begins here.
  CHM_HOT Thread& enter() const {
    Thread& self = P::this_thread();
    if (in_callback_of(self, this)) [[unlikely]] {
      fail<ReentrantUpdate>();
    }
    return self;
  }

  // Java: key.hashCode()
  template <class Key>
  CHM_HOT std::uint32_t hash_code(const Key& key) const {
    return fold(static_cast<std::uint64_t>(hash_(key)));
  }
  const Eq& equal() const noexcept { return equal_; }

  const void* identity() const noexcept { return this; }
  const Map& map() const noexcept { return static_cast<const Map&>(*this); }
  Map& map() noexcept { return static_cast<Map&>(*this); }

  // ---- The calls that never store their key, for any type of key (transparent_calls.hpp)

  template <class Key>
  CHM_HOT std::optional<V> copy_of(const Key& key) const {
    std::optional<V> found;
    look_up(key, [&found](Word word) { found.emplace(Storage::read(word)); });
    return found;
  }

  template <class Key>
  CHM_HOT bool erase_key(const Key& key) {
    if constexpr (looks_before_locking()) {
      enter();
      if (!look_up(key, [](Word /*word*/) {})) return false;
    }
    bool found = false;
    apply<IfAbsent::skip>(key, Value(), note(found, Action::remove));
    return found;
  }

  template <class Key>
  std::optional<V> act_on_present(const Key& key, Value&& value, Action action) {
    std::optional<V> old;
    apply<IfAbsent::skip>(key, value, copy_to(old, action));
    return old;
  }

  template <class Key, class Test>
  bool act_if(const Key& key, Value&& value, Action action, Test test) {
    bool passed = false;
    apply<IfAbsent::skip>(key, value, [&](const K& /*key*/, Word current) {
      passed = test(current);
      return passed ? action : Action::keep;
    });
    return passed;
  }

  template <class F>
  CHM_HOT static auto showing_to(F& function) {
    return [&function](Word word) {
      const V& value = Storage::read(word);
      std::invoke(function, value);
    };
  }

  static auto copy_to(std::optional<V>& old, Action action) {
    return [&old, action](const K& /*key*/, Word current) {
      old.emplace(Storage::read(current));
      return action;
    };
  }

  static auto equals(const V& expected) {
    return [&expected](Word current) -> bool { return Storage::read(current) == expected; };
  }

  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Eq equal_;

 private:
  // Java has no insert or erase, so these two may look before they lock, and often need do no more.
  static constexpr bool looks_before_locking() {
    return !Map::kReadersLock && keys_are_usable<K, Eq>();
  }

  // Whether insert has nothing to do. A map may have its own answer.
  CHM_HOT bool holds_already(KeyArg key) const {
    enter();
    return contains_key(key);
  }

  static auto note(bool& found, Action action) {
    return [&found, action](const K& /*key*/, Word /*current*/) {
      found = true;
      return action;
    };
  }
};

}  // namespace chm::detail
