// What a comparison is asked to do, and what it finds.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/corpus.hpp"
#include "core/fixture.hpp"
#include "core/statistics.hpp"
#include "core/workload.hpp"
#include "entrants/entrant.hpp"

namespace chmlab::bench {

struct Plan {
  std::vector<const Entrant*> entrants;
  std::vector<const Entrant*> missing;  // asked for, but not to be had
  std::vector<Workload> workloads;
  std::vector<unsigned> threads;  // ascending
  unsigned repetitions = 5;
  double seconds = 0.02;          // of one timed run
  std::optional<double> timeout;  // of a repetition, in seconds; by default, from its size
  bool quick = false;
  bool explain = true;
  bool huge_pages = true;
  bool same_hash = false;         // chm::Hash for the peers too
  bool chosen_workloads = false;  // by the user

  // When counting the words of files:
  std::vector<std::string> files;  // "-" is standard input
  std::shared_ptr<const Corpus> corpus;
};

// One map on one workload at one thread count.
struct Result {
  const Entrant* entrant = nullptr;
  unsigned threads = 0;
  std::vector<Sample> samples = {};  // one for each repetition
  Sample counted = {};               // the separate run under chm::Counting

  [[nodiscard]] Estimate mops() const;
  // With no repetitions if the workload does not measure it.
  [[nodiscard]] Estimate metric(const std::string& name) const;
  // Empty where the system does not say.
  [[nodiscard]] std::optional<double> bytes_per_entry() const;
  // In a bulk workload, the speed over that of the plain call in the same repetition.
  [[nodiscard]] Estimate gain() const;
};

struct Failure {
  const Entrant* entrant = nullptr;
  std::string message;
};

// Every entrant on one workload. One that failed has no results.
struct Race {
  Workload workload;
  std::vector<unsigned> threads = {};
  std::vector<Result> results = {};
  std::vector<Failure> failures = {};

  [[nodiscard]] const Result* find(const std::string& map, unsigned thread_count) const;
  [[nodiscard]] const Result* baseline(unsigned thread_count) const;
};

struct Machine {
  std::string cpu;
  unsigned cores = 0;    // that may be used, within the quota
  double cpu_quota = 0;  // in cores, if a container sets one
  std::string system;
  std::string compiler;
  std::string huge_pages;
  std::string date;
  bool scales_clock = false;
  std::vector<double> handover_ns = {};  // of a cache line, looked at between workloads
};

struct Comparison {
  Plan plan;
  Machine machine = {};
  std::vector<Race> races = {};
  std::vector<std::string> warnings = {};  // why the figures deserve less trust than usual
  double seconds = 0;

  [[nodiscard]] const Race* find(const std::string& workload) const;
  [[nodiscard]] bool failed() const;
};

Comparison run_comparison(Plan plan);

}  // namespace chmlab::bench
