#include "explorer/engine/names.hpp"

#include <cxxabi.h>

#include <cstdlib>
#include <cstring>

#include "base/text.hpp"
#include "explorer/explored.hpp"

namespace chmlab::explorer {
namespace {

// Keeps the labels that concern one address.
class Finder final : public Labels {
 public:
  explicit Finder(const void* address) : address_(static_cast<const std::byte*>(address)) {}

  void object(const char* name) override { place.object = name; }

  void field(const void* address, const char* name, Decode decode) override {
    if (address != address_) return;
    place.field = name;
    place.decode = decode;
  }

  void array(const void* first, std::size_t stride, std::size_t count, const char* name) override {
    const auto offset = static_cast<std::size_t>(address_ - static_cast<const std::byte*>(first));
    if (offset / stride < count) place.field = name + (" " + std::to_string(offset / stride));
  }

  Place place;

 private:
  const std::byte* address_;
};

Place labels_of(const Binding& binding, const Block& block, const void* address) {
  Finder finder(address);
  binding.label(block, finder);
  if (finder.place.object.empty()) finder.place.object = plain_type_name(block.type->name());
  return finder.place;
}

// Objects of one type are numbered from 1, in the order of their allocation.
std::string ordinal(const Machine& machine, const Block& block) {
  std::size_t number = 0;
  for (std::uint32_t i = 0; i <= block.number; ++i) {
    number += *machine.blocks()[i].type == *block.type ? 1 : 0;
  }
  return "#" + std::to_string(number);
}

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

Place name_place(const Machine& machine, const void* address) {
  const Block* block = machine.block_at(address);
  if (block == nullptr) return {address == nullptr ? "null" : "memory outside the map", ""};
  if (*block->type == typeid(ExploredEpoch)) return {"the epoch", ""};
  if (*block->type == typeid(ExploredThread)) {
    const auto index = reinterpret_cast<const ExploredThread*>(block->address)->index;
    return {"thread " + machine.scenario().thread_name(static_cast<int>(index)), "announced epoch"};
  }
  Place place = labels_of(machine.binding(), *block, address);
  if (!place.object.starts_with("the ")) place.object += ordinal(machine, *block);
  if (block->key >= 0) place.object += "(" + machine.scenario().keys[block->key].text + ")";
  return place;
}

std::string phrase(const Place& place) {
  if (place.field.empty()) return place.object;
  // The map's own fields are known by their names alone.
  const bool stands_alone = place.object == "the map" && place.field != "the lock";
  return stands_alone ? place.field : place.field + " of " + place.object;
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
