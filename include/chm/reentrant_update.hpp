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
            "chm: a function that runs under a map's lock may only look keys up in that map: "
            "get, get_or_default, get_many, contains_key and visit") {}
};

}  // namespace chm
