#include "base/toml_reader.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <map>
#include <sstream>
#include <toml.hpp>

#include "base/bad_input.hpp"
#include "base/text.hpp"

namespace chmlab {
namespace {

constexpr std::size_t kAbsent = std::string_view::npos;

std::size_t line_at(std::string_view text, std::size_t offset) {
  return 1 + std::count(text.begin(), text.begin() + offset, '\n');
}

// The offset of the last character of the string or comment that starts at `start`.
std::size_t end_of_quoted(std::string_view text, std::size_t start) {
  const char mark = text[start];
  if (mark == '#') return std::min(text.find('\n', start), text.size()) - 1;
  const std::string triple(3, mark);
  const bool is_long = text.substr(start).starts_with(triple);
  for (std::size_t at = start + (is_long ? 3 : 1); at < text.size(); ++at) {
    if (mark == '"' && text[at] == '\\') {
      ++at;
    } else if (!is_long && (text[at] == mark || text[at] == '\n')) {
      return at;
    } else if (is_long && text.substr(at).starts_with(triple)) {
      return std::min(text.find_first_not_of(mark, at), text.size()) - 1;
    }
  }
  return text.size();
}

// toml11 recurses for each bracket and for each dot in a name, and rereads a line for each value
// on it, with no limit of its own.
void refuse_extremes(std::string_view text, const std::string& path) {
  constexpr int kMostBrackets = 16;
  constexpr int kMostDots = 16;
  constexpr int kMostCommas = 2000;
  int brackets = 0;
  int commas = 0;
  int dots = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char next = text[at];
    if (next == '"' || next == '\'' || next == '#') at = end_of_quoted(text, at);
    if (next == '[' || next == '{') ++brackets;
    if ((next == ']' || next == '}') && brackets > 0) --brackets;
    if (next == '.') ++dots;
    if (next == ',' || next == '\n') dots = 0;
    if (next == ',') ++commas;
    if (next == '\n') commas = 0;
    if (commas > kMostCommas) refuse_line(path, line_at(text, at), "this line has too many values");
    if (brackets > kMostBrackets || dots > kMostDots) {
      refuse_line(path, line_at(text, at), "this is nested too deeply");
    }
  }
}

// "[error] toml::parse_key: an invalid key appeared." without the library's own names.
std::string plain_words(std::string_view message) {
  if (message.starts_with("[error]")) message = trim(message.substr(message.find(']') + 1));
  const std::string_view first = message.substr(0, message.find(' '));
  if (first.starts_with("toml::") || first.starts_with("parse_")) {
    message.remove_prefix(first.size());
  }
  message = trim(message);
  while (message.ends_with('.') || message.ends_with(':')) message.remove_suffix(1);
  return std::string(message);
}

// The library draws a picture: a heading, then each line at fault as " 3 | text" with "^--- why"
// under it. Reading stopped at the highest of those lines.
[[noreturn]] void refuse_syntax(std::string_view picture, std::string_view text,
                                const std::string& path) {
  const std::vector<std::string_view> rows = split(picture, '\n');
  const std::size_t last_line = line_at(text, text.find_last_not_of('\n') + 1);
  std::size_t line = 1;
  std::string remark;
  for (std::size_t i = 1; i < rows.size() && !rows[i].starts_with("[error]"); ++i) {
    const std::size_t bar = rows[i].find('|');
    if (bar == kAbsent) continue;
    if (const std::size_t number = std::strtoul(rows[i].data(), nullptr, 10); number > 0) {
      line = std::min(std::max(line, number), last_line);
    } else if (const std::size_t words = rows[i].find_first_not_of(" ^~-", bar + 1);
               words != kAbsent) {
      remark = plain_words(rows[i].substr(words));
    }
  }
  std::string why = plain_words(rows.front());
  if (why.ends_with("unknown value appeared")) remark = "text goes in straight quotes";
  if (split(text, '\n').at(line - 1).find("\u00a0") != kAbsent)
    remark = "this line has a no-break space";
  if (!remark.empty() && remark != "here") why += why.empty() ? remark : " (" + remark + ")";
  refuse_line(path, line, "not valid TOML: " + shortened(why, 200));
}

struct Place {
  std::size_t line;
  std::size_t column;

