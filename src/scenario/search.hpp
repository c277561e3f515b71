// Looks through a scenario's schedules for one that breaks a map.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "explorer/search/search.hpp"
#include "scenario/machine.hpp"

namespace chmlab::explorer {

struct SearchOptions {
  std::uint64_t seed = 1;
  // Leave out schedules that differ from another only in the order of independent steps. They
  // have the same results, but a listener may care which steps overlap.
  bool reduce = true;
  // End as soon as a schedule has passed with all the events that the scenario names, if any.
  bool stop_at_goals = false;
  Listener* listener = nullptr;  // sees every execution
  // Asked after each execution that passes. A fault that it gives counts like any other.
  std::function<std::optional<Fault>(const Machine&, const Execution&)> extra_check{};
  std::function<void(std::uint64_t schedules)> progress{};
};

struct Report : SearchResult {
  std::string map;
  std::vector<std::string> goals_missed;  // by the showcase, of the events that the scenario names
};

// The result depends on nothing but the arguments.
Report explore(const Scenario& scenario, const Binding& binding, const SearchOptions& options = {});

std::vector<std::string> names_of(const EventSet& events);

}  // namespace chmlab::explorer
