// The model against this machine, where the two overlap: from one thread to two.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "simulate/simulation.hpp"

namespace chmlab::simulator {

// The default costs were fitted to these, so they are no test of the model.
inline const std::vector<std::string> kFittedWorkloads{"mix-1k-u0-uniform", "mix-1k-u50-uniform"};
inline const std::vector<std::string> kHeldOutWorkloads{"mix-1k-u10-uniform", "mix-1k-u10-zipf",
                                                        "mix-1k-u50-zipf",    "hot-key-u10",
                                                        "hot-key-u100",       "growth-10k"};

// One map on one workload, on this machine.
struct Timing {
  double one_thread_mops = 0;
  double two_threads_mops = 0;
  std::vector<double> handover_ns;  // of a cache line between cores, before and after
  std::vector<std::string> warnings;
};

using Stopwatch = std::function<Timing(const std::string& map, const bench::Workload&)>;

struct Trial {
  std::string map;
  std::string workload;
  double handover_ns = 0;    // measured around this trial; it sets the cost of a move
  bool steady = true;        // it stayed about the same meanwhile
  double measured_mops = 0;  // on one thread
  double modelled_mops = 0;
  double measured_ratio = 0;  // two threads' speed over one's
  double modelled_ratio = 0;

  [[nodiscard]] double error() const { return modelled_ratio / measured_ratio - 1; }
};

struct Validation {
  std::vector<Trial> trials;
  std::vector<std::string> warnings = {};

  // Of the errors' sizes.
  [[nodiscard]] double median_error() const;
  [[nodiscard]] const Trial& worst() const;
};

// Throws BadInput on a machine with one core.
Validation validate(const std::vector<std::string>& maps,
                    const std::vector<bench::Workload>& workloads, const Model& model,
                    const Stopwatch& stopwatch);

}  // namespace chmlab::simulator
