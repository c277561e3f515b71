#pragma once

#include <stdexcept>

namespace chmlab {

// Something the user gave is wrong. The message names the cause and, where there is one, the
// cure. It becomes one line on stderr, made safe for a terminal, and exit status 2.
class BadInput : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace chmlab
