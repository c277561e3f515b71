// Where the fixtures meet Google Benchmark.
//
// An iteration is one timed run of a whole team, in wall time. Google Benchmark's own threads are
// not used: they share out the calls evenly and average their times, which flatters an unfair lock.
#pragma once

#include <string>
#include <vector>

#include "core/fixture.hpp"
#include "entrants/entrant.hpp"

namespace chmlab::bench {

struct Leg {
  unsigned threads = 1;
  const Workload* workload = nullptr;
};

// Gives the input the leg's workload, which must have the same keys.
void use_calls_of(Leg leg, Input& input);

// Fills the map, warms it up and runs it for each leg, and checks it. Gives a sample for each leg.
std::vector<Sample> run_heat(Fixture& fixture, Input& input, const std::vector<Leg>& legs,
                             double seconds);

// The main function of chm-bench.
int run_benchmarks(int argc, char** argv);

// Whether the processor changes its clock speed, as far as Google Benchmark can tell. It also
// takes that look at the machine once, for all later heats.
bool cpu_scaling_enabled();

}  // namespace chmlab::bench
