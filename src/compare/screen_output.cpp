// What `chmlab compare` prints unless asked for more.
#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "base/terminal.hpp"
#include "base/text.hpp"
#include "compare/explain.hpp"
#include "compare/machine.hpp"
#include "compare/output.hpp"
#include "compare/targets.hpp"
#include "compare/text_parts.hpp"

namespace chmlab::bench {
namespace {

// Up to this many maps stand side by side, with a figure to a row. More get a row each.
constexpr std::size_t kMapsAcross = 3;
constexpr std::size_t kFiguresDown = 12;
constexpr std::size_t kScreenColumns = 80;

constexpr std::string_view kWhyTheyDiffer =
    "Hashtable takes one lock for every call, so its threads queue. The other two read with no "
    "lock: JDK 7's segmented map locks a sixteenth of itself to write, and JDK 8's locks one bin, "
    "and turns a crowded bin into a tree.";

// One figure for each map.
struct Figure {
  std::string label;
  unsigned threads = 1;
  std::function<std::string(const Entrant&)> of;
};

Figure speed_figure(const Race& race, unsigned threads, const std::string& label) {
  return {label, threads, [&race, threads](const Entrant& entrant) {
            const Result* result = race.find(entrant.name, threads);
            return result == nullptr ? "-" : figure(result->mops().median);
          }};
}

Figure memory_figure(const Race& race, const std::string& label) {
  return {label, 1, [&race](const Entrant& map) { return bytes_cell(race.find(map.name, 1)); }};
}

Figure waits_figure(const Race& race) {
  return {"Lock waits in 1,000 calls, 50% updates", race.threads.back(),
          [&race](const Entrant& entrant) -> std::string {
            const Result* result = race.find(entrant.name, race.threads.back());
            const Numbers rates = result == nullptr ? Numbers() : event_rates(*result);
            return rates.empty() ? "-" : figure(rates.at("waits_per_1000"));
          }};
}

// For a mix, that is the smallest, with uniform keys.
const Race* first_race(const Comparison& comparison, std::string_view group,
                       std::optional<unsigned> update_percent = {}) {
  const auto found = std::ranges::find_if(comparison.races, [&](const Race& race) {
    return race.workload.group == group &&
           race.workload.update_percent == update_percent.value_or(race.workload.update_percent);
  });
  return found == comparison.races.end() ? nullptr : &*found;
}

// Where the three designs part ways.
std::vector<Figure> telling_figures(const Comparison& comparison) {
  std::vector<Figure> figures;
  const auto add = [&](const Race* race, const std::string& label) {
    if (race != nullptr) figures.push_back(speed_figure(*race, race->threads.back(), label));
  };
  const Race* reads = first_race(comparison, "mix", 0);
  if (reads != nullptr && reads->threads.size() > 1) {
    figures.push_back(speed_figure(*reads, reads->threads.front(), "Only reads"));
  }
  const Race* writes = first_race(comparison, "mix", 50);
  add(reads, "Only reads");
  add(first_race(comparison, "mix", 10), "10% updates");
  add(writes, "50% updates");
  add(first_race(comparison, "growth"), "Growing from empty");
  add(first_race(comparison, "colliding"), "Colliding hashes");
  if (writes != nullptr && comparison.plan.explain) figures.push_back(waits_figure(*writes));
  return figures;
}

// Every thread count if there is room, and otherwise the highest.
std::vector<Figure> every_figure(const Comparison& comparison, std::size_t room) {
  std::size_t cells = 0;
  for (const Race& race : comparison.races) cells += race.threads.size();
  std::vector<Figure> figures;
  for (const Race& race : comparison.races) {
    for (const unsigned threads : race.threads) {
      if (race.workload.kind == Kind::memory) {
        figures.push_back(
            memory_figure(race, "bytes/entry, " + short_count(race.workload.entries)));
      } else if (cells <= room || threads == race.threads.back()) {
        figures.push_back(speed_figure(race, threads, race.workload.name));
      }
    }
  }
  return figures;
}

// How maps of any make stand: the means, and what the means leave out.
std::vector<Figure> standing_figures(const Comparison& comparison) {
  const std::vector<unsigned>& counts = comparison.plan.threads;
  std::vector<Figure> figures;
  for (const unsigned threads : counts) {
    if (threads != counts.front() && threads != counts.back()) continue;
    figures.push_back(
        {"mean", threads, [threads, means = mean_speeds(comparison)](const Entrant& entrant) {
           const auto found = std::ranges::find_if(means, [&](const MeanSpeed& mean) {
             return mean.entrant == &entrant && mean.threads == threads;
           });
           return found == means.end() ? "-" : figure(found->mops.median);
         }});
  }
  for (const char* name : {"strings", "word-count"}) {
    if (const Race* race = comparison.find(name))
      figures.push_back(speed_figure(*race, counts.back(), name));
  }
  if (const Race* race = first_race(comparison, "memory"))
    figures.push_back(memory_figure(*race, "bytes/entry"));
  return figures;
}

std::string maps_across(const std::vector<const Entrant*>& maps,
                        const std::vector<Figure>& figures) {
  TableRows rows = {{"Million calls a second", "threads"}};
  for (const Entrant* map : maps) rows[0].push_back(map->name);
  for (const Figure& each : figures) {
    if (rows.size() > kFiguresDown) break;
    rows.push_back({each.label, std::to_string(each.threads)});
    for (const Entrant* map : maps) rows.back().push_back(each.of(*map));
  }
  return format_table(rows);
}

std::string maps_down(const std::vector<const Entrant*>& maps, const std::vector<Figure>& figures) {
  TableRows rows = {{"Million calls"}, {"a second"}};
  for (const Entrant* map : maps) rows.push_back({map->name});
  std::string table;
  for (const Figure& each : figures) {
    rows[0].push_back(each.label);
    rows[1].push_back(threads_text(each.threads));
    for (std::size_t i = 0; i < maps.size(); ++i) rows[i + 2].push_back(each.of(*maps[i]));
    const std::string wider = format_table(rows);
    if (!table.empty() && wider.find('\n') > kScreenColumns) break;
    table = wider;
  }
  return table;
}

// Memory alone does, and one workload on a few maps, with its noise and its reasons.
bool fits_whole(const Comparison& comparison, bool few_maps) {
  const auto is_memory = [](const Race& race) { return race.workload.kind == Kind::memory; };
  if (std::ranges::all_of(comparison.races, is_memory)) return true;
  const Plan& plan = comparison.plan;
  return few_maps && comparison.races.size() == 1 && plan.threads.size() <= 2 && !plan.corpus;
}

// Who won, if the run has one answer to that.
std::string outcome(const Comparison& comparison, bool shows_means) {
  if (comparison.races.size() == 1) {
    const Race& race = comparison.races.front();
    return race.workload.kind == Kind::memory ? "" : summarise_race(race);
  }
  const std::size_t cells = mixes_and_growth(comparison).size();
  const std::string winner = summarise_means(mean_speeds(comparison));
  if (!shows_means || winner.empty()) return "";
  return fmt::format("Means are geometric, over {} workloads with integer keys. {}", cells, winner);
}

}  // namespace

std::string to_screen(const Comparison& comparison) {
  const Plan& plan = comparison.plan;
  std::vector<const Entrant*> maps = plan.entrants;
  if (maps.size() > 1) {
    std::erase_if(maps, [](const Entrant* map) { return map->role == Role::ceiling; });
  }
  const bool across = maps.size() <= kMapsAcross;
  if (fits_whole(comparison, across)) return to_text(comparison);

  const bool whole_run = !plan.chosen_workloads && !plan.corpus;
  const bool only_ours =
      std::ranges::none_of(maps, [](const Entrant* map) { return map->role >= Role::peer; });
  std::vector<std::string> blocks = {wrapped(processor_text(comparison.machine))};
  if (plan.corpus) blocks.back() = words_block(plan, across ? 5 : 3);
  if (whole_run && only_ours) {
    blocks.push_back(maps_across(maps, telling_figures(comparison)));
    blocks.push_back(wrapped(kWhyTheyDiffer));
  } else {
    const std::size_t room = across ? kFiguresDown : 4;
    const bool sum_up = mixes_and_growth(comparison).size() > room;
    const auto figures = sum_up ? standing_figures(comparison) : every_figure(comparison, room);
    blocks.push_back((across ? maps_across : maps_down)(maps, figures));
    blocks.push_back(wrapped(outcome(comparison, sum_up)));
  }
  blocks.push_back(notices(comparison, /*brief=*/true) + "--verbose prints every result.\n");
  std::erase(blocks, "");
  return join(blocks, "\n");
}

}  // namespace chmlab::bench
