// What a student's map is compiled with, and the real one does without: the switches that chmlab
// sets, and what a lab's hooks may call.
#pragma once

#include <cstdio>
#include <cstdlib>

extern "C" {
// The scenario that is running, for its hooks.
[[gnu::visibility("default"), gnu::used]] inline int chmlab_trial = 0;
// An audit compiles all its mutants into one map, and picks one here. Zero is the solution.
[[gnu::visibility("default"), gnu::used]] inline int chmlab_mutant = 0;
}

namespace chmlab::labs {

// The line that starts so becomes the check's message.
inline constexpr const char* kBrokenContract = "Broken contract: ";

inline void require(bool holds, const char* otherwise) noexcept {
  if (holds) return;
  std::printf("%s%s\n", kBrokenContract, otherwise);
  std::fflush(stdout);
  std::abort();
}

// As a user's comparison may. It counts as one of the scenario's allocations.
void may_throw();

template <class Batch>
void require_room(const Batch* batch) noexcept {
  require(batch != nullptr && batch->room() > 0,
          "more objects are retired than guard.reserve made room for.");
}

}  // namespace chmlab::labs
