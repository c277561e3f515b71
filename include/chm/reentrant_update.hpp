#pragma once

#include <stdexcept>

#include "detail/platform/compiler.hpp"

namespace chm {

// Thrown when a function that runs under a map's lock makes a call on that map which could wait
// for the same lock. The map stays usable.
class CHM_EXPORT ReentrantUpdate : public std::logic_error {
 public:
  ReentrantUpdate()
      : std::logic_error(
            "chm: a function that runs under a map's lock may call only get, contains_key and "
            "visit on that map") {}
};

}  // namespace chm
