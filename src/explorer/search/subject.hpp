// What a search runs again and again, and how far it goes.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "explorer/run.hpp"

namespace chmlab::explorer {

struct SearchSettings {
  int preemptions = 2;
  std::uint64_t steps = 16'000'000;     // the budget of the exhaustive search
  std::uint64_t random_schedules = 0;   // to run even if the exhaustive search finishes
  int failed_allocations = 0;           // the most that fail in one schedule
  std::optional<FaultKind> look_for{};  // other faults are reported only if this is not found
  int stale_loads =
      2;  // with weak memory: the most outcomes in a schedule that are not the default
};

class Engine;

class Subject {
 public:
  // One run, which is the engine's result until the next. `extra` hears of its steps.
  virtual const Run& run(Strategy& strategy, StepListener* extra = nullptr) = 0;
  [[nodiscard]] virtual const Engine& engine() const = 0;
  // Asked after each run that passes. A fault that it gives counts like any other.
  virtual std::optional<Fault> objection() { return std::nullopt; }
  // Of the latest run.
  [[nodiscard]] virtual std::string replay_text() const = 0;

 protected:
  ~Subject() = default;
};

}  // namespace chmlab::explorer
