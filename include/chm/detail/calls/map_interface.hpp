// The calls on one key, written once for all three maps. docs/interface.md gives their contracts.
//
// A map derives from this, and supplies two functions:
//
//   bool read(key, use)         calls use(word) with the key's value, if the key is there
//   void write(update, thread)  carries out an Update (update.hpp)
//
// Whatever a call returns is copied before the map changes. So if the copy throws, nothing has.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include <chm/detail/calls/callback.hpp>
#include <chm/detail/calls/update.hpp>
#include <chm/detail/hashing/mixing.hpp>
#include <chm/detail/memory/values.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/reentrant_update.hpp>

namespace chm::detail {

template <class K, class Hash, class Eq>
concept TakesStringView =
    std::same_as<K, std::string> && std::invocable<const Hash&, std::string_view> &&
    std::invocable<const Eq&, const K&, std::string_view>;

// How a call takes its key. A string is then built only when a node is.
template <class K, class Hash, class Eq>
using KeyArgument = std::conditional_t<TakesStringView<K, Hash, Eq>, std::string_view,
                                       std::conditional_t<std::is_scalar_v<K>, const K, const K&>>;

// Returns the value that `write` passes to its argument before changing the map.
template <class V, class Write>
CHM_HOT V value_noted_by(Write write) {
  std::optional<V> noted;
  write([&noted](const V& value) { noted.emplace(value); });
  return std::move(*noted);
}

// That last move would be a throw after the write, so such a V is built where the caller wants it.
template <class V, class Write>
requires(!std::is_nothrow_move_constructible_v<V> && std::semiregular<V>) V
    value_noted_by(Write write) {
  V noted{};
  write([&noted](const V& value) { noted = value; });
  return noted;
}

template <class Map, class K, class V, class Hash, class Eq, class P>
class MapInterface {
  static_assert(std::is_copy_constructible_v<K>, "chm: keys must be copyable: resizes clone nodes");

 protected:
  using KeyArg = KeyArgument<K, Hash, Eq>;
  using Storage = Values<P, V>;
  using Word = typename Storage::Word;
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
    std::optional<V> found;
    map().read(key, [&found](Word word) { found.emplace(Storage::read(word)); });
    return found;
  }

  // The same for a value that is its own word. Built in one step, the optional stays in registers;
  // GCC would put the one above in memory, at a third of the cost of the whole call.
  CHM_HOT std::optional<V> get(KeyArg key) const requires std::copy_constructible<V> &&
      FitsInWord<V> {
    Word found{};
    const bool present = map().read(key, [&found](Word word) { found = word; });
    return present ? std::optional<V>(Storage::read(found)) : std::nullopt;
  }

  CHM_HOT bool contains_key(KeyArg key) const {
    return map().read(key, [](Word /*word*/) {});
  }

  template <std::invocable<const V&> F>
  CHM_HOT bool visit(KeyArg key, F&& function) const {
    return map().read(key, [&function](Word word) {
      const V& value = Storage::read(word);
      std::invoke(function, value);
    });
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
    std::optional<V> old;
    apply<IfAbsent::skip>(key, Value(value), copy_to(old, Action::assign));
    return old;
  }

  std::optional<V> remove(KeyArg key) requires std::copy_constructible<V> {
    std::optional<V> old;
    apply<IfAbsent::skip>(key, Value(), copy_to(old, Action::remove));
    return old;
  }

  // ---- Writing, with no copy of a value

  bool insert(KeyArg key, V value) {
    bool found = false;
    apply<IfAbsent::insert, IfPresent::keep>(key, Value(value), note(found, Action::keep));
    return !found;
  }

  bool insert_or_assign(KeyArg key, V value) {
    bool found = false;
    apply<IfAbsent::insert>(key, Value(value), note(found, Action::assign));
    return !found;
  }

  bool erase(KeyArg key) {
    bool found = false;
    apply<IfAbsent::skip>(key, Value(), note(found, Action::remove));
    return found;
  }

  bool replace(KeyArg key, const V& expected, V value) requires std::equality_comparable<V> {
    return act_if(key, Value(value), Action::assign, equals(expected));
  }

  bool remove(KeyArg key, const V& expected) requires std::equality_comparable<V> {
    return act_if(key, Value(), Action::remove, equals(expected));
  }

  // ---- Writing what a function computes. It runs under the key's lock.

