// Follows every object of an explored map from step to step.
//
// It reads the explorer's heap block by block, with the names that the map's Binding gives, and
// never follows a pointer. So it needs no code for each map, and a broken map cannot lead it
// astray.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "base/json.hpp"
#include "scenario/machine.hpp"

namespace chmlab::viewer {

class HeapWatch {
 public:
  // What has changed since the last call, as [object, field, value]. A value is text, the number
  // of another object, or null. The field "state" is "live" or "freed".
  Json changes(const explorer::Machine& machine);

  // The changes, and the number of the object that the step is about.
  Json step(const explorer::Machine& machine, const explorer::Step& step);

  // What never changes about each object from a number on. Call it after the last `changes`.
  [[nodiscard]] Json objects(std::size_t from = 0) const;
  // A node's key comes after the node, so only the objects before this one are known in full.
  [[nodiscard]] std::size_t first_without_key() const;

  struct Field {
    const void* address;
    std::string name;
    Json value = {};
  };

 private:
  struct Object {
    std::string kind = {};
    std::string name = {};
    std::string key = {};
    int thread = 0;          // that made it, or whose record it is
    std::size_t length = 0;  // of an array
    std::vector<Field> fields = {};
    std::string bytes = {};  // as last seen
    bool live = false;
  };

  void adopt(const explorer::Machine& machine, const explorer::Block& block);
  void compare(const explorer::Machine& machine, const explorer::Block& block, Json& changes);
  // Its number, or null.
  [[nodiscard]] Json object_at(const explorer::Machine& machine, const void* address) const;
  [[nodiscard]] Json read(const explorer::Machine& machine, const Field& field) const;

  std::vector<Object> objects_;
  std::vector<std::size_t> object_of_block_;
  // A forwarding node is part of its table's block, and is drawn as an object of its own.
  std::map<const void*, std::size_t> forwarding_nodes_;
};

}  // namespace chmlab::viewer
