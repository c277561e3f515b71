#include <array>

#include "compare/explain.hpp"
#include "compare/output.hpp"
#include "compare/targets.hpp"

namespace chmlab::bench {
namespace {

constexpr int kFormatVersion = 1;

template <class Items, class Describe>
Json array_of(const Items& items, Describe describe) {
  Json array = Json::array();
  for (const auto& item : items) array.push(describe(item));
  return array;
}

Json object_of(const Numbers& numbers) {
  Json object = Json::object();
  for (const auto& [name, value] : numbers) object.set(name, value);
  return object;
}

Json& set_estimate(Json& object, const char* name, const Estimate& estimate) {
  return object.set(name, estimate.median).set("low", estimate.low).set("high", estimate.high);
}

Json describe_result(const Race& race, const Result& result) {
  const Estimate mops = result.mops();
  Json row = Json::object({{"map", result.entrant->name},
                           {"workload", race.workload.name},
                           {"threads", result.threads}});
  set_estimate(row, "mops", mops).set("spread", mops.spread());
  row.set("repetitions", array_of(result.samples, [](const Sample& each) { return each.mops(); }));
  const Result* baseline = race.baseline(result.threads);
  if (baseline != nullptr && baseline->mops().median > 0) {
    row.set("ratio", mops.median / baseline->mops().median);
    row.set("verdict", baseline == &result ? "baseline" : verdict(mops, baseline->mops()));
  }
  Json metrics = Json::object();
  for (const auto& [name, value] : result.samples.front().metrics) {
    if (race.workload.kind == Kind::word_count) {
      row.set(name, static_cast<std::uint64_t>(value));
    } else {
      Json metric = Json::object();
      metrics.set(name, set_estimate(metric, "median", result.metric(name)));
    }
  }
  row.set("metrics", std::move(metrics)).set("events", object_of(event_rates(result)));
  row.set("why", explain_result(race, result));
  return row;
}

Json describe_race(const Plan& plan, const Race& race) {
  const Workload& workload = race.workload;
  Json absent = Json::array();
  for (const Entrant* entrant : plan.entrants) {
    if (workload.key_type != KeyType::colliding || entrant->cannot_collide.empty()) continue;
    absent.push(Json::object({{"map", entrant->name}, {"reason", entrant->cannot_collide}}));
  }
  return Json::object({{"name", workload.name},
                       {"group", workload.group},
                       {"title", workload.title},
                       {"entries", workload.entries},
                       {"update_percent", workload.update_percent},
                       {"distribution", name_of(workload.distribution)},
                       {"concurrency_level", workload.concurrency_level},
                       {"threads", race.threads},
                       {"summary", summarise_race(race)},
                       {"absent", absent}});
}

Json describe_target(const Target& target) {
  Json row = Json::object({{"id", target.id},
                           {"title", target.title},
                           {"goal", target.goal},
                           {"unit", target.unit},
                           {"verdict", target.verdict()},
                           {"note", target.note}});
  if (target.value) set_estimate(row, "value", *target.value).set("met", target.met);
  return row;
}

Json describe_mean(const MeanSpeed& mean) {
  Json row = Json::object({{"map", mean.entrant->name}, {"threads", mean.threads}});
  return set_estimate(row, "mops", mean.mops);
}

void add_setting(Json& document, const Comparison& comparison) {
  constexpr std::array kRoleNames = {"baseline", "chm", "peer", "ceiling"};
  const Plan& plan = comparison.plan;
  const Machine& machine = comparison.machine;
  document.set("date", machine.date).set("seconds", comparison.seconds);
  document.set(
      "machine",
      Json::object({{"cpu", machine.cpu},
                    {"cores", machine.cores},
                    {"cpu_quota", machine.cpu_quota > 0 ? Json(machine.cpu_quota) : Json()},
                    {"system", machine.system},
                    {"compiler", machine.compiler},
                    {"huge_pages", machine.huge_pages},
                    {"handover_ns", machine.handover_ns}}));
  document.set("settings", Json::object({{"threads", plan.threads},
                                         {"repetitions", plan.repetitions},
                                         {"milliseconds", 1000 * plan.seconds},
                                         {"quick", plan.quick},
                                         {"same_hash", plan.same_hash}}));
  document.set(
      "maps", array_of(plan.entrants, [&](const Entrant* entrant) {
        return Json::object({{"name", entrant->name},
                             {"title", entrant->title},
                             {"role", kRoleNames.at(static_cast<std::size_t>(entrant->role))}});
      }));
  document.set("missing", array_of(plan.missing, [](const Entrant* entrant) {
                 return Json::object({{"map", entrant->name}, {"reason", entrant->missing}});
               }));
  document.set("warnings", comparison.warnings);
}

void add_races(Json& document, const Comparison& comparison) {
  Json workloads = Json::array();
  Json results = Json::array();
  Json memory = Json::array();
  Json failures = Json::array();
  for (const Race& race : comparison.races) {
    for (const Failure& failure : race.failures) {
      failures.push(Json::object({{"map", failure.entrant->name},
                                  {"workload", race.workload.name},
                                  {"message", failure.message}}));
    }
    if (race.workload.kind != Kind::memory) workloads.push(describe_race(comparison.plan, race));
    for (const Result& result : race.results) {
      if (race.workload.kind != Kind::memory) {
        results.push(describe_result(race, result));
        continue;
      }
      const std::optional<double> bytes = result.bytes_per_entry();
      memory.push(Json::object({{"map", result.entrant->name},
                                {"entries", race.workload.entries},
                                {"bytes_per_entry", bytes ? Json(*bytes) : Json()}}));
    }
  }
  document.set("failures", std::move(failures)).set("workloads", std::move(workloads));
  document.set("results", std::move(results)).set("memory", std::move(memory));
}

}  // namespace

Json to_json(const Comparison& comparison) {
  Json document = Json::object({{"version", kFormatVersion}, {"chmlab", CHMLAB_VERSION}});
  add_setting(document, comparison);
  add_races(document, comparison);
  const std::vector<MeanSpeed> means = mean_speeds(comparison);
  document.set("summary", summarise_means(means)).set("means", array_of(means, describe_mean));
  const Corpus* corpus = comparison.plan.corpus.get();
  const auto targets = corpus == nullptr ? judge_targets(comparison) : std::vector<Target>();
  document.set("targets", array_of(targets, describe_target));
  if (corpus != nullptr) {
    document.set("files", comparison.plan.files);
    document.set("words", corpus->size()).set("distinct", corpus->counts().size());
    document.set("top", array_of(corpus->commonest(kCommonestWords), [](const auto& entry) {
                   return Json::object({{"word", entry.first}, {"count", entry.second}});
                 }));
  }
  return document;
}

}  // namespace chmlab::bench
