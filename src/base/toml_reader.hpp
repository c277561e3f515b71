// TOML as a plain tree that remembers its lines. Only its .cpp sees the library, which is slow to
// compile and has a different major version from one system to the next.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace chmlab {

struct TomlValue {
  enum class Shape { scalar, list, table };

  Shape shape = Shape::scalar;
  std::string key;  // its name, if it is in a table
  std::size_t line = 1;
  std::variant<std::monostate, std::string, std::int64_t, double, bool> scalar;  // no dates
  std::vector<TomlValue> items;  // of a list or a table, in the order of the file

  [[nodiscard]] bool is_list() const { return shape == Shape::list; }
  [[nodiscard]] bool is_table() const { return shape == Shape::table; }

  // Null unless the value is exactly a T.
  template <class T>
  [[nodiscard]] const T* as() const {
    return std::get_if<T>(&scalar);
  }

  // Null unless this is a table with such a key.
  [[nodiscard]] const TomlValue* find(std::string_view name) const;
};

// The document's top table. Throws a BadInput that starts with "PATH:LINE: ".
TomlValue parse_toml(std::string_view text, const std::string& path);

// Throws the BadInput "PATH:LINE: WHY".
[[noreturn]] void refuse_line(const std::string& path, std::size_t line, const std::string& why);

}  // namespace chmlab
