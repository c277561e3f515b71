// Picks from a failing schedule the few steps that explain it.
#pragma once

#include <cstddef>
#include <set>
#include <string>

#include "labs/lab.hpp"
#include "scenario/trace.hpp"

namespace chmlab::labs {

struct Clues {
  const std::string& message;            // of the fault
  const Files& own_paths;                // the student's files
  const std::set<std::size_t>& counted;  // the steps that a broken rule counts
};

// As explorer::format_steps, with a dozen rows at most.
std::string format_highlights(const explorer::Scenario& scenario, explorer::Trace trace,
                              const Clues& clues);

}  // namespace chmlab::labs
