// Changing source text: for a lab's planted bug, a puzzle's missing line, a mutant.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace chmlab {

struct Splice {
  std::string_view piece;  // of the text to change; an empty one is a place to insert at
  std::string replacement;
};

// The pieces must not overlap. Insertions at one place keep their order.
std::string spliced(std::string_view text, std::vector<Splice> splices);

// Throws BadInput, which quotes `find` and calls the text `name`, unless it is there exactly once.
std::string replaced_once(std::string_view text, std::string_view find,
                          std::string_view replacement, const std::string& name);

}  // namespace chmlab
