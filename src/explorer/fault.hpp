// What the explorer can find wrong with an execution.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace chmlab::explorer {

enum class FaultKind : std::uint8_t {
  wrong_result,
  deadlock,
  lost_wakeup,
  endless_loop,
  use_after_free,
  double_free,
  leak,
  unsafe_publication,
  data_race,
  broken_structure,
  crash,
  exception,
  expectation,
  nondeterminism,
};

// The names in JSON and in scenario files.
inline constexpr std::array<std::string_view, 14> kFaultNames{
    "wrong-result", "deadlock",  "lost-wakeup",        "endless-loop",  "use-after-free",
    "double-free",  "leak",      "unsafe-publication", "data-race",     "broken-structure",
    "crash",        "exception", "expectation",        "nondeterminism"};

constexpr std::string_view name_of(FaultKind kind) {
  return kFaultNames[static_cast<std::size_t>(kind)];
}

// A race need not end an execution: the harm that follows from it may be the better report.
constexpr bool is_race(FaultKind kind) {
  return kind == FaultKind::unsafe_publication || kind == FaultKind::data_race;
}

struct Fault {
  FaultKind kind = FaultKind::wrong_result;
  std::string message;  // may have several lines
  // For a race, how many steps came before it. Any other fault ends its execution.
  std::uint64_t after_steps = UINT64_MAX;
};

}  // namespace chmlab::explorer
