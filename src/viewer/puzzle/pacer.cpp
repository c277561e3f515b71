#include "viewer/puzzle/pacer.hpp"

namespace chmlab::viewer {

using explorer::kStartOfCall;

const explorer::Execution& Pacer::run() {
  threads_.assign(machine_.scenario().threads.size(), {});
  running_on_ = false;
  return machine_.run(*this, this);
}

int Pacer::pick(const explorer::Choice& choice) {
  if (running_on_) return choice.by_default();
  if (choice.current >= 0) threads_[choice.current].cell = choice.cell;
  if (choice.current_can_run() && choice.cell != kStartOfCall) {
    leads_ = is_stop(threads_[choice.current]);
    if (!leads_ || !led_) {
      led_ = led_ || leads_;
      return choice.current;
    }
  }
  const int thread = choose(choice);
  if (thread == kAbandon) return kAbandon;
  running_on_ = thread == kRunOn;
  if (running_on_) return choice.by_default();
  leads_ = led_ = threads_[thread].cell != kStartOfCall;
  return thread;
}

bool Pacer::is_stop(const Thread& thread) const {
  if (thread.cell >= stops_.size() || !stops_[thread.cell].is_on) return false;
  const explorer::Block* block = machine_.block_at(stops_[thread.cell].address);
  return block == nullptr || block->address != thread.unpublished;
}

void Pacer::on_step(const explorer::Step& step) {
  using explorer::Phase;
  if (step.phase == Phase::setup || step.phase == Phase::inspection || running_on_) return;
  take(step);

  // An exhibit publishes with no release, so the engine finds threads contending even for a table
  // that one of them is still filling in private.
  if (step.phase != Phase::threads || machine_.binding().promise() != explorer::Promise::nothing) {
    return;
  }
  const void*& unpublished = threads_[step.thread].unpublished;
  if (step.kind == explorer::StepKind::allocate) unpublished = step.address;
  if (step.writes() && step.shape == explorer::Shape::pointer) {
    const explorer::Block* target = machine_.block_at(reinterpret_cast<void*>(step.new_value));
    if (target != nullptr && target->address == unpublished) unpublished = nullptr;
  }
}

}  // namespace chmlab::viewer