  auto operator<=>(const Place&) const = default;
};

#if TOML11_VERSION_MAJOR >= 4
using Parsed = toml::value;

Parsed parse(std::istream& text) { return toml::parse(text, "text"); }

Place place_of(const Parsed& value) {
  const toml::source_location where = value.location();
  return {where.first_line_number(), where.first_column_number()};
}

bool has_overflowed(const Parsed&) { return false; }
#else
// For "a = []" and then "[a.b]", version 3 looks at the ends of the empty list. Given a value that
// is no table, it goes on to its own error.
template <class T>
struct SafeList : std::vector<T> {
  using std::vector<T>::vector;

  T& front() { return this->empty() ? nothing() : std::vector<T>::front(); }
  T& back() { return this->empty() ? nothing() : std::vector<T>::back(); }

  static T& nothing() {
    static T value;
    return value;
  }
};

using Parsed = toml::basic_value<toml::discard_comments, std::unordered_map, SafeList>;

Parsed parse(std::istream& text) {
  return toml::parse<toml::discard_comments, std::unordered_map, SafeList>(text, "text");
}

Place place_of(const Parsed& value) {
  const toml::source_location where = value.location();
  return {where.line(), where.column()};
}

// Version 3 silently reads a number that is too large as the largest there is.
bool has_overflowed(const Parsed& value) {
  if (value.as_integer() != INT64_MAX && value.as_integer() != INT64_MIN) return false;
  const toml::source_location where = value.location();
  std::string digits = where.line_str().substr(where.column() - 1, where.region());
  std::erase(digits, '_');
  if (digits.starts_with("0o")) digits.erase(1, 1);
  errno = 0;
  static_cast<void>(std::strtoll(digits.c_str(), nullptr, 0));
  return errno == ERANGE;
}
#endif

TomlValue converted(const Parsed& given, const Place& place, const std::string& path) {
  TomlValue value;
  value.line = std::max<std::size_t>(place.line, 1);
  if (given.is_string()) {
    value.scalar = static_cast<const std::string&>(given.as_string());
  } else if (given.is_integer()) {
    if (has_overflowed(given)) refuse_line(path, value.line, "not valid TOML: too large integer");
    value.scalar = given.as_integer();
  } else if (given.is_floating()) {
    value.scalar = given.as_floating();
  } else if (given.is_boolean()) {
    value.scalar = given.as_boolean();
  } else if (given.is_array()) {
    value.shape = TomlValue::Shape::list;
    for (const Parsed& item : given.as_array()) {
      value.items.push_back(converted(item, place_of(item), path));
    }
  } else if (given.is_table()) {
    value.shape = TomlValue::Shape::table;
    std::multimap<Place, const Parsed::table_type::value_type*> in_file_order;
    for (const auto& entry : given.as_table())
      in_file_order.emplace(place_of(entry.second), &entry);
    for (const auto& [where, entry] : in_file_order) {
      value.items.push_back(converted(entry->second, where, path));
      value.items.back().key = entry->first;
    }
  }
  return value;
}

}  // namespace

const TomlValue* TomlValue::find(std::string_view name) const {
  if (!is_table()) return nullptr;
  for (const TomlValue& item : items) {
    if (item.key == name) return &item;
  }
  return nullptr;
}

TomlValue parse_toml(std::string_view text, const std::string& path) {
  if (const std::size_t at = find_invalid_utf8(text); at != kAbsent) {
    refuse_line(path, line_at(text, at), "not valid TOML: this is not UTF-8");
  }
  refuse_extremes(text, path);
  std::istringstream stream(std::string(text) + "\n");
  try {
    return converted(parse(stream), {1, 1}, path);
  } catch (const toml::exception& error) {
    refuse_syntax(error.what(), text, path);
  }
}

void refuse_line(const std::string& path, std::size_t line, const std::string& why) {
  throw BadInput(path + ":" + std::to_string(line) + ": " + why);
}

}  // namespace chmlab
