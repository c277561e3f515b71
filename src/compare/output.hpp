// The forms a comparison is handed over in.
#pragma once

#include <cstddef>
#include <string>

#include "base/json.hpp"
#include "compare/comparison.hpp"

namespace chmlab::bench {

inline constexpr std::size_t kCommonestWords = 10;

// The few figures that tell the maps apart, in 80 columns and about 20 lines.
std::string to_screen(const Comparison& comparison);
// Every figure.
std::string to_text(const Comparison& comparison);
// A block to follow either, or nothing.
std::string targets_text(const Comparison& comparison, bool unmeasured_too);

Json to_json(const Comparison& comparison);
std::string to_csv(const Comparison& comparison);

// One page that needs no other file. It draws itself from to_json's document.
std::string to_html(const Comparison& comparison, bool tour_beside_it, bool show_targets);

}  // namespace chmlab::bench
