// Checks that a student's map is compiled with, and the real one does without.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace chmlab::labs {

// The line that starts so becomes the check's message.
inline constexpr const char* kBrokenContract = "Broken contract: ";

template <class Bag>
void require_room(const Bag* bag) noexcept {
  const auto* batch = bag != nullptr ? bag->open.peek() : nullptr;
  if (batch != nullptr && batch->room() > 0) return;
  std::printf("%smore objects are retired than guard.reserve made room for.\n", kBrokenContract);
  std::fflush(stdout);
  std::abort();
}

}  // namespace chmlab::labs
