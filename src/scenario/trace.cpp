#include "scenario/trace.hpp"

#include <algorithm>
#include <utility>

#include "explorer/output/sentences.hpp"
#include "scenario/output/map_frames.hpp"
#include "scenario/replay.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::uint64_t kNever = UINT64_MAX;

// Finds, in a first run, where the call began that an execution ended in.
class LastCall final : public StepListener {
 public:
  void on_step(const Step& step) override {
    if (step.kind == StepKind::begin_call || step.call == nullptr) began_ = steps_;
    if (step.kind == StepKind::end_call) began_ = kNever;
    ++steps_;
  }

  [[nodiscard]] std::uint64_t began() const { return began_; }

 private:
  std::uint64_t steps_ = 0;
  std::uint64_t began_ = kNever;
};

void locate(const Machine& machine, TracedStep& traced) {
  const Step& step = traced.step;
  traced.stack = map_frames(step, machine.binding());
  traced.site = frame_to_show(traced.stack);
  if (step.call != nullptr) traced.call = machine.scenario().spell(*step.call);
  if (step.kind == StepKind::begin_call) traced.sentence = "calls " + traced.call;
  if (step.kind == StepKind::end_call) {
    traced.sentence = machine.scenario().spell(*step.call, *step.outcome);
  }
}

}  // namespace

TracedStep described(const Machine& machine, const Step& step) {
  TracedStep traced;
  traced.step = step;
  locate(machine, traced);
  describe(machine.engine(), traced);
  return traced;
}

Trace trace(const Scenario& scenario, const Binding& binding, const Schedule& schedule,
            Observer* observer) {
  Machine machine(scenario, binding);
  Follow rehearsal(schedule);
  LastCall last_call;
  const std::optional<Fault> fault = machine.run(rehearsal, &last_call).fault;

  Observer nobody;
  Observer& audience = observer != nullptr ? *observer : nobody;
  Tracer tracer(
      machine.engine(),
      {.locate = [&](TracedStep& traced) { locate(machine, traced); },
       .on_step = [&](const TracedStep& traced) { audience.on_step(machine, traced); },
       .on_phase_end =
           [&](Phase phase) {
             if (phase == Phase::setup) audience.on_ready(machine);
           },
       .keep_all_from = fault && ends_at_its_step(fault->kind) ? last_call.began() : kNever});
  Follow follow(schedule);
  const Execution& execution = machine.run(follow, &tracer);
  return {tracer.take_steps(), execution,
          to_string(replay_of(scenario, binding.name(), execution))};
}

std::string format_steps(const Scenario& scenario, const Trace& trace, bool all_steps) {
  std::vector<std::string> names;
  for (const ThreadScript& thread : scenario.threads) names.push_back(thread.name);
  const auto on_main = [&](const TracedStep& traced) {
    return traced.step.thread == scenario.main_thread();
  };
  if (std::any_of(trace.steps.begin(), trace.steps.end(), on_main)) {
    names.push_back(scenario.thread_name(scenario.main_thread()));
  }
  return format_steps(std::move(names), trace.steps, trace.execution.fault, all_steps);
}

}  // namespace chmlab::explorer
