// One execution in full: each step with its place in the source and a plain sentence.
#pragma once

#include <string>
#include <vector>

#include "explorer/output/trace.hpp"
#include "scenario/machine.hpp"

namespace chmlab::explorer {

struct Trace {
  // The threads' steps and those of `after`; others only from a call that ends in a fault.
  std::vector<TracedStep> steps;
  Execution execution;
  std::string replay;
};

// While these run, the map can be read freely. It may be half way through a change.
class Observer {
 public:
  // The setup is over. Not called if a fault comes first.
  virtual void on_ready(const Machine& /*machine*/) {}
  // Once for each of Trace::steps, in order. `repeats_omitted` and `is_fault` are set later.
  virtual void on_step(const Machine& /*machine*/, const TracedStep& /*step*/) {}

  virtual ~Observer() = default;
};

Trace trace(const Scenario& scenario, const Binding& binding, const Schedule& schedule,
            Observer* observer = nullptr);

// For a Listener: the step that it has been given, with its place and its sentence.
TracedStep described(const Machine& machine, const Step& step);

// With a column for each of the scenario's threads.
std::string format_steps(const Scenario& scenario, const Trace& trace, bool all_steps = false);

}  // namespace chmlab::explorer
