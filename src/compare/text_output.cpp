#include <fmt/format.h>

#include <algorithm>

#include "base/terminal.hpp"
#include "base/text.hpp"
#include "compare/explain.hpp"
#include "compare/machine.hpp"
#include "compare/output.hpp"
#include "compare/targets.hpp"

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

std::string memory_table(const Comparison& comparison) {
  TableRows rows = {{"bytes per entry"}};
  for (const Entrant* entrant : comparison.plan.entrants) rows.push_back({entrant->name});
  for (const Race& race : comparison.races) {
    if (race.workload.kind != Kind::memory) continue;
    rows[0].push_back(short_count(race.workload.entries));
    for (std::size_t i = 1; i < rows.size(); ++i) {
      const Result* result = race.find(rows[i][0], 1);
      const double bytes = result == nullptr ? 0 : result->metric("bytes_per_entry").median;
      rows[i].push_back(bytes > 0 ? fmt::format("{:.1f}", bytes) : "-");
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

std::string targets_list(const Comparison& comparison) {
  std::string text;
  int unmeasured = 0;
  for (const Target& target : judge_targets(comparison)) {
    unmeasured += target.value ? 0 : 1;
    if (!target.value) continue;
    text += fmt::format("  {}\n    {}{} (goal: {}): {}{}\n", target.title,
                        figure(target.value->median), target.unit, target.goal, target.verdict(),
                        target.note.empty() ? "" : "; " + target.note);
  }
  if (text.empty()) return "";
  if (unmeasured > 0)
    text += fmt::format("  {} more need --peers --workloads targets.\n", unmeasured);
  return "Targets:\n" + text;
}

std::string words_block(const Plan& plan) {
  const Corpus& corpus = *plan.corpus;
  TableRows rows = {{"word", "count"}};
  for (const auto& [word, count] : corpus.commonest(kCommonestWords)) {
    rows.push_back({shortened(word, 40), with_commas(count)});
  }
  return fmt::format("{} words, {} distinct, in {} file{}.\n{}", with_commas(corpus.size()),
                     with_commas(corpus.counts().size()), plan.files.size(),
                     plan.files.size() == 1 ? "" : "s",
                     rows.size() == 1 ? "" : "\n" + format_table(rows));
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

std::string notices(const Comparison& comparison) {
  std::string text;
  for (const Entrant* entrant : comparison.plan.missing) {
    text += entrant->name + " is missing: " + entrant->missing + ".\n";
  }
  for (const Entrant* entrant : comparison.plan.entrants) {
    if (entrant->cannot_collide.empty() || comparison.find("colliding") == nullptr) continue;
    text += entrant->name + " sits out colliding: " + entrant->cannot_collide + ".\n";
  }
  for (const std::string& warning : comparison.warnings) text += warning + "\n";
  for (const Race& race : comparison.races) {
    for (const Failure& failure : race.failures) {
      text += fmt::format("FAILED: {} on {}: {}\n", failure.entrant->name, race.workload.name,
                          terminal_safe(failure.message));
    }
  }
  if (comparison.failed()) return text;
  return text + (comparison.plan.corpus ? "Every map's counts equal a sequential count.\n"
                                        : "Every run left its map with the right contents.\n");
}

}  // namespace

std::string to_text(const Comparison& comparison) {
  const Machine& machine = comparison.machine;
  std::vector<std::string> blocks = {fmt::format("{}, {} core{}; {}; {}\n", machine.cpu,
                                                 machine.cores, machine.cores == 1 ? "" : "s",
                                                 machine.system, machine.compiler)};
  if (!machine.handover_ns.empty()) blocks.back() += handover_text(machine) + "\n";
  if (comparison.plan.corpus) blocks.push_back(words_block(comparison.plan));
  add_speeds(blocks, comparison);
  blocks.push_back(duration_table(comparison.find("put-latency"), {{"p50_ns", "p50"},
                                                                   {"p99_ns", "p99"},
                                                                   {"p999_ns", "p99.9"},
                                                                   {"p9999_ns", "p99.99"},
                                                                   {"max_ns", "max"}}));
  blocks.push_back(duration_table(comparison.find("size-beside-writers"), {{"size_ns", "size()"}}));
  blocks.insert(blocks.end(), {memory_table(comparison), means_table(comparison),
                               targets_list(comparison), reasons(comparison), notices(comparison)});
  std::erase(blocks, "");
  return join(blocks, "\n");
}

}  // namespace chmlab::bench
