// Keeping one entrant's heap, and its crashes, from the next.
#pragma once

#include <functional>
#include <vector>

#include "core/fixture.hpp"

namespace chmlab::bench {

// Runs `heat` in a forked process. Whatever it throws, and its death, become std::runtime_error.
// After `most_seconds`, unless that is zero, it is killed and TimedOut is thrown.
// The calling process must have one thread.
std::vector<Sample> run_isolated(const std::function<std::vector<Sample>()>& heat,
                                 double most_seconds = 0);

}  // namespace chmlab::bench
