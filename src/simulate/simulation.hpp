// One map on one of the benchmark's workloads, on a modelled machine.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/input.hpp"
#include "simulate/costs.hpp"

namespace chmlab::simulator {

struct Model {
  Costs costs;
  unsigned length = 1;  // multiplies the calls of a run that does not end by itself
};

struct Result {
  std::string map;
  std::string workload;
  unsigned cores = 0;
  double mops = 0;
  double line_moves_per_call = 0;
  double sleeps_per_call = 0;
};

// Those with integer keys, at sizes that a real core's cache holds, as the model's caches hold all.
std::vector<bench::Workload> simulated_workloads();

// Hashtable has no concurrency level to sweep.
inline bool takes_part(const std::string& map, const bench::Workload& workload) {
  return workload.concurrency_level == 0 || map != "hashtable";
}

// The result depends on nothing but the arguments. Throws if the map's contents come out wrong.
Result simulate(const std::string& map, const bench::Input& input, unsigned cores,
                const Model& model);

}  // namespace chmlab::simulator
