#include "explorer/output/trace.hpp"

#include <utility>

#include "explorer/digest.hpp"
#include "explorer/engine/engine.hpp"
#include "explorer/output/sentences.hpp"

namespace chmlab::explorer {
namespace {

// Only a loop that never ends has more.
constexpr std::size_t kMostSteps = 20'000;

}  // namespace

bool ends_at_its_step(FaultKind kind) {
  return kind != FaultKind::wrong_result && kind != FaultKind::leak &&
         kind != FaultKind::broken_structure && kind != FaultKind::expectation && !is_race(kind);
}

Tracer::Tracer(const Engine& engine, Narration narration)
    : engine_(engine), narration_(std::move(narration)) {}

void Tracer::on_phase_end(Phase phase) {
  if (narration_.on_phase_end) narration_.on_phase_end(phase);
}

// Tells the steps of a loop that has been round twice already, with nothing changed.
bool Tracer::is_repeat(const Step& step) {
  constexpr int kStepsToShow = 3;
  const bool changes = step.writes() && step.old_value != step.new_value;
  const bool blocks = step.kind == StepKind::lock || step.kind == StepKind::spawn ||
                      step.kind == StepKind::join || step.kind == StepKind::end_call;
  if ((changes || blocks || step.alternative != 0) && !times_.empty()) times_ = {};
  const auto address = reinterpret_cast<std::uintptr_t>(step.address);
  const int times = ++times_[Digest().add(step.thread, step.kind, step.event, address).value()];
  repeats_in_a_row_ = times > 2 ? repeats_in_a_row_ + 1 : 0;
  return repeats_in_a_row_ > kStepsToShow;
}

void Tracer::on_step(const Step& step) {
  const bool is_event = step.kind == StepKind::event;
  const std::optional<Fault>& fault = engine_.result().fault;
  const bool races = !is_event && fault && rows_.size() == fault->after_steps;
  const bool kept = seen_++ >= narration_.keep_all_from || step.phase == Phase::threads ||
                    step.phase == Phase::after;
  const bool omitted = kept && ((is_repeat(step) && !races) || steps_.size() >= kMostSteps);
  if (!is_event) rows_.push_back(steps_.size() - (omitted ? 1 : 0));
  if (omitted) ++steps_.back().repeats_omitted;
  if (!kept || omitted) return;

  TracedStep& traced = steps_.emplace_back();
  traced.step = step;
  if (races) race_ = steps_.size() - 1;
  narration_.locate(traced);
  describe(engine_, traced);
  if (step.stale) explain_staleness(traced);
  if (narration_.on_step) narration_.on_step(traced);
  traced.step.block = nullptr;
  traced.step.site = nullptr;
  traced.step.outcome = nullptr;
  if (step.phase == Phase::inspection) traced.step.call = nullptr;  // It may go with the program.
}

void Tracer::explain_staleness(TracedStep& traced) {
  const Step& step = traced.step;
  const auto spell = [&](std::uint32_t store, std::optional<std::size_t>& row) -> std::string {
    if (store == 0) return "the first value";
    row = rows_[store - 1];
    steps_[*row].weight = Weight::algorithm;
    return "step " + std::to_string(*row + 1);
  };
  const std::string saw = spell(step.saw, traced.saw);
  const std::string missed = spell(step.missed, traced.missed);
  traced.missed_text = value_text(engine_, traced, step.missed_value);
  const std::string& latest = traced.missed_text;
  if (step.kind == StepKind::store) {
    traced.sentence += " (LATE: " + missed + " overwrites it with " + latest + ")";
  } else {
    traced.sentence += " (STALE: sees " + saw + ", misses " + latest + " from " + missed + ")";
  }
}

std::vector<TracedStep> Tracer::take_steps() {
  const std::optional<Fault>& fault = engine_.result().fault;
  if (race_ && is_race(fault->kind)) steps_[*race_].is_fault = true;
  if (fault && ends_at_its_step(fault->kind) && !steps_.empty() &&
      steps_.back().step.kind != StepKind::end_call && steps_.back().step.kind != StepKind::exit) {
    steps_.back().is_fault = true;
  }
  return std::move(steps_);
}

}  // namespace chmlab::explorer
