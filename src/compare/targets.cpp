#include "compare/targets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace chmlab::bench {
namespace {

struct RatioGoal {
  std::string id;
  std::string title;
  std::string map;
  std::vector<std::string> rivals;  // in each cell, the fastest of them counts
  unsigned threads = 0;
  double ratio = 1;
  bool no_cell_below_one = false;
  bool read_mostly = false;  // only the cells with 10% updates
};

std::vector<RatioGoal> ratio_goals() {
  const std::vector<std::string> cpp = {"tbb", "libcuckoo"};
  const std::string better = " against the better of tbb and libcuckoo";
  const std::string baseline = " against hashtable at 10% updates";
  return {
      {"binlocked-cpp-2", "binlocked" + better, "binlocked", cpp, 2, 2.5, true},
      {"binlocked-cpp-1", "binlocked" + better, "binlocked", cpp, 1, 2},
      {"binlocked-jvm-2", "binlocked against jvm-chm", "binlocked", {"jvm-chm"}, 2, 1.25},
      {"segmented-cpp-2", "segmented" + better, "segmented", cpp, 2, 1.5},
      {"hashtable-std-1", "hashtable against std-mutex", "hashtable", {"std-mutex"}, 1, 1},
      {"binlocked-base-2", "binlocked" + baseline, "binlocked", {"hashtable"}, 2, 3, false, true},
      {"segmented-base-2", "segmented" + baseline, "segmented", {"hashtable"}, 2, 3, false, true},
  };
}

// A cell's figure: its median, and its value in each repetition.
struct Cell {
  double median = 0;
  std::vector<double> repetitions;
};

Cell cell_of(const Result& result, const Result* divisor = nullptr) {
  Cell cell{result.mops().median / (divisor == nullptr ? 1 : divisor->mops().median), {}};
  for (std::size_t i = 0; i < result.samples.size(); ++i) {
    cell.repetitions.push_back(result.samples[i].mops() /
                               (divisor == nullptr ? 1 : divisor->samples[i].mops()));
  }
  return cell;
}

// The middle is the mean of the medians, so that a reader can work it out from the table.
Estimate mean_of(const std::vector<Cell>& cells) {
  std::vector<double> column(cells.size());
  std::vector<double> means;
  for (std::size_t i = 0; i < cells.front().repetitions.size(); ++i) {
    for (std::size_t c = 0; c < cells.size(); ++c) column[c] = cells[c].repetitions[i];
    means.push_back(geometric_mean(column));
  }
  for (std::size_t c = 0; c < cells.size(); ++c) column[c] = cells[c].median;
  const double middle = geometric_mean(column);
  const Estimate noise = estimate(means);
  return {middle, std::min(noise.low, middle), std::max(noise.high, middle), noise.repetitions};
}

const Result* fastest_rival(const Race& race, const RatioGoal& goal) {
  const Result* fastest = nullptr;
  for (const std::string& name : goal.rivals) {
    const Result* rival = race.find(name, goal.threads);
    if (rival == nullptr) return nullptr;
    if (fastest == nullptr || rival->mops().median > fastest->mops().median) fastest = rival;
  }
  return fastest;
}

Target judge(const Comparison& comparison, const RatioGoal& goal) {
  const std::string threads = goal.threads == 1 ? "1 thread" : "2 threads";
  Target target{goal.id, goal.title + ", " + threads,
                goal.ratio == 1 ? "level" : fmt::format("{}×", goal.ratio)};
  if (goal.no_cell_below_one) target.goal += ", no cell below 1";

  std::vector<Cell> cells;
  std::pair<double, std::string> lowest;
  for (const Workload& workload : all_workloads()) {
    if (!is_mix_or_growth(workload) || (goal.read_mostly && workload.update_percent != 10))
      continue;
    const Race* race = comparison.find(workload.name);
    const Result* ours = race == nullptr ? nullptr : race->find(goal.map, goal.threads);
    const Result* rival = race == nullptr ? nullptr : fastest_rival(*race, goal);
    if (ours == nullptr || rival == nullptr) {
      target.note = race == nullptr ? "needs " + workload.name
                                    : fmt::format("needs {}, {} at {}", goal.map,
                                                  join(goal.rivals, ", "), threads);
      return target;
    }
    cells.push_back(cell_of(*ours, rival));
    if (cells.size() == 1 || cells.back().median < lowest.first) {
      lowest = {cells.back().median, workload.name};
    }
  }
  const Estimate ratio = mean_of(cells);
  const double bar = goal.ratio == 1 ? 1 - kSmallestDifference : goal.ratio;
  target.value = ratio;
  target.met = ratio.median >= bar && (!goal.no_cell_below_one || lowest.first >= 1);
  target.within_noise = ratio.low < bar && bar <= ratio.high;
  target.note = fmt::format("lowest {:.2f}× in {}", lowest.first, lowest.second);
  return target;
}

Target judge_memory(const Comparison& comparison) {
  constexpr double kMostBytes = 52;
  Target target{.id = "binlocked-memory",
                .title = "binlocked, bytes per entry at 1.0 to 1.7 million",
                .goal = fmt::format("{} or less", kMostBytes),
                .unit = " B"};
  double sum = 0;
  double sizes = 0;
  for (const Workload& workload : all_workloads()) {
    if (workload.kind != Kind::memory) continue;
    const Race* race = comparison.find(workload.name);
    const Result* result = race == nullptr ? nullptr : race->find("binlocked", 1);
    if (result == nullptr || result->metric("bytes_per_entry").median <= 0) {
      target.note = "needs binlocked in " + workload.name;
      return target;
    }
    sum += result->metric("bytes_per_entry").median;
    ++sizes;
  }
  target.value = estimate({sum / sizes});
  target.met = sum / sizes <= kMostBytes;
  return target;
}

}  // namespace

std::vector<const Race*> mixes_and_growth(const Comparison& comparison) {
  std::vector<const Race*> races;
  for (const Race& race : comparison.races) {
    if (is_mix_or_growth(race.workload)) races.push_back(&race);
  }
  return races;
}

std::vector<MeanSpeed> mean_speeds(const Comparison& comparison) {
  const std::vector<const Race*> races = mixes_and_growth(comparison);
  std::vector<MeanSpeed> means;
  for (const Entrant* entrant : comparison.plan.entrants) {
    for (const unsigned threads : comparison.plan.threads) {
      std::vector<Cell> cells;
      for (const Race* race : races) {
        if (const Result* result = race->find(entrant->name, threads)) {
          cells.push_back(cell_of(*result));
        }
      }
      if (cells.empty() || cells.size() < races.size()) continue;
      means.push_back({entrant, threads, mean_of(cells)});
    }
  }
  return means;
}

std::string Target::verdict() const {
  if (!value) return "not measured";
  return std::string(met ? "met" : "missed") + (within_noise ? ", within the noise" : "");
}

std::vector<Target> judge_targets(const Comparison& comparison) {
  std::vector<Target> targets;
  for (const RatioGoal& goal : ratio_goals()) targets.push_back(judge(comparison, goal));
  targets.push_back(judge_memory(comparison));
  return targets;
}

}  // namespace chmlab::bench
