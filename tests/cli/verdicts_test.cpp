// Ties, targets and sentences, from made-up figures whose answers are known.
#include <gtest/gtest.h>

#include <cmath>

#include "compare/explain.hpp"
#include "compare/machine.hpp"
#include "compare/output.hpp"
#include "compare/targets.hpp"

namespace chmlab::bench {
namespace {

const Entrant kHashtable{"hashtable", "", Role::baseline};
const Entrant kBinLocked{"binlocked", "", Role::ours};
const Entrant kTbb{"tbb", ""};
const Entrant kCuckoo{"libcuckoo", ""};

Result result_of(const Entrant& entrant, const std::vector<double>& mops) {
  Result result{&entrant, 2};
  for (const double each : mops) result.samples.push_back({each * 1e6, 1});
  return result;
}

// The better peer runs at 10 in every cell: libcuckoo in growth, and oneTBB elsewhere.
Comparison against_peers(double mixes, double growth) {
  Comparison comparison;
  for (const Workload& workload : all_workloads()) {
    if (!is_mix_or_growth(workload)) continue;
    const bool grows = workload.kind == Kind::growth;
    comparison.races.push_back(
        {workload,
         {2},
         {result_of(kBinLocked, {grows ? growth : mixes}), result_of(kTbb, {grows ? 1.0 : 10.0}),
          result_of(kCuckoo, {grows ? 10.0 : 1.0})}});
  }
  return comparison;
}

TEST(Statistics, OutliersAreDroppedOnlyWhenThereAreEnoughRepetitions) {
  const Estimate five = estimate({3, 100, 1, 2, 4});
  EXPECT_EQ(std::vector({five.low, five.median, five.high}), std::vector<double>({1, 3, 100}));
  const Estimate ten = estimate({1, 2, 3, 4, 5, 6, 7, 8, 9, 100});
  EXPECT_EQ(std::vector({ten.low, ten.median, ten.high}), std::vector<double>({2, 5.5, 9}));
}

TEST(Statistics, ADifferenceWithinTheNoiseIsATie) {
  EXPECT_STREQ(verdict(estimate({10, 12, 13}), estimate({9, 10, 11})), "tie");
  EXPECT_STREQ(verdict(estimate({102, 102}), estimate({100, 100})), "tie");
  EXPECT_STREQ(verdict(estimate({11.5, 12, 13}), estimate({9, 10, 11})), "faster");
  EXPECT_STREQ(verdict(estimate({1, 10, 11}), estimate({19, 20, 90})), "slower");
}

TEST(Targets, TheRatioIsToTheBetterPeerInEachCell) {
  const Target target = judge_targets(against_peers(30, 15)).front();
  EXPECT_NEAR(target.value.value().median, std::pow(std::pow(3, 12) * 1.5, 1.0 / 13), 1e-9);
  EXPECT_EQ(target.verdict(), "met");
  EXPECT_EQ(target.note, "lowest 1.50× in growth-1m");
}

TEST(Targets, ALowMeanOrOneCellBelowOneMisses) {
  EXPECT_EQ(judge_targets(against_peers(24, 24)).front().verdict(), "missed");
  EXPECT_EQ(judge_targets(against_peers(90, 9)).front().verdict(), "missed");
}

TEST(Targets, NoneIsJudgedWithoutEveryCellAndEveryRival) {
  Comparison no_cuckoo = against_peers(30, 30);
  no_cuckoo.races.back().results.pop_back();
  EXPECT_EQ(judge_targets(no_cuckoo).front().verdict(), "not measured");
  Comparison no_growth = against_peers(30, 30);
  no_growth.races.pop_back();
  EXPECT_EQ(judge_targets(no_growth).front().note, "needs growth-1m");
}

TEST(Targets, MemoryIsTheMeanOfTheFourSizes) {
  Comparison comparison;
  double bytes = 40;
  for (const Workload& workload : all_workloads()) {
    if (workload.kind != Kind::memory) continue;
    const Sample sample{.metrics = {{"bytes_per_entry", bytes}}};
    comparison.races.push_back({workload, {1}, {{&kBinLocked, 1, {sample}}}});
    bytes += 10;
  }
  const Target target = judge_targets(comparison).back();
  EXPECT_EQ(target.value.value().median, 55);
  EXPECT_EQ(target.verdict(), "missed");
}

TEST(Targets, BulkCallsAreJudgedAgainstThePlainCallOfTheSameRepetition) {
  Comparison comparison;
  for (const Workload& workload : all_workloads()) {
    if (!workload.is_bulk()) continue;
    Result result = result_of(kBinLocked, {19, 38, 95});
    const char* plain = workload.kind == Kind::walk ? "for_each_mops" : "get_loop_mops";
    for (Sample& sample : result.samples) sample.metrics[plain] = sample.mops() / 1.9;
    comparison.races.push_back({workload, {2}, {result}});
  }
  std::map<std::string, std::string> verdicts;
  for (const Target& target : judge_targets(comparison)) verdicts[target.id] = target.verdict();
  EXPECT_EQ(verdicts.at("binlocked-get-many"), "missed");
  EXPECT_EQ(verdicts.at("binlocked-walk"), "met");
  EXPECT_EQ(verdicts.at("segmented-walk"), "not measured");
}

TEST(Output, MemoryThatTheSystemDoesNotReportIsNotMeasured) {
  Comparison comparison;
  comparison.plan.entrants = {&kBinLocked};
  comparison.races = {{all_workloads().back(), {1}, {{&kBinLocked, 1, {Sample()}}}}};
  EXPECT_NE(to_text(comparison).find("not measured"), std::string::npos);
  EXPECT_TRUE(to_json(comparison).at("memory").items().at(0).at("bytes_per_entry").is_null());
}

TEST(Warnings, AMachineThatChangesUnderTheRunIsPointedOut) {
  Comparison comparison;
  comparison.plan.threads = {1};
  comparison.machine.handover_ns = {20, 30};
  const std::size_t steady = warnings_about(comparison).size();
  comparison.machine.handover_ns.push_back(110);
  EXPECT_EQ(warnings_about(comparison).size(), steady + 1);
  EXPECT_EQ(handover_text(comparison.machine),
            "A cache line passed between cores in 20 to 110 ns.");
}

TEST(Sentences, TheWinnerIsWhoeverWon) {
  const auto summary = [](const std::vector<double>& hashtable) {
    return summarise_race(
        {{}, {2}, {result_of(kHashtable, hashtable), result_of(kBinLocked, {19, 20, 21})}});
  };
  EXPECT_EQ(summary({5}), "At 2 threads, binlocked is fastest, at 20 Mops/s: 4× hashtable.");
  EXPECT_EQ(summary({50}), "At 2 threads, hashtable is fastest, at 50 Mops/s: 2.50× binlocked.");
  EXPECT_TRUE(summary({19.5}).starts_with("At 2 threads, binlocked and hashtable tie"));
}

TEST(Sentences, TheReasonsAreTheCounts) {
  Race race{{.name = "", .group = "", .title = "", .kind = Kind::growth}, {2}};
  Result result = result_of(kBinLocked, {1});
  result.counted = {.operations = 2000, .runs = 1};
  EXPECT_EQ(explain_result(race, result), "Takes no lock.");
  result.counted.counts = {{"lock_acquired", 1000}, {"lock_contended", 100}, {"lock_blocked", 4},
                           {"resize_started", 7},   {"node_cloned", 25},     {"nodes_reused", 75},
                           {"helped_transfer", 3}};
  EXPECT_EQ(explain_result(race, result),
            "Per 1,000 calls: 500 locks, 50 waits, 2 sleeps. Resizes 7 times, cloning 25% of the "
            "nodes; another thread joins in 3 times.");
}

}  // namespace
}  // namespace chmlab::bench
