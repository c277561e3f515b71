// What `chmlab explore` prints about one map.
#pragma once

#include <optional>
#include <string>

#include "base/json.hpp"
#include "scenario/search.hpp"
#include "scenario/trace.hpp"

namespace chmlab::explorer {

struct Result {
  Report report;
  std::optional<Trace> trace;  // of the fault, or of the schedule that was replayed
  bool replayed = false;
};

std::string result_text(const Scenario& scenario, const Result& result, bool all_steps);
Json result_json(const Scenario& scenario, const Result& result);

}  // namespace chmlab::explorer
