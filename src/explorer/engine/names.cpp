#include "explorer/engine/names.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <string_view>

namespace chmlab::explorer {
namespace {

// Reads only the scopes of a mangled name, for those that the demangler refuses: long ones, and
// ones with a requires-clause, which GCC 14 and Clang 18 put in. The grammar is the Itanium ABI's.
class Skimmer {
 public:
  explicit Skimmer(std::string_view mangled) : rest_(mangled) {}

  std::string qualified_name() {
    std::string name;
    drop(rest_.find_first_not_of("_ZL"));  // a lambda's name begins with its function's
    const bool is_nested = take("N");
    drop(rest_.find_first_not_of("rVKRO"));
    std::string_view last;
    while (!rest_.empty() && !take("E")) {
      if (next_is("CD")) return name.append(take("C") ? "::" : "::~").append(last);
      if (take("B")) {
        identifier();  // an ABI tag
      } else if (next_is(kDigits)) {
        last = identifier();
        name.append("::").append(last);
      } else {
        skip_item();
      }
      if (!is_nested) break;
    }
    return name;
  }

 private:
  static constexpr std::string_view kDigits = "0123456789";

  [[nodiscard]] bool next_is(std::string_view letters) const {
    return !rest_.empty() && letters.find(rest_[0]) != std::string_view::npos;
  }
  void drop(std::size_t count) { rest_.remove_prefix(std::min(count, rest_.size())); }
  void drop_through(char last) { drop(std::min(rest_.find(last), rest_.size()) + 1); }
  bool take(std::string_view start) {
    if (!rest_.starts_with(start)) return false;
    drop(start.size());
    return true;
  }

  std::string_view identifier() {
    std::size_t length = 0;
    drop(std::from_chars(rest_.data(), rest_.data() + rest_.size(), length).ptr - rest_.data());
    const std::string_view name = rest_.substr(0, length);
    drop(length);
    return name;
  }

  void skip_list() {
    while (!rest_.empty() && !take("E")) skip_item();
  }

  // A digit is the length of an identifier, except where one of these says otherwise.
  void skip_item() {
    if (next_is(kDigits)) {
      identifier();
    } else if (take("Ul")) {  // a lambda
      skip_list();
      drop_through('_');
    } else if (take("L_Z") || take("DT") || take("Dt")) {
      skip_list();
    } else if (take("L")) {  // a literal: its type, then its value
      skip_item();
      drop_through('E');
    } else if (next_is("NIZXJF")) {
      drop(1);
      skip_list();
    } else if (next_is("STA")) {  // an earlier part, a template's parameter, or an array
      drop(1);
      if (next_is("abdiknosty"))
        drop(1);
      else
        drop_through('_');
    } else {
      drop(next_is("CD_") ? 2 : 1);
    }
  }

  std::string_view rest_;
};

std::string demangled(const char* mangled) {
  char* text = abi::__cxa_demangle(mangled, nullptr, nullptr, nullptr);
  std::string name = text != nullptr ? text : mangled;
  std::free(text);
  return name.starts_with("_Z") ? Skimmer(name).qualified_name() : name;
}

// The parts between "::", with everything in brackets left out.
std::vector<std::string> scopes_of(const std::string& name) {
  std::vector<std::string> scopes(1);
  int depth = 0;
  for (const char letter : name) {
    if (std::strchr("<({[", letter) != nullptr) {
      ++depth;
    } else if (std::strchr(">)}]", letter) != nullptr) {
      depth = std::max(depth - 1, 0);
    } else if (depth == 0 && letter == ':') {
      if (!scopes.back().empty()) scopes.emplace_back();
    } else if (depth == 0) {
      scopes.back() += letter;
    }
  }
  for (std::string& scope : scopes) {
    if (scope.ends_with(" const")) scope.erase(scope.rfind(' '));
    if (!scope.starts_with("operator")) scope.erase(0, scope.rfind(' ') + 1);  // a return type
  }
  return scopes;
}

}  // namespace

std::string phrase(const Place& place) {
  if (place.field.empty()) return place.object;
  return place.field_says_all ? place.field : place.field + " of " + place.object;
}

std::string plain_function_name(const char* mangled) {
  std::vector<std::string> scopes = scopes_of(demangled(mangled));
  // A lambda goes by the name of the function that it is written in.
  while (scopes.size() > 1 && (scopes.back() == "operator" || scopes.back().starts_with('$'))) {
    scopes.pop_back();
  }
  if (scopes.size() == 1) return scopes[0];
  const std::string& outer = scopes[scopes.size() - 2];
  const bool is_class = !outer.empty() && outer[0] >= 'A' && outer[0] <= 'Z';
  return is_class ? outer + "::" + scopes.back() : scopes.back();
}

std::string plain_type_name(const char* mangled) { return scopes_of(demangled(mangled)).back(); }

}  // namespace chmlab::explorer
