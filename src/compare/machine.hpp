// What a reader needs to know of the machine, to judge figures from it.
#pragma once

#include "compare/comparison.hpp"

namespace chmlab::bench {

Machine describe_machine();

// The processor, and how much of it the run could use.
std::string processor_text(const Machine& machine);

// Adds how long a cache line now takes to pass between two cores, if there are two. It sets the
// price of every shared write, and a virtual machine's host may change it at any time.
void measure_handover(Machine& machine);

// The range of those times in words, or nothing.
std::string handover_text(const Machine& machine);

// Reasons to distrust the figures, from the build, the plan and the noise in the results.
std::vector<std::string> warnings_about(const Comparison& comparison);

}  // namespace chmlab::bench