  template <std::invocable<const K&> F>
  V compute_if_absent(KeyArg key, F&& function) requires std::copy_constructible<V> {
    return value_noted_by<V>([&](auto note_result) {
      Value value;
      const auto found = [&](const K& /*key*/, Word current) {
        note_result(Storage::read(current));
        return Action::keep;
      };
      const auto missing = [&] {
        V computed = call_back(function, whole_key(key));
        note_result(computed);
        value.set(std::move(computed));
        return true;
      };
      apply<IfAbsent::ask, IfPresent::keep>(key, value, found, missing);
    });
  }

  template <std::invocable<const K&, const V&> F>
  std::optional<V> compute_if_present(KeyArg key,
                                      F&& function) requires std::copy_constructible<V> {
    std::optional<V> result;
    Value value;
    apply<IfAbsent::skip>(key, value, [&](const K& stored_key, Word current) {
      const V& old = Storage::read(current);
      return accept(call_back(function, stored_key, old), value, result);
    });
    return result;
  }

  template <std::invocable<const K&, const V*> F>
  std::optional<V> compute(KeyArg key, F&& function) requires std::copy_constructible<V> {
    std::optional<V> result;
    Value value;
    const auto ask = [&](const K& whole, const V* old) {
      return accept(call_back(function, whole, old), value, result);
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
    return value_noted_by<V>([&](auto note_result) {
      Value value(given);
      const auto found = [&](const K& /*key*/, Word current) {
        const V& old = Storage::read(current);
        V merged = call_back(function, old, value.get());
        note_result(merged);
        value.set(std::move(merged));
        return Action::assign;
      };
      const auto missing = [&] {
        note_result(value.get());
        return true;
      };
      apply<IfAbsent::insert>(key, value, found, missing);
    });
  }

 protected:
  MapInterface(Hash hash, Eq equal) : hash_(std::move(hash)), equal_(std::move(equal)) {}
  ~MapInterface() = default;

  // Java: key.hashCode()
  CHM_HOT std::uint32_t hash_code(KeyArg key) const {
    return fold(static_cast<std::uint64_t>(hash_(key)));
  }
  const Eq& equal() const noexcept { return equal_; }

  // Every call but get, contains_key and visit begins here.
  CHM_HOT Thread& enter() const {
    Thread& self = P::this_thread();
    if (in_callback_of(self, identity())) [[unlikely]] {
      refuse_reentry();
    }
    return self;
  }

  const void* identity() const noexcept { return this; }

  // For remove_if, which tests with no lock. The caller has had its epoch announced since it read
  // the word, so a box at the same address is the same box.
  bool remove_if_unchanged(KeyArg key, Word tested) {
    return act_if(key, Value(), Action::remove, [tested](Word now) { return now == tested; });
  }

 private:
  using Value = NewValue<P, V>;

  struct AlwaysInsert {
    bool operator()() const noexcept { return true; }
  };

  const Map& map() const noexcept { return static_cast<const Map&>(*this); }
  Map& map() noexcept { return static_cast<Map&>(*this); }

  [[noreturn]] CHM_APART static void refuse_reentry() { throw ReentrantUpdate(); }

  template <IfAbsent kAbsent, IfPresent kPresent = IfPresent::ask, class Found,
            class Missing = AlwaysInsert>
  CHM_HOT void apply(KeyArg key, auto&& value, Found found, Missing missing = {}) {
    Update<kAbsent, kPresent, KeyArg, Value, Found, Missing> update{key, value, found, missing};
    map().write(update, enter());
  }

  template <class Test>
  bool act_if(KeyArg key, Value&& value, Action action, Test test) {
    bool passed = false;
    apply<IfAbsent::skip>(key, value, [&](const K& /*key*/, Word current) {
      passed = test(current);
      return passed ? action : Action::keep;
    });
    return passed;
  }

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

  static auto equals(const V& expected) {
    return [&expected](Word current) -> bool { return Storage::read(current) == expected; };
  }

  static Action accept(std::optional<V> computed, Value& value, std::optional<V>& result) {
    if (!computed) return Action::remove;
    result.emplace(*computed);
    value.set(std::move(*computed));
    return Action::assign;
  }

  template <class F, class... Args>
  CHM_HOT decltype(auto) call_back(F& function, const Args&... args) const {
    const CallbackScope scope(P::this_thread(), identity());
    return std::invoke(function, args...);
  }

  static const K& whole_key(const K& key) noexcept { return key; }
  static K whole_key(std::string_view key) requires TakesStringView<K, Hash, Eq> { return K(key); }

  [[no_unique_address]] Hash hash_;
  [[no_unique_address]] Eq equal_;
};

}  // namespace chm::detail
