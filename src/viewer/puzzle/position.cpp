#include "viewer/puzzle/position.hpp"

namespace chmlab::viewer {

using explorer::Digest;
using explorer::StepKind;

void Position::reset(const explorer::Machine& machine) {
  machine_ = &machine;
  // Nothing looks for races in an exhibit, so there equal values are as good as equal writes, and
  // a call that has returned matters only by its result.
  orders_matter_ = machine.binding().promise() != explorer::Promise::nothing;
  threads_.assign(machine.scenario().threads.size() + 1, {});
  ++execution_;
  memory_ = 0;
  calls_ = allocations_ = turns_ = move_ = {};
}

void Position::take(const explorer::Step& step) {
  Thread& thread = threads_[step.thread];
  const bool is_blind = step.kind == StepKind::store || step.kind == StepKind::write;
  const bool changes = step.writes() && step.new_value != step.old_value;
  thread.values.add(static_cast<unsigned>(step.kind) << 16U |
                        static_cast<unsigned>(step.event) << 8U | (step.woken & 0xff),
                    reinterpret_cast<std::uintptr_t>(step.address),
                    is_blind ? 2 * step.new_value + (changes ? 1 : 0) : step.old_value);
  if (step.kind == StepKind::allocate) allocations_.add(step.thread);
  if (step.kind == StepKind::begin_call || step.kind == StepKind::end_call) {
    thread.in_call = step.kind == StepKind::begin_call;
    calls_.add(step.thread);
  }
  if (is_access(step.kind) || step.kind == StepKind::wait || step.kind == StepKind::wake) {
    access(step, thread);
  }
  move_.add(thread.values.value() + step.thread, step.old_value);
  if (changes || step.kind == StepKind::begin_call) {
    thread.stretch = thread.values.value() + step.thread;
  }
  if (step.kind == StepKind::end_call && !orders_matter_) {
    const explorer::Held returned = step.outcome->returned;
    thread.values = thread.results.add(returned.has_value(), returned.value_or(0));
  }
}

// Sleeping and waking count as writes, since their order decides who is woken next.
void Position::access(const explorer::Step& step, Thread& thread) {
  Cell& cell = cells_[step.address];
  if (cell.execution != execution_) cell = {execution_, 0};
  if (orders_matter_) thread.writers.add(cell.last_write);
  if (is_access(step.kind) && !step.writes()) return;
  memory_ -= cell.last_write;
  cell.last_write = Digest()
                        .add(reinterpret_cast<std::uintptr_t>(step.address), step.new_value,
                             orders_matter_ ? thread.values.value() + step.thread : 0)
                        .value();
  memory_ += cell.last_write;
}

std::uint64_t Position::state(const explorer::Choice& choice) {
  Digest state;
  bool giving_way = false;
  for (int index = 0; index < static_cast<int>(threads_.size()); ++index) {
    const Thread& thread = threads_[index];
    state.add(thread.values.value(), thread.writers.value());
    giving_way = giving_way || (thread.in_call && (choice.runnable & explorer::only(index)) == 0 &&
                                machine_->sleeping_on(index) == nullptr);
  }
  turns_ = giving_way ? turns_.add(choice.current) : Digest();
  if (const auto& race = machine_->execution().fault) state.add_text(race->message);
  return state.add(memory_, calls_.value(), allocations_.value(), turns_.value(), choice.runnable)
      .value();
}

std::uint64_t Position::end_move() {
  const std::uint64_t move = move_.add(allocations_.value()).value();
  move_ = {};
  return move;
}

}  // namespace chmlab::viewer
