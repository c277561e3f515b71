// std::hash, the default of most peers.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace chmlab::bench {

template <class Key>
struct StdHash : std::hash<Key> {};

// The same values as std::hash<std::string>, with no string made to look a word up.
template <>
struct StdHash<std::string> : std::hash<std::string_view> {
  using is_transparent = void;
};

}  // namespace chmlab::bench
