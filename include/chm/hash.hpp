// The two hash functions: a fast one for use, and Java's for following an article.
#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>

#include "detail/hashing/mixing.hpp"
#include "detail/hashing/utf16.hpp"

namespace chm {

// Serves any key that has std::hash, and mixes the result: std::hash of an integer is often the
// integer itself. It has no secret seed, so it does not resist keys chosen to collide.
template <class K>
struct Hash {
  std::uint64_t operator()(const K& key) const {
    if constexpr (std::is_integral_v<K> && sizeof(K) <= sizeof(std::uint64_t)) {
      return detail::mix(static_cast<std::uint64_t>(key));
    } else {
      return detail::mix(std::hash<K>()(key));
    }
  }
};

template <>
struct Hash<std::string_view> {
  using is_transparent = void;
  std::uint64_t operator()(std::string_view text) const noexcept { return detail::mix_bytes(text); }
};

template <>
struct Hash<std::string> : Hash<std::string_view> {};

// Java's hashCode, zero-extended.
struct JavaHash {
  using is_transparent = void;

  // Integer.hashCode and Long.hashCode
  template <std::integral Integer>
  constexpr std::uint64_t operator()(Integer number) const noexcept {
    if constexpr (sizeof(Integer) <= sizeof(std::uint32_t)) {
      return static_cast<std::uint32_t>(number);
    } else {
      return detail::fold(static_cast<std::uint64_t>(number));
    }
  }

  // String.hashCode. The text is UTF-8, and is hashed as the UTF-16 that Java would hold.
  constexpr std::uint64_t operator()(std::string_view text) const noexcept {
    std::uint32_t hash = 0;
    detail::for_each_utf16_unit(text, [&hash](std::uint32_t unit) { hash = 31 * hash + unit; });
    return hash;
  }
};

}  // namespace chm
