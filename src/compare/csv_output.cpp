#include <fmt/format.h>

#include <array>

#include "base/text.hpp"
#include "compare/explain.hpp"
#include "compare/output.hpp"

namespace chmlab::bench {
namespace {

// Every run has the same columns, so that files can be joined.
constexpr std::array kMetrics = {
    "words",  "distinct",  "bytes_per_entry", "get_ns",  "size_ns",  "writers_alone_mops",
    "p50_ns", "p90_ns",    "p99_ns",          "p999_ns", "p9999_ns", "p99999_ns",
    "max_ns", "stalled_ms"};
constexpr std::array kRates = {"locks_per_1000",
                               "waits_per_1000",
                               "spins_per_1000",
                               "blocks_per_1000",
                               "failed_cas_per_1000",
                               "resizes",
                               "nodes_cloned",
                               "nodes_reused",
                               "helpers",
                               "size_retries_per_call",
                               "size_fallbacks_per_call",
                               "probes_per_lookup"};
// Columns that came later go last, so that the others keep their places.
constexpr std::array kBulkMetrics = {"get_loop_mops", "for_each_mops"};

std::string number(double value) { return fmt::format("{:.10g}", value); }

std::string metric_cell(const Result& result, const char* name) {
  const Estimate metric = result.metric(name);
  return metric.repetitions == 0 ? "" : number(metric.median);
}

std::string row_of(const Race& race, const Result& result) {
  const Estimate mops = result.mops();
  const Result* baseline = race.baseline(result.threads);
  const bool has_ratio = baseline != nullptr && baseline->mops().median > 0;
  std::vector<std::string> cells = {result.entrant->name, race.workload.name,
                                    std::to_string(result.threads)};
  if (race.workload.kind != Kind::memory) {
    cells.insert(cells.end(), {number(mops.median), number(mops.low), number(mops.high),
                               has_ratio ? number(mops.median / baseline->mops().median) : ""});
  }
  cells.resize(7);
  for (const char* name : kMetrics) cells.push_back(metric_cell(result, name));
  const Numbers rates = event_rates(result);
  for (const char* name : kRates)
    cells.push_back(rates.contains(name) ? number(rates.at(name)) : "");
  for (const char* name : kBulkMetrics) cells.push_back(metric_cell(result, name));
  return join(cells, ",") + "\n";
}

}  // namespace

std::string to_csv(const Comparison& comparison) {
  std::vector<std::string> header = {"map", "workload", "threads", "mops", "low", "high", "ratio"};
  header.insert(header.end(), kMetrics.begin(), kMetrics.end());
  header.insert(header.end(), kRates.begin(), kRates.end());
  header.insert(header.end(), kBulkMetrics.begin(), kBulkMetrics.end());
  std::string csv = join(header, ",") + "\n";
  for (const Race& race : comparison.races) {
    for (const Result& result : race.results) csv += row_of(race, result);
  }
  return csv;
}

}  // namespace chmlab::bench
