// What the maps ask of a key's type, and how a call takes a key.
#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <type_traits>

namespace chm::detail {

template <class K, class Hash, class Eq>
concept TakesStringView =
    std::same_as<K, std::string> && std::invocable<const Hash&, std::string_view> &&
    std::invocable<const Eq&, const K&, std::string_view>;

// A key that fits in registers travels in them. A floating-point one keeps its address, for
// same_key.
template <class Key>
using Passed = std::conditional_t<(std::is_scalar_v<Key> && !std::is_floating_point_v<Key>) ||
                                      std::is_same_v<Key, std::string_view>,
                                  const Key, const Key&>;

// How a call takes its key. A string is then built only when a node is.
template <class K, class Hash, class Eq>
using KeyArgument = Passed<std::conditional_t<TakesStringView<K, Hash, Eq>, std::string_view, K>>;

// A function, so that it is asked only once a call is made, when the user's `==` is declared.
template <class K, class Eq>
constexpr bool keys_are_usable() {
  constexpr bool kCopyable = std::is_copy_constructible_v<K>;
  constexpr bool kComparable = std::is_invocable_v<const Eq&, const K&, const K&> ||
                               std::is_invocable_v<const Eq&, const K&, std::string_view>;
  static_assert(kCopyable,
                "chm: keys must be copyable, as a resize clones nodes. Use a std::shared_ptr or "
                "a plain pointer as the key.");
  static_assert(kComparable,
                "chm: these keys cannot be compared. Add `bool operator==(const Key&) const = "
                "default;` to the key, or name an equality as the map's fourth template argument.");
  return kCopyable && kComparable;
}

}  // namespace chm::detail
