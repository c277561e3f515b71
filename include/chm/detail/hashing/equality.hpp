#pragma once

#include <chm/detail/platform/compiler.hpp>
#include <concepts>
#include <memory>
#include <type_traits>

namespace chm::detail {

// Java: `e.key == key || key.equals(e.key)`. The first test lets remove_if name a key, such as
// NaN, that does not equal itself. An integer always does.
template <class Eq, class K, class Key>
CHM_HOT bool same_key(const Eq& equal, const K& stored, const Key& wanted) {
  if constexpr (std::same_as<K, Key> && !std::is_integral_v<K>) {
    if (std::addressof(stored) == std::addressof(wanted)) return true;
  }
  return equal(stored, wanted);
}

}  // namespace chm::detail
