#include "compare/targets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace chmlab::bench {
namespace {

struct Rivals {
  std::string title;
  std::vector<std::string> names;  // in each cell, the fastest of them counts
};

struct RatioGoal {
  std::string id;
  std::string map;
  Rivals rivals;
  unsigned threads = 0;
  double ratio = 1;
  std::string group = {};  // of workloads; by default, the mixes and growth
  bool every_cell_ahead = false;
  bool read_mostly = false;  // only the mixes with 10% updates

  [[nodiscard]] bool covers(const Workload& workload) const {
    if (read_mostly) return workload.group == "mix" && workload.update_percent == 10;
    return group.empty() ? is_mix_or_growth(workload) : workload.group == group;
  }
};

std::vector<RatioGoal> ratio_goals() {
  const Rivals boost{"boost", {"boost"}};
  const Rivals older{"the better of tbb and libcuckoo", {"tbb", "libcuckoo"}};
  const Rivals baseline{"hashtable at 10% updates", {"hashtable"}};
  const Rivals cpp{"the best C++ peer", {"std-mutex", "boost", "tbb", "libcuckoo"}};
  const Rivals all{"the best peer", {"std-mutex", "boost", "tbb", "libcuckoo", "jvm-chm"}};
  return {
      {"binlocked-cpp-2", "binlocked", older, 2, 2.5, "", true},
      {"binlocked-cpp-1", "binlocked", older, 1, 1.7},
      {"binlocked-boost-2", "binlocked", boost, 2, 1.75},
      {"binlocked-boost-1", "binlocked", boost, 1, 1.15},
      {"binlocked-jvm-2", "binlocked", {"jvm-chm", {"jvm-chm"}}, 2, 1.25},
      {"segmented-cpp-2", "segmented", older, 2, 2},
      {"binlocked-words-2", "binlocked", all, 2, 1.2, "word-count"},
      {"binlocked-words-1", "binlocked", all, 1, 1.2, "word-count"},
      {"binlocked-strings-2", "binlocked", cpp, 2, 1, "strings"},
      {"binlocked-strings-1", "binlocked", cpp, 1, 1, "strings"},
      {"binlocked-growth-1", "binlocked", {"hashtable", {"hashtable"}}, 1, 0.8, "growth"},
      {"binlocked-base-2", "binlocked", baseline, 2, 3, "", false, true},
      {"segmented-base-2", "segmented", baseline, 2, 3, "", false, true},
      {"hashtable-std-1", "hashtable", {"std-mutex", {"std-mutex"}}, 1, 1},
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

// Some workloads keep their names under --quick and --size.
const Race* full_size(const Comparison& comparison, const Workload& workload) {
  const Race* race = comparison.find(workload.name);
  return race != nullptr && race->workload.entries == workload.entries ? race : nullptr;
}

std::string needs_workload(const Comparison& comparison, const Workload& workload) {
  return "needs " + workload.name +
         (comparison.find(workload.name) == nullptr ? "" : " at full size");
}

const Result* fastest_rival(const Race& race, const RatioGoal& goal) {
  const Result* fastest = nullptr;
  for (const std::string& name : goal.rivals.names) {
    const Result* rival = race.find(name, goal.threads);
    if (rival == nullptr) return nullptr;
    if (fastest == nullptr || rival->mops().median > fastest->mops().median) fastest = rival;
  }
  return fastest;
}

void settle(Target& target, const Estimate& ratio, double goal) {
  target.value = ratio;
  target.met = ratio.median >= goal;
  target.within_noise = ratio.low < goal && goal <= ratio.high;
}

std::string needs_maps(const Race& race, const RatioGoal& goal) {
  std::vector<std::string> maps = goal.rivals.names;
  maps.push_back(goal.map);
  std::erase_if(maps,
                [&](const std::string& map) { return race.find(map, goal.threads) != nullptr; });
  return "needs " + join(maps, ", ") + " in " + race.workload.name;
}

Target judge(const Comparison& comparison, const RatioGoal& goal) {
  Target target{
      goal.id,
      fmt::format("{}{}{} against {}, {} thread{}", goal.group, goal.group.empty() ? "" : ": ",
                  goal.map, goal.rivals.title, goal.threads, goal.threads == 1 ? "" : "s"),
      fmt::format("{}×{}", goal.ratio, goal.every_cell_ahead ? ", every cell ahead" : "")};
  std::vector<Cell> cells;
  double lowest = 0;
  for (const Workload& workload : all_workloads()) {
    if (!goal.covers(workload)) continue;
    const Race* race = full_size(comparison, workload);
    const Result* ours = race == nullptr ? nullptr : race->find(goal.map, goal.threads);
    const Result* rival = race == nullptr ? nullptr : fastest_rival(*race, goal);
    if (ours == nullptr || rival == nullptr) {
      target.note =
          race == nullptr ? needs_workload(comparison, workload) : needs_maps(*race, goal);
      return target;
    }
    cells.push_back(cell_of(*ours, rival));
    if (cells.size() > 1 && cells.back().median >= lowest) continue;
    lowest = cells.back().median;
    if (goal.group.empty()) {
      target.note = fmt::format("lowest {:.2f}× in {}", lowest, workload.name);
    } else if (goal.rivals.names.size() > 1) {
      target.note = "which is " + rival->entrant->name;
    }
  }
  settle(target, mean_of(cells), goal.ratio);
  if (goal.every_cell_ahead && lowest <= 1) target.met = false;
  return target;
}

Target judge_bulk(const Comparison& comparison, const Workload& workload, const std::string& map) {
  const bool walks = workload.kind == Kind::walk;
  const double goal = walks ? 0.9 : 2;
  Target target{map + "-" + workload.name,
                map + (walks ? ": entries() against for_each" : ": get_many against a loop of get"),
                fmt::format("{}×", goal)};
  const Race* race = full_size(comparison, workload);
  if (const Result* result = race == nullptr ? nullptr : race->find(map, race->threads.front())) {
    settle(target, result->gain(), goal);
  } else {
    target.note = race == nullptr ? needs_workload(comparison, workload) : "needs " + map;
  }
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
    const auto bytes = result == nullptr ? std::nullopt : result->bytes_per_entry();
    if (!bytes) {
      target.note = result == nullptr ? "needs binlocked in " + workload.name
                                      : "this system does not report memory";
      return target;
    }
    sum += *bytes;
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

bool has_targets(const Workload& workload) {
  return workload.is_bulk() || workload.kind == Kind::memory ||
         std::ranges::any_of(ratio_goals(),
                             [&](const RatioGoal& goal) { return goal.covers(workload); });
}

std::vector<Target> judge_targets(const Comparison& comparison) {
  std::vector<Target> targets;
  for (const RatioGoal& goal : ratio_goals()) targets.push_back(judge(comparison, goal));
  for (const Workload& workload : all_workloads()) {
    if (!workload.is_bulk()) continue;
    for (const char* map : {"binlocked", "segmented", "hashtable"}) {
      targets.push_back(judge_bulk(comparison, workload, map));
    }
  }
  targets.push_back(judge_memory(comparison));
  return targets;
}

}  // namespace chmlab::bench
