// The two hash functions: a fast one for use, and Java's for following an article.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include "detail/hashing/mixing.hpp"
#include "detail/hashing/utf16.hpp"

namespace chm {

template <class K>
struct Hash;

namespace detail {

template <class K>
concept HasStdHash = requires(const K& key) {
  std::hash<K>()(key);
};

template <class K>
inline constexpr bool kTupleLike = false;
template <class First, class Second>
inline constexpr bool kTupleLike<std::pair<First, Second>> = true;
template <class... Parts>
inline constexpr bool kTupleLike<std::tuple<Parts...>> = true;

template <class K>
inline constexpr bool kArray = false;
template <class Part, std::size_t kLength>
inline constexpr bool kArray<std::array<Part, kLength>> = true;

// Order matters: (1, 2) and (2, 1) differ.
template <class Part>
std::uint64_t hash_after(std::uint64_t so_far, const Part& part) {
  return mix(so_far) + Hash<Part>()(part);
}

}  // namespace detail

// Serves any key that has std::hash, and pairs, tuples and arrays of what it serves. It mixes the
// result: std::hash of an integer is often the integer itself. It has no secret seed, so it does
// not resist keys chosen to collide.
template <class K>
struct Hash {
  std::uint64_t operator()([[maybe_unused]] const K& key) const {
    std::uint64_t hash = 0;
    if constexpr (std::is_integral_v<K> && sizeof(K) <= sizeof(std::uint64_t)) {
      hash = static_cast<std::uint64_t>(key);
    } else if constexpr (detail::HasStdHash<K>) {
      hash = std::hash<K>()(key);
    } else if constexpr (detail::kArray<K>) {
      for (const auto& part : key) hash = detail::hash_after(hash, part);
    } else if constexpr (detail::kTupleLike<K>) {
      std::apply([&](const auto&... parts) { ((hash = detail::hash_after(hash, parts)), ...); },
                 key);
    } else {
      static_assert(detail::HasStdHash<K>,
                    "chm: this key type has no hash. Specialise std::hash for it, or name a struct "
                    "with `std::size_t operator()(const Key&) const` as the map's third template "
                    "argument.");
    }
    return detail::mix_key(hash);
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
