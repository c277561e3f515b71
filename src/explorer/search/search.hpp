// Looks through a subject's schedules for one that has a fault.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "explorer/search/subject.hpp"

namespace chmlab::explorer {

struct SearchPlan {
  SearchSettings settings;
  std::uint64_t seed = 1;
  // Leave out schedules that differ from another only in the order of independent steps.
  bool reduce = true;
  EventSet goals{};            // the events that one schedule should reach
  bool stop_at_goals = false;  // as soon as a schedule has passed with all of them, if any
  // Look no further than the first fault, and count it as one if a run fails to repeat another.
  bool strict = false;
  std::function<void(std::uint64_t schedules)> progress{};
};

struct Finding {
  Fault fault;
  Schedule schedule;
  int preemptions = 0;
  std::uint32_t steps = 0;
  std::string replay;
  int stale_loads = 0;
};

struct SearchResult {
  std::optional<Finding> finding;

  std::uint64_t schedules = 0;         // in all
  std::uint64_t random_schedules = 0;  // of those
  std::uint64_t steps = 0;
  // Every schedule with at most this many preemptions was covered; -1 if not even those with none.
  int covered_preemptions = -1;
  bool exhaustive = false;  // that is the bound, and none failed

  EventSet events;  // of all the schedules that passed
  // The passing schedule that has the most goals or, if there are none, the most kinds of event.
  Schedule showcase;
  std::string showcase_replay;  // empty if no schedule passed
  EventSet showcase_events;

  [[nodiscard]] bool ok() const { return !finding; }
};

// The result depends on nothing but the arguments.
SearchResult search(Subject& subject, const SearchPlan& plan);

}  // namespace chmlab::explorer
