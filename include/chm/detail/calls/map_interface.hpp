// The calls on one key, written once for all three maps. docs/interface.md gives their contracts.
//
// A map derives from this, and supplies:
//
//   bool read(key, use)         calls use(word) with the key's value, if the key is there
//   void write(update, thread)  carries out an Update (update.hpp)
//   hold(thread)                while its result lives, nothing that the thread reads is freed
//   KeyLock(map, key, thread)   keeps other writers from a key, and has carry_out(update)
//
// Two rules shape the calls. Whatever one returns is copied before the map changes, so if the copy
// throws, nothing has. And whatever one makes under the lock is declared outside, to die there.
#pragma once

#include <chm/detail/calls/callback.hpp>
#include <chm/detail/calls/computed.hpp>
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
#include <string_view>
#include <type_traits>
#include <utility>

namespace chm::detail {

template <class Map, class K, class V, class Hash, class Eq, class P>
class MapInterface {
  static_assert(kComplete<K> && kComplete<V>,
                "chm: a map's key and value types must be complete where the map is declared. "
                "Define them first, or hold the map or its values by std::unique_ptr.");

 protected:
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

  CHM_HOT std::optional<V> get(KeyArg key) const requires std::copy_constructible<V> {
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

  CHM_HOT V get_or_default(KeyArg key, V otherwise) const requires std::copy_constructible<V> {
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

  std::optional<V> put(KeyArg key, V value) requires std::copy_constructible<V> {
    std::optional<V> old;
    apply<IfAbsent::insert>(key, Value(value), copy_to(old, Action::assign));
    return old;
  }

  std::optional<V> put_if_absent(KeyArg key, V value) requires std::copy_constructible<V> {
    std::optional<V> old;
    apply<IfAbsent::insert, IfPresent::keep>(key, Value(value), copy_to(old, Action::keep));
    return old;
  }

  std::optional<V> replace(KeyArg key, V value) requires std::copy_constructible<V> {
    return act_on_present(key, Value(value), Action::assign);
  }

  std::optional<V> remove(KeyArg key) requires std::copy_constructible<V> {
    return act_on_present(key, Value(), Action::remove);
  }

  // ---- Writing, with no copy of a value

  bool insert(KeyArg key, V value) {
    bool found = false;
    apply<IfAbsent::insert, IfPresent::keep, Locks::only_to_change>(key, Value(value),
                                                                    note(found, Action::keep));
    return !found;
  }

  bool insert_or_assign(KeyArg key, V value) {
    bool found = false;
    apply<IfAbsent::insert>(key, Value(value), note(found, Action::assign));
    return !found;
  }

  bool erase(KeyArg key) { return erase_key(key); }

  bool replace(KeyArg key, const V& expected, V value) requires std::equality_comparable<V> {
    return act_if(key, Value(value), Action::assign, equals(expected));
  }

  bool remove(KeyArg key, const V& expected) requires std::equality_comparable<V> {
    return act_if(key, Value(), Action::remove, equals(expected));
  }

  // ---- Writing a value that is built in place, under the key's lock

  template <class... Args>
  bool try_emplace(KeyArg key, Args&&... args) requires std::constructible_from<V, Args...> {
    return try_emplace_and_visit(
        key, [](const V& /*value*/) {}, std::forward<Args>(args)...);
  }

  template <std::invocable<const V&> F, class... Args>
  bool try_emplace_and_visit(KeyArg key, F&& function,
                             Args&&... args) requires std::constructible_from<V, Args...> {
    Value value;
    const auto held = map().hold(enter());
    Word there{};
    bool is_new = false;
    if (!look_up(key, [&there](Word word) { there = word; })) {
      const auto found = [&there](const K& /*key*/, Word current) {
        there = current;
        return Action::keep;
      };
      const auto missing = [&] {
        const CallbackScope scope(P::this_thread(), this);
        there = value.make([&] { return V(std::forward<Args>(args)...); });
        return is_new = true;
      };
      auto update = update_of<IfAbsent::ask, IfPresent::keep>(key, value, found, missing);
      write_now(update);
    }
    showing_to(function)(there);
    return is_new;
  }

  // ---- Writing what a function computes. It runs under the key's lock.

  template <std::invocable<const K&> F>
  V compute_if_absent(KeyArg key, F&& function) requires std::copy_constructible<V> {
    Value value;
    const auto compute = [&] {
      return value.make([&]() -> V { return call_back(function, whole_key(key)); });
    };
    if constexpr (std::is_nothrow_move_constructible_v<V>) {
      std::optional<V> result;
      const auto missing = [&] { return result.emplace(Storage::read(compute())), true; };
      apply<IfAbsent::ask, IfPresent::keep>(key, value, copy_to(result, Action::keep), missing);
      return std::move(*result);
    } else {
      if (const auto held = map().hold(enter()); const V* present = address_of(key)) {
        return *present;
      }
      return return_then_write(key, value, [&](const V* old) -> const V& {
        return old != nullptr ? *old : Storage::read(compute());
      });
    }
  }

  template <std::invocable<const K&, const V&> F>
  std::optional<V> compute_if_present(KeyArg key,
                                      F&& function) requires std::copy_constructible<V> {
    return compute_present(key, function);
  }

  template <std::invocable<const K&, const V*> F>
  std::optional<V> compute(KeyArg key, F&& function) requires std::copy_constructible<V> {
    std::optional<V> result;
    Value value;
    Computed<P, V, std::invoke_result_t<F&, const K&, const V* const&>> computed;
    const auto ask = [&](const K& whole, const V* old) {
      const auto call = [&]() -> decltype(auto) { return call_back(function, whole, old); };
      return computed.take(call, value, result);
    };
    const auto found = [&](const K& stored_key, Word current) {
      const V& old = Storage::read(current);
      return ask(stored_key, std::addressof(old));
    };
    const auto missing = [&] { return ask(whole_key(key), nullptr) == Action::assign; };
    apply<IfAbsent::ask>(key, value, found, missing);
    return result;
  }

  template <std::invocable<const V&, const V&> F>
  V merge(KeyArg key, V given, F&& function) requires std::copy_constructible<V> {
    Value value(given);
    const auto merge_with = [&](const V& old) {
      return value.make([&]() -> V { return call_back(function, old, value.get()); });
    };
    if constexpr (std::is_nothrow_move_constructible_v<V>) {
      // An insert that loses its race leaves a copy in `inserted`, and goes on to merge.
      std::optional<V> inserted;
      std::optional<V> merged;
      const auto found = [&](const K& /*key*/, Word current) {
        merged.emplace(Storage::read(merge_with(Storage::read(current))));
        return Action::assign;
      };
      const auto missing = [&] {
        if (!inserted) inserted.emplace(value.get());
        return true;
      };
      apply<IfAbsent::insert>(key, value, found, missing);
      return std::move(merged ? *merged : *inserted);
    } else {
      return return_then_write(key, value, [&](const V* old) -> const V& {
        return Storage::read(old != nullptr ? merge_with(*old) : value.word());
      });
    }
  }

 protected:
  MapInterface(Hash hash, Eq equal) : hash_(std::move(hash)), equal_(std::move(equal)) {}
  ~MapInterface() = default;

  struct AlwaysInsert {
    bool operator()() const noexcept { return true; }
  };

  // Every writing call comes down to this.
  template <IfAbsent kAbsent, IfPresent kPresent = IfPresent::ask,
            Locks kLocks = Locks::as_java_does, class Key, class Found,
            class Missing = AlwaysInsert>
  CHM_HOT void apply(const Key& key, auto&& value, Found found, Missing missing = {}) {
    if constexpr (keys_are_usable<K, Eq>()) {
      Update<kAbsent, kPresent, kLocks, Passed<Key>, Value, Found, Missing> update{key, value,
                                                                                   found, missing};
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

  // For a call that has already entered, and holds the map.
  template <IfAbsent kAbsent, IfPresent kPresent = IfPresent::ask, class Found,
            class Missing = AlwaysInsert>
  static auto update_of(KeyArg key, Value& value, Found found, Missing missing = {}) {
    return Update<kAbsent, kPresent, Locks::as_java_does, KeyArg, Value, Found, Missing>{
        key, value, found, missing};
  }
  void write_now(auto& update) {
    if constexpr (keys_are_usable<K, Eq>()) map().write(update, P::this_thread());
  }

  // ---- The calls that never store their key, for any type of key (transparent_calls.hpp)

  template <class Key>
  CHM_HOT std::optional<V> copy_of(const Key& key) const {
    std::optional<V> found;
    look_up(key, [&found](Word word) { found.emplace(Storage::read(word)); });
    return found;
  }

  template <class Key>
  CHM_HOT bool erase_key(const Key& key) {
    bool found = false;
    apply<IfAbsent::skip, IfPresent::ask, Locks::only_to_change>(key, Value(),
                                                                 note(found, Action::remove));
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

  template <class Key, class F>
  std::optional<V> compute_present(const Key& key, F& function) {
    std::optional<V> result;
    Value value;
    Computed<P, V, std::invoke_result_t<F&, const K&, const V&>> computed;
    apply<IfAbsent::skip>(key, value, [&](const K& stored_key, Word current) {
      const V& old = Storage::read(current);
      const auto call = [&]() -> decltype(auto) { return call_back(function, stored_key, old); };
      return computed.take(call, value, result);
    });
    return result;
  }

  template <class F>
  CHM_HOT static auto showing_to(F& function) {
    return [&function](Word word) {
      const V& value = Storage::read(word);
      std::invoke(function, value);
    };
  }

  static auto equals(const V& expected) {
    return [&expected](Word current) -> bool { return Storage::read(current) == expected; };
  }

  template <class F, class... Args>
  CHM_HOT decltype(auto) call_back(F& function, const Args&... args) const {
    const CallbackScope scope(P::this_thread(), this);
    return std::invoke(function, args...);
  }

  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Eq equal_;

 private:
  static auto copy_to(std::optional<V>& old, Action action) {
    return [&old, action](const K& /*key*/, Word current) {
      old.emplace(Storage::read(current));
      return action;
    };
  }

  static auto note(bool& found, Action action) {
    return [&found, action](const K& /*key*/, Word /*current*/) {
      found = true;
      return action;
    };
  }

  // For a call that returns a bare V whose move can throw, so that there may be no move after the
  // write. The key stays locked while the result is built in the caller's own variable. Only then
  // is `value` stored, unless `decide` has chosen the old one.
  template <class Decide>
  V return_then_write(KeyArg key, Value& value, Decide decide) {
    auto locked = make_owned<P, typename Map::KeyLock>(map(), key, enter());
    const V* old = address_of(key);
    const V& chosen = decide(old);
    V result(chosen);
    const AtExit unlock_before_the_result_can_die([&locked] { locked.reset(); });
    if (std::addressof(chosen) != old) {
      auto update =
          update_of<IfAbsent::ask>(key, value, [](const K&, Word) { return Action::assign; });
      locked->carry_out(update);
    }
    return result;
  }

  // Of a boxed value, for a thread that holds the map or the key.
  const V* address_of(KeyArg key) const {
    const V* address = nullptr;
    look_up(key, [&address](Word word) { address = std::addressof(Storage::read(word)); });
    return address;
  }

  static const K& whole_key(const K& key) noexcept { return key; }
  static K whole_key(std::string_view key) requires TakesStringView<K, Hash, Eq> { return K(key); }
};

}  // namespace chm::detail
