#include <fmt/format.h>

#include <algorithm>

#include "base/terminal.hpp"
#include "base/text.hpp"
#include "compare/explain.hpp"
#include "compare/machine.hpp"
#include "compare/output.hpp"
#include "compare/targets.hpp"
#include "compare/text_parts.hpp"

namespace chmlab::bench {
namespace {

// More would not fit 80 columns.
constexpr std::size_t kMapsPerTable = 3;

using Entrants = std::vector<const Entrant*>;

std::string speed_cell(const Estimate& speed, const Estimate* baseline, bool is_baseline) {
  const std::string spread =
      speed.repetitions > 1 ? fmt::format("±{:.0f}%", 100 * speed.spread()) : "";
  std::string cell = fmt::format("{} {:>4}", figure(speed.median), spread);
  if (baseline == nullptr || is_baseline || baseline->median <= 0) return cell;
  const double ratio = speed.median / baseline->median;
  const std::string times =
      fmt::format("{:.{}f}×", ratio, ratio < 9.995 ? 2 : (ratio < 99.95 ? 1 : 0));
  return cell + fmt::format(" {:>5}", is_tie(speed, *baseline) ? "tie" : times);
}

std::string speed_cell(const Race& race, const Result& result) {
  const Result* baseline = race.baseline(result.threads);
  const Estimate base = baseline == nullptr ? Estimate() : baseline->mops();
  return speed_cell(result.mops(), &base, baseline == &result);
}

std::string speed_table(const Comparison& comparison, const Entrants& entrants) {
  TableRows rows = {{"workload", "threads"}};
  for (const Entrant* entrant : entrants) rows[0].push_back(entrant->name);
  for (const Race& race : comparison.races) {
    if (race.workload.kind == Kind::memory) continue;
    std::string label = race.workload.name;
    for (const unsigned threads : race.threads) {
      std::vector<std::string> row = {label, std::to_string(threads)};
      bool any = false;
      for (const Entrant* entrant : entrants) {
        const Result* result = race.find(entrant->name, threads);
        row.push_back(result == nullptr ? "-" : speed_cell(race, *result));
        any = any || result != nullptr;
      }
      if (!any) continue;
      rows.push_back(row);
      label.clear();
    }
  }
  return rows.size() == 1 ? "" : format_table(rows);
}

void add_speeds(std::vector<std::string>& blocks, const Comparison& comparison) {
  const Entrants& all = comparison.plan.entrants;
  std::string legend = "Million calls a second, ± the spread between repetitions";
  legend += all.front()->role == Role::baseline ? ", and the ratio to hashtable:\n" : ":\n";
  for (std::size_t first = 0; first < all.size(); first += kMapsPerTable) {
    const auto begin = all.begin() + static_cast<std::ptrdiff_t>(first);
    const Entrants some(begin, begin + std::min<std::ptrdiff_t>(kMapsPerTable, all.end() - begin));
    // The ceiling alone does not earn a table, where it has a row among the means.
    const bool has_mean = mixes_and_growth(comparison).size() > 1;
    if (first > 0 && some.front()->role == Role::ceiling && has_mean) break;
    const std::string table = speed_table(comparison, some);
    if (!table.empty()) blocks.push_back(std::exchange(legend, "") + table);
  }
}

struct Column {
  const char* metric;
  const char* heading;
};

std::string duration_table(const Race* race, const std::vector<Column>& columns) {
  if (race == nullptr || race->results.empty()) return "";
  TableRows rows = {{race->workload.name + ", " + threads_text(race->threads.back())}};
  for (const Column& column : columns) rows[0].emplace_back(column.heading);
  for (const Result& result : race->results) {
    rows.push_back({result.entrant->name});
    for (const Column& column : columns) {
      rows.back().push_back(duration_text(result.metric(column.metric).median));
    }
  }
  return format_table(rows);
}

std::string bulk_table(const Comparison& comparison) {
  TableRows rows = {{"bulk call", "map", "Mops/s", "plain call", "ratio"}};
  for (const Race& race : comparison.races) {
    if (!race.workload.is_bulk()) continue;
    const bool walks = race.workload.kind == Kind::walk;
    for (const Result& result : race.results) {
      rows.push_back({walks ? "entries(), beside for_each" : "get_many, beside a loop of get",
                      result.entrant->name, figure(result.mops().median),
                      figure(result.metric(walks ? "for_each_mops" : "get_loop_mops").median),
                      fmt::format("{:.2f}×", result.gain().median)});
    }
  }
  return rows.size() == 1 ? "" : format_table(rows, 2);
}

std::string memory_table(const Comparison& comparison) {
  TableRows rows = {{"bytes per entry"}};
  for (const Entrant* entrant : comparison.plan.entrants) rows.push_back({entrant->name});
  for (const Race& race : comparison.races) {
    if (race.workload.kind != Kind::memory) continue;
    rows[0].push_back(short_count(race.workload.entries));
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const Result* result = race.find(rows[i][0], 1);
      rows[i].push_back(bytes_cell(result));
    }
  }
  std::erase_if(rows, [](const auto& row) {
    return std::all_of(row.begin() + 1, row.end(), [](const auto& cell) { return cell == "-"; });
  });
  return rows.size() < 2 ? "" : format_table(rows);
}

std::string means_table(const Comparison& comparison) {
  const std::size_t cells = mixes_and_growth(comparison).size();
  const std::vector<MeanSpeed> means = mean_speeds(comparison);
  if (cells < 2 || means.empty()) return "";
  TableRows rows = {{"map", "threads", "Mops/s"}};
  std::map<unsigned, Estimate> baseline;
  for (const MeanSpeed& mean : means) {
    const bool is_baseline = mean.entrant->role == Role::baseline;
    if (is_baseline) baseline[mean.threads] = mean.mops;
    rows.push_back({mean.entrant->name, std::to_string(mean.threads),
                    speed_cell(mean.mops, &baseline[mean.threads], is_baseline) +
                        (is_baseline ? "      " : "")});
  }
  return fmt::format("Geometric mean of the mixes and growth ({} workloads):\n{}{}\n", cells,
                     format_table(rows), summarise_means(means));
}

// With one workload there is room to say why; the report does so for all.
std::string reasons(const Comparison& comparison) {
  if (comparison.races.size() != 1) return "";
  const Race& race = comparison.races.front();
  if (race.workload.kind == Kind::memory || summarise_race(race).empty()) return "";
  std::string text = summarise_race(race) + "\n";
  for (const Result& result : race.results) {
    const std::string why = explain_result(race, result);
    if (result.threads != race.threads.back() || why.empty()) continue;
    text += "  " + result.entrant->name + ": " + why + "\n";
  }
  return text;
}

}  // namespace

