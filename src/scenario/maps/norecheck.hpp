// norecheck is the bin-locked map with one line taken out, for a puzzle. The maps' source has no
// planted bug: write_norecheck.cpp makes this copy during the build.
#pragma once

#include <string>
#include <string_view>

#include "base/edits.hpp"
#include "base/text.hpp"

namespace chmlab::explorer {

class Binding;
extern "C" const Binding* chmlab_bind_norecheck(bool boxed_values);

// The copy of a file of binlocked/, or of its binding. Its names are new, so that both maps can be
// in one program, and its lines keep their numbers.
inline std::string without_recheck(std::string_view file, std::string_view text) {
  std::string copy = fill_template(text, {{"binlocked", "norecheck"}, {"BinLocked", "NoRecheck"}});
  if (file != "table.hpp") return copy;
  return replaced_once(copy, "if (head() != node) [[unlikely]] {",
                       "if (false) {  // TAKEN OUT: if (head() != node)", "binlocked/table.hpp");
}

}  // namespace chmlab::explorer
