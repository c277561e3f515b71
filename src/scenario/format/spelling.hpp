// Matching what a user typed against the valid words.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace chmlab::explorer {

// The valid word that the fewest edits lead to. Case, '_' and '-' are not counted.
std::string nearest_word(std::string_view word, const std::vector<std::string>& valid);

// "unknown call 'pt'; did you mean 'put'?"
std::string unknown_word(std::string_view what, std::string_view word,
                         const std::vector<std::string>& valid);

// In quotes, and cut short if it is long.
std::string in_quotes(std::string_view word);

// "putIfAbsent" and "put_if_absent" both give "putifabsent".
std::string bare_letters(std::string_view word);

}  // namespace chmlab::explorer
