// The body of each function that a lab leaves to you.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace chm {

// Set by `chmlab lab check`, to end the check that got here.
inline void (*on_not_written)(const char* function) = nullptr;

[[noreturn]] inline void not_written_yet(const char* function) noexcept {
  if (on_not_written != nullptr) on_not_written(function);
  std::fprintf(stderr, "not written yet: %s\n", function);
  std::_Exit(EXIT_FAILURE);
}

// Stands for the answer to another lab. The checks put the real function in its place.
[[noreturn]] inline void withheld(const char* function) noexcept {
  std::fprintf(stderr, "withheld from this folder: %s\n", function);
  std::_Exit(EXIT_FAILURE);
}

}  // namespace chm
