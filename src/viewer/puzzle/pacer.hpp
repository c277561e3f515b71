// Folds an execution's steps into the moves of a puzzle.
//
// A move is one step that another thread could notice, and then the routine steps up to that
// thread's next such step. A call's first move also has all that leads up to it.
#pragma once

#include <vector>

#include "scenario/machine.hpp"

namespace chmlab::viewer {

struct Stop {
  const void* address = nullptr;
  bool is_on = false;  // a move ends before each use of the cell
};

// By CellId.
using Stops = std::vector<Stop>;

// For a Machine that asks before every step.
class Pacer : public explorer::Strategy, public explorer::StepListener {
 public:
  // choose may give this, to leave the rest of the execution to the default schedule.
  static constexpr int kRunOn = kAbandon - 1;

  Pacer(explorer::Machine& machine, const Stops& stops) : machine_(machine), stops_(stops) {}

  int pick(const explorer::Choice& choice) final;
  void on_step(const explorer::Step& step) final;

 protected:
  // Between two moves: the thread that makes the next one.
  virtual int choose(const explorer::Choice& choice) = 0;
  // Each step of a move, and of the scenario's `after`.
  virtual void take(const explorer::Step& step) = 0;

  const explorer::Execution& run();

  [[nodiscard]] const explorer::Machine& machine() const { return machine_; }
  [[nodiscard]] bool running_on() const { return running_on_; }
  // Whether the step under way is the one that its move is about.
  [[nodiscard]] bool leads() const { return leads_; }
  // The cell of a thread's step, where the scheduler has named it.
  [[nodiscard]] explorer::CellId cell_of(int thread) const { return threads_[thread].cell; }

 private:
  struct Thread {
    explorer::CellId cell = explorer::kStartOfCall;
    const void* unpublished = nullptr;  // the block that it made last, while only it has a pointer
  };

  [[nodiscard]] bool is_stop(const Thread& thread) const;

  explorer::Machine& machine_;
  const Stops& stops_;
  std::vector<Thread> threads_;
  bool leads_ = false;
  bool led_ = false;
  bool running_on_ = false;
};

}  // namespace chmlab::viewer