std::string to_text(const Comparison& comparison) {
  const Machine& machine = comparison.machine;
  std::vector<std::string> blocks = {
      fmt::format("{}; {}; {}\n", processor_text(machine), machine.system, machine.compiler)};
  if (!machine.handover_ns.empty()) blocks.back() += handover_text(machine) + "\n";
  if (comparison.plan.corpus) blocks.push_back(words_block(comparison.plan, kCommonestWords));
  add_speeds(blocks, comparison);
  blocks.push_back(duration_table(comparison.find("put-latency"), {{"p50_ns", "p50"},
                                                                   {"p99_ns", "p99"},
                                                                   {"p999_ns", "p99.9"},
                                                                   {"p9999_ns", "p99.99"},
                                                                   {"max_ns", "max"}}));
  blocks.push_back(duration_table(comparison.find("size-beside-writers"), {{"size_ns", "size()"}}));
  blocks.insert(blocks.end(),
                {bulk_table(comparison), memory_table(comparison), means_table(comparison),
                 reasons(comparison), notices(comparison, /*brief=*/false)});
  std::erase(blocks, "");
  return join(blocks, "\n");
}

std::string targets_text(const Comparison& comparison, bool unmeasured_too) {
  if (comparison.plan.corpus)
    return unmeasured_too ? "\nNo target is judged on your own text.\n" : "";
  std::string text;
  for (const Target& target : judge_targets(comparison)) {
    if (!target.value && !unmeasured_too) continue;
    const std::string value = target.value ? figure(target.value->median) + target.unit + " " : "";
    text += fmt::format("  {}\n    {}(goal: {}): {}{}\n", target.title, value, target.goal,
                        target.verdict(), target.note.empty() ? "" : "; " + target.note);
  }
  return text.empty() ? "" : "\nTargets (--peers --workloads targets measures all):\n" + text;
}

}  // namespace chmlab::bench
