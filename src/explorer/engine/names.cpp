#include "explorer/engine/names.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

namespace chmlab::explorer {
namespace {

std::string demangled(const char* mangled) {
  char* text = abi::__cxa_demangle(mangled, nullptr, nullptr, nullptr);
  std::string name = text != nullptr ? text : mangled;
  std::free(text);
  return name;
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
