// A scenario as a puzzle, in which the reader is the scheduler.
#pragma once

#include <cstddef>
#include <string>

#include "viewer/recording.hpp"

namespace chmlab::viewer {

struct Puzzle {
  Json data;  // see page/types.js
  std::size_t states = 0;
  bool can_be_won = false;
};

// Throws BadInput if the scenario is too large, or cannot be played.
Puzzle make_puzzle(const explorer::Scenario& scenario, const explorer::Binding& binding,
                   Sources& sources);

}  // namespace chmlab::viewer
