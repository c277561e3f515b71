// What the one screen and the full text have in common.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "compare/comparison.hpp"

namespace chmlab::bench {

// Lines of at most 80 columns, each ended.
std::string wrapped(std::string_view sentences);

// "-" with no result, and "not measured" where the system does not say.
std::string bytes_cell(const Result* result);

// How many words the text has, and the commonest.
std::string words_block(const Plan& plan, std::size_t commonest);

// Maps that were missing or failed, and reasons for doubt. In brief, a map fails on one line.
std::string notices(const Comparison& comparison, bool brief);

}  // namespace chmlab::bench
