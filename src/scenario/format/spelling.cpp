#include "scenario/format/spelling.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::size_t kLongestWord = 60;

// Insertions, deletions, changes and swaps of neighbours.
std::size_t edits_between(std::string_view from, std::string_view to) {
  const std::size_t width = to.size() + 1;
  std::vector<std::size_t> table((from.size() + 1) * width);
  const auto edits = [&](std::size_t i, std::size_t j) -> std::size_t& {
    return table[i * width + j];
  };
  for (std::size_t i = 0; i <= from.size(); ++i) {
    for (std::size_t j = 0; j <= to.size(); ++j) {
      if (i == 0 || j == 0) {
        edits(i, j) = i + j;
        continue;
      }
      const std::size_t change = from[i - 1] == to[j - 1] ? 0 : 1;
      edits(i, j) =
          std::min({edits(i - 1, j) + 1, edits(i, j - 1) + 1, edits(i - 1, j - 1) + change});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        edits(i, j) = std::min(edits(i, j), edits(i - 2, j - 2) + 1);
      }
    }
  }
  return table.back();
}

}  // namespace

std::string bare_letters(std::string_view word) {
  std::string letters;
  for (const char letter : word) {
    if (letter == '_' || letter == '-') continue;
    letters += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return letters;
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& valid) {
  const std::string typed = bare_letters(word.substr(0, kLongestWord));
  std::string nearest;
  std::size_t fewest = SIZE_MAX;
  for (const std::string& candidate : valid) {
    const std::size_t edits = edits_between(typed, bare_letters(candidate));
    if (edits < fewest) {
      fewest = edits;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string in_quotes(std::string_view word) { return "'" + shortened(word, kLongestWord) + "'"; }

std::string unknown_word(std::string_view what, std::string_view word,
                         const std::vector<std::string>& valid) {
  return "unknown " + std::string(what) + " " + in_quotes(word) + "; did you mean '" +
         nearest_word(word, valid) + "'?";
}

}  // namespace chmlab::explorer
