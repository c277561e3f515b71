#include "viewer/source_text.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace chmlab::viewer {
namespace {

// "Java: putVal, and also ..." gives "putVal"; "Acquire: Java's tabAt. Whoever ..." gives "tabAt".
std::string java_name_in(std::string_view line) {
  for (const std::string_view marker : {"// Java: ", ": Java's "}) {
    const std::size_t at = line.find(marker);
    if (at == std::string_view::npos) continue;
    std::string_view name = line.substr(at + marker.size());
    if (name.starts_with('`')) return std::string(split(name, '`')[1]);
    name = name.substr(0, std::min(name.find(". "), name.find_first_of(",;")));
    return std::string(name.ends_with('.') ? name.substr(0, name.size() - 1) : name);
  }
  return "";
}

}  // namespace

std::optional<int> find_declaration(std::string_view source, std::string_view symbol) {
  const std::optional<cpp::Declaration> found = cpp::find_declaration(source, symbol);
  if (!found) return std::nullopt;
  return cpp::line_in(source, found->name);
}

std::string java_name(std::string_view source, const std::vector<cpp::Declaration>& declarations,
                      std::string_view function, int line) {
  std::string_view comment;
  for (const cpp::Declaration& each : declarations) {
    if (each.name != function.substr(function.rfind(':') + 1)) continue;
    if (cpp::line_in(source, each.text) <= line) comment = cpp::comment_above(source, each);
  }
  std::string name;
  for (const std::string_view row : split(comment, '\n')) {
    if (std::string said = java_name_in(row); !said.empty()) name = said;
  }
  return name;
}

}  // namespace chmlab::viewer
