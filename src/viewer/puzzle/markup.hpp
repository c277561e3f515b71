// A puzzle as a page of its own, or as part of the tour.
#pragma once

#include <string>

#include "viewer/puzzle/puzzle.hpp"

namespace chmlab::viewer {

// The chapter that a puzzle sends its reader to: "docs/guide/why.md#an-anchor". Throws BadInput if
// the scenario names one that the guide lacks.
std::string chapter_for(const explorer::Scenario& scenario, const std::string& map);

// `attributes` tell the script where the tour's other pages are.
std::string puzzle_markup(const explorer::Scenario& scenario, const Puzzle& puzzle,
                          const std::string& attributes = "");

// With no tour to link to, the page carries the part of the guide that it is about.
std::string puzzle_page(const explorer::Scenario& scenario, const Puzzle& puzzle,
                        const Sources& sources, const std::string& chapter);

}  // namespace chmlab::viewer
