// Benchmarks a student's own map, on real threads.
#pragma once

#include <string>
#include <vector>

#include "labs/folder/folder.hpp"

namespace chmlab::labs {

// Prints the results, and gives the exit status. `arguments` are those of bench::benchmark_one.
int measure(const Lab& lab, const Work& work, const std::vector<std::string>& arguments);

}  // namespace chmlab::labs
