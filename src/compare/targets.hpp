// The figures that sum a run up: each map's mean speed, and the ratios that chm aims at.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compare/comparison.hpp"

namespace chmlab::bench {

// A geometric mean over the mixes and growth. Its interval comes from the same mean of each
// repetition.
struct MeanSpeed {
  const Entrant* entrant = nullptr;
  unsigned threads = 0;
  Estimate mops;
};

std::vector<const Race*> mixes_and_growth(const Comparison& comparison);
// For each entrant and thread count with a result in all of those races.
std::vector<MeanSpeed> mean_speeds(const Comparison& comparison);

struct Target {
  std::string id;
  std::string title;
  std::string goal;
  std::optional<Estimate> value = {};  // a ratio, or bytes; none if the run lacks what it takes
  std::string unit = "×";
  bool met = false;
  bool within_noise = false;  // the interval reaches across the goal
  std::string note = {};      // the lowest cell, or what the run lacks

  [[nodiscard]] std::string verdict() const;
};

// Whether any target is judged on the workload.
bool has_targets(const Workload& workload);

std::vector<Target> judge_targets(const Comparison& comparison);

}  // namespace chmlab::bench
