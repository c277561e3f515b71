// A schedule as a list of turns, "A for 12 steps, then B for 30". Unlike a list of deviations it
// still makes sense when a turn is taken out, which is how a random failure is made short.
#pragma once

#include <cstdint>
#include <vector>

#include "explorer/search/subject.hpp"

namespace chmlab::explorer {

struct Turn {
  int thread = 0;
  std::uint32_t steps = 0;
  bool fails_allocation = false;  // its last step is an allocation that fails
  int outcome = 0;                // of its last step
};

using Turns = std::vector<Turn>;

Turns turns_of(Subject& subject, const Schedule& schedule);

// Lists with a preemption fewer: a thread's later turn joins its earlier one, or the reverse.
// And lists with a stale load fewer.
std::vector<Turns> simpler_than(const Turns& turns);

// Skips the turn of a thread that cannot run.
class TakeTurns final : public Strategy {
 public:
  explicit TakeTurns(const Turns& turns) : turns_(turns) {}

  int pick(const Choice& choice) override;
  bool allocation_fails(std::uint32_t step) override;
  int pick_outcome(std::uint32_t step, int count) override;

 private:
  void catch_up(std::uint32_t step);
  // The turn that ends with this step, if any.
  const Turn* ending_with(std::uint32_t step);

  const Turns& turns_;
  std::size_t turn_ = 0;
  std::uint32_t began_ = 0;
};

}  // namespace chmlab::explorer
