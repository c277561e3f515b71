// A note of an object that waits to be freed. It names the object's kind, and holds no pointer to
// code: the plugin that retired the object may have been unloaded by the time it is freed.
#pragma once

#include <cstdint>

namespace chm::detail {

// Each type that can be retired has one of these as its `kRetiredAs`.
enum class RetiredAs : std::uint8_t { box, table, entry, tree_node, tree_bin, reservation };

// What becomes of the value of a retired node.
enum class ItsValue : std::uint8_t { lives_on_in_a_clone, goes_too };

struct Retired {
  void* object;
  RetiredAs kind;
  ItsValue value;
};

}  // namespace chm::detail
