// The step-through page for real executions of a scenario.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "scenario/trace.hpp"

namespace chmlab::viewer {

// One execution to draw.
struct Drawing {
  const explorer::Binding* binding = nullptr;
  explorer::Schedule schedule;
  std::string verdict = {};  // what is wrong with it, where the explorer itself finds nothing
};

// The text of a frame's file, for a map that was built from edited sources. Nothing means the file
// that chmlab was built from.
using OwnSource = std::function<std::optional<std::string>(const explorer::Frame&)>;

// One self-contained HTML page, with the drawings side by side.
std::string page_html(const explorer::Scenario& scenario, const std::vector<Drawing>& drawings,
                      const OwnSource& own_source = {});

}  // namespace chmlab::viewer
