#include "labs/folder/cutter.hpp"

#include <algorithm>
#include <cctype>
#include <set>
#include <string_view>

#include "base/bad_input.hpp"
#include "base/text.hpp"

namespace chmlab::labs {
namespace {

constexpr std::size_t kNowhere = std::string::npos;

bool is_word_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

std::size_t line_start(std::string_view text, std::size_t at) {
  return at == 0 ? 0 : text.rfind('\n', at - 1) + 1;
}

// One past the end of the comment, literal or directive that starts at `at`; `at` if none does.
std::size_t end_of_non_code(std::string_view text, std::size_t at) {
  const std::string_view rest = text.substr(at);
  if (rest.starts_with("//") || rest[0] == '#') return std::min(text.find('\n', at), text.size());
  if (rest.starts_with("/*")) return std::min(text.find("*/", at + 2), text.size() - 2) + 2;
  const bool digit_separator = rest[0] == '\'' && at > 0 && is_word_letter(text[at - 1]);
  if ((rest[0] != '"' && rest[0] != '\'') || digit_separator) return at;
  std::size_t end = at + 1;
  while (end < text.size() && text[end] != rest[0]) end += text[end] == '\\' ? 2 : 1;
  return std::min(end + 1, text.size());
}

// The same text with spaces for everything in which a bracket means nothing.
std::string code_only(const std::string& source) {
  std::string code = source;
  for (std::size_t at = 0; at < source.size();) {
    const std::size_t end = end_of_non_code(source, at);
    code.replace(at, end - at, end - at, ' ');
    at = std::max(end, at + 1);
  }
  return code;
}

std::size_t closing_bracket(std::string_view code, std::size_t open) {
  const char close = code[open] == '(' ? ')' : '}';
  int depth = 0;
  for (std::size_t at = open; at < code.size(); ++at) {
    depth += code[at] == code[open] ? 1 : code[at] == close ? -1 : 0;
    if (depth == 0) return at;
  }
  return code.size();
}

struct Function {
  std::string name;
  std::size_t name_at = 0;
  std::size_t open = 0;  // the body's braces
  std::size_t close = 0;
};

// The function whose parameters start at `open`, if the word before them can be a name.
std::optional<Function> named_before(std::string_view code, std::size_t open) {
  static const std::set<std::string_view> kNotNames{"",         "alignas",  "decltype",
                                                    "noexcept", "requires", "sizeof"};
  std::size_t start = open;
  while (start > 0 && (is_word_letter(code[start - 1]) || code[start - 1] == '~')) --start;
  const std::string_view word = code.substr(start, open - start);
  if (kNotNames.contains(word)) return std::nullopt;
  return Function{std::string(word), start};
}

// Walks through namespaces and classes, and over the bodies of functions.
std::vector<Function> functions_in(const std::string& source) {
  const std::string code = code_only(source);
  std::vector<Function> all;
  std::optional<Function> heading;
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '(') {
      if (!heading) heading = named_before(code, at);
      at = closing_bracket(code, at);
    } else if (code[at] == '{' && heading) {
      const bool initialises_a_member = is_word_letter(code[at - 1]);
      heading->open = at;
      heading->close = at = closing_bracket(code, at);
      if (initialises_a_member) continue;
      all.push_back(*heading);
      heading.reset();
    } else if (code[at] == ';' || code[at] == '}') {
      heading.reset();
    }
  }
  return all;
}

Function find_function(const std::string& source, const std::string& name, const Edit& edit) {
  std::vector<Function> all = functions_in(source);
  std::erase_if(all, [&](const Function& function) { return function.name != name; });
  if (all.size() == 1) return all.front();
  throw BadInput("the lab's manifest does not fit this chmlab: " + edit.file + " defines '" + name +
                 "' " + std::to_string(all.size()) + " times, not once");
}

// Takes in the comment and the template heading above the name.
std::size_t start_of_definition(std::string_view source, std::size_t name_at) {
  std::size_t start = line_start(source, name_at);
  while (start > 0) {
    const std::size_t above = line_start(source, start - 1);
    const std::string_view line = trim(source.substr(above, start - above));
    if (line.empty()) break;
    if (!line.starts_with("//") && std::string_view("{};:").find(line.back()) != kNowhere) break;
    start = above;
  }
  return start;
}

void remove_function(std::string& source, const Function& function) {
  const std::size_t start = start_of_definition(source, function.name_at);
  std::size_t end = std::min(source.find('\n', function.close), source.size() - 1) + 1;
  if (source[end] == '\n') ++end;
  source.erase(start, end - start);
}

void replace_body(std::string& source, const Function& function, const Edit& edit) {
  const std::size_t start = line_start(source, function.name_at);
  const std::string indent(source.find_first_not_of(' ', start) - start, ' ');
  std::string body = "\n" + indent + "  not_written_yet(\"" + function.name + "\");\n";
  if (edit.stub_endings.contains(function.name)) {
    body += indent + "  " + edit.stub_endings.at(function.name) + "\n";
  }
  source.replace(function.open + 1, function.close - function.open - 1, body + indent);
}

}  // namespace

std::string cut_functions(std::string source, const Edit& edit) {
  for (const std::string& name : edit.remove) {
    remove_function(source, find_function(source, name, edit));
  }
  for (const std::string& name : edit.cut) {
    replace_body(source, find_function(source, name, edit), edit);
  }
  if (edit.cut.empty()) return source;
  const std::size_t includes = source.find("\n#include");
  return source.insert(includes == kNowhere ? 0 : includes + 1, "#include <chm/not_written.hpp>\n");
}

std::string plant_bug(std::string source, const Plant& plant) {
  const std::size_t at = source.find(plant.find);
  if (at == kNowhere || source.find(plant.find, at + 1) != kNowhere) {
    throw BadInput("the lab's manifest does not fit this chmlab: the text that its bug replaces " +
                   ("must be in " + plant.file) + " exactly once");
  }
  return source.replace(at, plant.find.size(), plant.replace);
}

}  // namespace chmlab::labs
