#include "base/edits.hpp"

#include <algorithm>
#include <utility>

#include "base/bad_input.hpp"
#include "base/text.hpp"

namespace chmlab {

std::string spliced(std::string_view text, std::vector<Splice> splices) {
  std::stable_sort(splices.begin(), splices.end(), [](const Splice& a, const Splice& b) {
    return std::pair(a.piece.data(), a.piece.size()) < std::pair(b.piece.data(), b.piece.size());
  });
  std::string result;
  const char* done = text.data();
  for (const Splice& splice : splices) {
    result.append(done, splice.piece.data()).append(splice.replacement);
    done = splice.piece.data() + splice.piece.size();
  }
  return result.append(done, text.data() + text.size());
}

std::string replaced_once(std::string_view text, std::string_view find,
                          std::string_view replacement, const std::string& name) {
  constexpr std::size_t kMostQuoted = 80;
  const std::size_t at = text.find(find);
  const bool is_absent = at == std::string_view::npos;
  if (is_absent || text.find(find, at + 1) != std::string_view::npos) {
    throw BadInput("the text to replace must be in " + name + " exactly once, but is " +
                   (is_absent ? "not there: " : "there more often: ") +
                   shortened(trim(find), kMostQuoted));
  }
  return spliced(text, {{text.substr(at, find.size()), std::string(replacement)}});
}

}  // namespace chmlab
