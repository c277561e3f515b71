// The calls on one key that make a value under its lock. For these a map supplies:
//
//   hold(thread)               while its result lives, nothing that the thread reads is freed
//   KeyLock(map, key, thread)  keeps other writers from a key, and has carry_out(update)
//
// Whatever a call makes under the lock is declared outside it, to die there: a destructor may use
// the map.
#pragma once

#include <chm/detail/calls/callback.hpp>
#include <chm/detail/calls/map_interface.hpp>
#include <chm/detail/calls/update.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/memory/values.hpp>
#include <concepts>
#include <functional>
#include <memory>
#include <optional>
#include <string_view>
#include <type_traits>
#include <utility>

namespace chm::detail {

// Where a compute function's result waits, as even one that has been moved from has a destructor.
// `Returned` is the function's own type, which converts to std::optional<V>.
template <class P, class V, class Returned>
class Computed {
 public:
  // Runs the function, and readies both what is to be stored and what the caller is to get.
  template <class Call>
  CHM_HOT Action take(Call call, NewValue<P, V>& value, std::optional<V>& result) {
    auto& returned = returned_.emplace(FromCall(), call).value;
    const auto convert = [&]() -> std::optional<V> { return std::forward<Returned>(returned); };
    std::optional<V>& computed = converted_.emplace(FromCall(), convert).value;
    if (!computed) return Action::remove;
    result.emplace(*computed);
    value.make([&] { return V(std::move(*computed)); });
    return Action::assign;
  }

 private:
  template <class T>
  struct Made {
    template <class Make>
    Made(FromCall /*tag*/, const Make& make) : value(make()) {}
    T value;
  };

  std::optional<Made<Returned>> returned_;
  std::optional<Made<std::optional<V>>> converted_;
};

template <class Map, class K, class V, class Hash, class Eq, class P>
class ComputeCalls : public MapInterface<Map, K, V, Hash, Eq, P> {
  using Base = MapInterface<Map, K, V, Hash, Eq, P>;

 protected:
  using ComputingCalls = ComputeCalls;
  using typename Base::KeyArg;
  using typename Base::Storage;
  using typename Base::Value;
  using typename Base::Word;

 public:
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
    const auto held = this->map().hold(this->enter());
    Word there{};
    bool is_new = false;
    if (!this->look_up(key, [&there](Word word) { there = word; })) {
      const auto found = [&there](const K& /*key*/, Word current) {
        there = current;
        return Action::keep;
      };
      const auto missing = [&] {
        const CallbackScope scope(P::this_thread(), this->identity());
        there = value.make([&] { return V(std::forward<Args>(args)...); });
        return is_new = true;
      };
      auto update = update_of<IfAbsent::ask, IfPresent::keep>(key, value, found, missing);
      write_now(update);
    }
    Base::showing_to(function)(there);
    return is_new;
  }

  // ---- Writing what a function computes. It runs under the key's lock.

  template <std::invocable<const K&> F>
  V compute_if_absent(KeyArg key, F&& function) requires MayBeCopied<V> {
    Value value;
    const auto compute = [&] {
      return value.make([&]() -> V { return call_back(function, whole_key(key)); });
    };
    if constexpr (std::is_nothrow_move_constructible_v<V>) {
      std::optional<V> result;
      const auto missing = [&] { return result.emplace(Storage::read(compute())), true; };
      this->template apply<IfAbsent::ask, IfPresent::keep>(
          key, value, Base::copy_to(result, Action::keep), missing);
      return std::move(*result);
    } else {
      if (const auto held = this->map().hold(this->enter()); const V* present = address_of(key)) {
        return *present;
      }
      return return_then_write(key, value, [&](const V* old) -> const V& {
        return old != nullptr ? *old : Storage::read(compute());
      });
    }
  }

  template <std::invocable<const K&, const V&> F>
  std::optional<V> compute_if_present(KeyArg key, F&& function) requires MayBeCopied<V> {
    return compute_present(key, function);
  }

  template <std::invocable<const K&, const V*> F>
  std::optional<V> compute(KeyArg key, F&& function) requires MayBeCopied<V> {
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
    this->template apply<IfAbsent::ask>(key, value, found, missing);
    return result;
  }

  template <std::invocable<const V&, const V&> F>
  V merge(KeyArg key, V given, F&& function) requires MayBeCopied<V> {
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
      this->template apply<IfAbsent::insert>(key, value, found, missing);
      return std::move(merged ? *merged : *inserted);
    } else {
      return return_then_write(key, value, [&](const V* old) -> const V& {
        return Storage::read(old != nullptr ? merge_with(*old) : value.word());
      });
    }
  }

 protected:
  using Base::Base;

  // For a call that has already entered, and holds the map.
  template <IfAbsent kAbsent, IfPresent kPresent = IfPresent::ask, class Found,
            class Missing = typename Base::AlwaysInsert>
  static auto update_of(KeyArg key, Value& value, Found found, Missing missing = {}) {
    return Update<kAbsent, kPresent, KeyArg, Value, Found, Missing>{key, value, found, missing};
  }
  void write_now(auto& update) {
    if constexpr (keys_are_usable<K, Eq>()) this->map().write(update, P::this_thread());
  }

  template <class Key, class F>
  std::optional<V> compute_present(const Key& key, F& function) {
    std::optional<V> result;
    Value value;
    Computed<P, V, std::invoke_result_t<F&, const K&, const V&>> computed;
    this->template apply<IfAbsent::skip>(key, value, [&](const K& stored_key, Word current) {
      const V& old = Storage::read(current);
      const auto call = [&]() -> decltype(auto) { return call_back(function, stored_key, old); };
      return computed.take(call, value, result);
    });
    return result;
  }

  template <class F, class... Args>
  CHM_HOT decltype(auto) call_back(F& function, const Args&... args) const {
    const CallbackScope scope(P::this_thread(), this->identity());
    return std::invoke(function, args...);
  }

 private:
  // For a call that returns a bare V whose move can throw, so that there may be no move after the
  // write. The key stays locked while the result is built in the caller's own variable. Only then
  // is `value` stored, unless `decide` has chosen the old one.
  template <class Decide>
  V return_then_write(KeyArg key, Value& value, Decide decide) {
    auto locked = make_owned<P, typename Map::KeyLock>(this->map(), key, this->enter());
    const V* old = address_of(key);
    const V& chosen = decide(old);
    V result(chosen);  // NOLINT(performance-unnecessary-copy-initialization): it is returned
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
    this->look_up(key, [&address](Word word) { address = std::addressof(Storage::read(word)); });
    return address;
  }

  static const K& whole_key(const K& key) noexcept { return key; }
  static K whole_key(std::string_view key) requires TakesStringView<K, Hash, Eq> { return K(key); }
};

}  // namespace chm::detail
