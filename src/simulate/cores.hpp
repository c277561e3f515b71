// Virtual time. Each thread has a core and a clock; the one whose clock is earliest takes the next
// step, and the step's cost moves that clock on.
#pragma once

#include <cstdint>
#include <vector>

#include "scenario/machine.hpp"
#include "simulate/caches.hpp"
#include "simulate/costs.hpp"
#include "simulate/placement.hpp"

namespace chmlab::simulator {

// The type given for the block of a table or any other array. Whoever uses a slot has read the
// length at the start, which is constant and so not a step.
struct ArrayBlock {};

// Totals so far, over all cores.
struct Tally {
  Picoseconds time = 0;  // at which the latest step began
  std::uint64_t calls = 0;
  std::uint64_t steps = 0;
  std::uint64_t line_moves = 0;
  std::uint64_t sleeps = 0;
};

class Cores final : public explorer::Strategy, public explorer::Listener {
 public:
  Cores(unsigned count, const Costs& costs);

  int pick(const explorer::Choice& choice) override;
  void on_step(const explorer::Step& step) override;
  void count_call() { ++tally_.calls; }

  [[nodiscard]] Tally tally() const;
  [[nodiscard]] Picoseconds latest_clock() const;

 private:
  struct Core {
    Picoseconds clock = 0;
    Picoseconds stores_done = 0;
  };

  void share(const explorer::Block& block);
  void access(const explorer::Step& step);
  void wake(const explorer::Step& step);

  const Picoseconds hit_, atomic_, move_, pause_, system_call_, wake_, sleep_;
  std::vector<Core> cores_;
  Caches caches_;
  Placement placement_;
  Tally tally_;
};

}  // namespace chmlab::simulator
