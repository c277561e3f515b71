// The forms a comparison is handed over in.
#pragma once

#include <cstddef>
#include <string>

#include "base/json.hpp"
#include "compare/comparison.hpp"

namespace chmlab::bench {

inline constexpr std::size_t kCommonestWords = 10;

std::string to_text(const Comparison& comparison);
Json to_json(const Comparison& comparison);
std::string to_csv(const Comparison& comparison);

// One page that needs no other file. It draws itself from to_json's document.
std::string to_html(const Comparison& comparison, bool tour_beside_it, bool show_targets = false);

}  // namespace chmlab::bench
