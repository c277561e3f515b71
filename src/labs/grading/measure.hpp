// Benchmarks a student's own map, on real threads.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "labs/folder/folder.hpp"

namespace chmlab::labs {

struct MeasureOptions {
  std::vector<std::string> workloads;  // the lab's, if empty
  std::vector<std::uint64_t> threads;  // one and all the CPUs, if empty
  bool verbose = false;                // every event, and the thread counts in between
};

// Prints the results. False if the map does not compile, or goes wrong.
bool measure(const Lab& lab, const Work& work, const MeasureOptions& options);

}  // namespace chmlab::labs
