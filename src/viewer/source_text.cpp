// This is no C++ parser. It leans on the layout that clang-format gives the maps.
#include "viewer/source_text.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

#include "base/text.hpp"

namespace chmlab::viewer {
namespace {

using Lines = std::vector<std::string_view>;
constexpr std::size_t kNowhere = std::string_view::npos;

bool in_word(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

// Whether a name that follows this text is being declared, and not used.
bool introduces_a_name(std::string_view before) {
  if (before.empty() || before.starts_with("return") || before.starts_with("friend")) return false;
  const bool in_brackets = std::count(before.begin(), before.end(), '(') !=
                           std::count(before.begin(), before.end(), ')');
  if (in_brackets || before.find('=') != kNowhere || before.ends_with("->")) return false;
  return in_word(before.back()) || std::string_view(">*&)").find(before.back()) != kNowhere;
}

bool declares(std::string_view line, std::string_view name) {
  const std::string_view code = line.substr(0, line.find("//"));
  for (std::size_t at = code.find(name); at != kNowhere; at = code.find(name, at + 1)) {
    const std::size_t end = at + name.size();
    const bool ends_there =
        end == code.size() || std::string_view(" ({;[").find(code[end]) != kNowhere;
    if (at == 0 || code[at - 1] != ' ' || !ends_there) continue;
    if (introduces_a_name(trim(code.substr(0, at)))) return true;
  }
  return false;
}

bool is_constructor(std::string_view line, std::string_view name) {
  const std::string opening = std::string(name) + "(";
  return trim(line).starts_with(opening) || trim(line).starts_with("explicit " + opening);
}

// A member is indented less than any local variable of the same name.
std::size_t least_indented(const Lines& lines, std::size_t from, std::string_view name) {
  std::size_t best = kNowhere;
  for (std::size_t i = from; i < lines.size(); ++i) {
    if (!declares(lines[i], name)) continue;
    if (best == kNowhere || lines[i].find_first_not_of(' ') < lines[best].find_first_not_of(' ')) {
      best = i;
    }
  }
  return best;
}

std::string_view last_name(std::string_view symbol) { return symbol.substr(symbol.rfind(':') + 1); }

// "Java: putVal, and also ..." gives "putVal"; "Acquire: Java's tabAt. Whoever ..." gives "tabAt".
std::string java_name_in(std::string_view line) {
  for (const std::string_view marker : {"// Java: ", ": Java's "}) {
    const std::size_t at = line.find(marker);
    if (at == kNowhere) continue;
    std::string_view name = line.substr(at + marker.size());
    if (name.starts_with('`')) return std::string(split(name, '`')[1]);
    name = name.substr(0, std::min(name.find(". "), name.find_first_of(",;")));
    return std::string(name.ends_with('.') ? name.substr(0, name.size() - 1) : name);
  }
  return "";
}

}  // namespace

std::optional<int> find_declaration(std::string_view source, std::string_view symbol) {
  const Lines lines = split(source, '\n');
  const std::string_view name = last_name(symbol);
  const std::string_view owner =
      name == symbol ? "" : symbol.substr(0, symbol.size() - name.size() - 2);
  std::size_t at = owner.empty() ? 0 : least_indented(lines, 0, last_name(owner));
  if (owner == name) {
    while (at < lines.size() && !is_constructor(lines[at], name)) ++at;
  } else {
    at = least_indented(lines, at, name);
  }
  if (at >= lines.size()) return std::nullopt;
  return static_cast<int>(at) + 1;
}

std::string java_name(std::string_view source, std::string_view function, int line) {
  const Lines lines = split(source, '\n');
  std::size_t at = std::min(static_cast<std::size_t>(std::max(line, 0)), lines.size());
  while (at > 0 && !declares(lines[at - 1], last_name(function))) --at;
  for (; at > 1; --at) {
    const std::string_view above = trim(lines[at - 2]);
    if (!above.starts_with("//") && !above.starts_with("template")) break;
    if (std::string name = java_name_in(above); !name.empty()) return name;
  }
  return "";
}

}  // namespace chmlab::viewer
