#include "simulate/cores.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace chmlab::simulator {
namespace {

using explorer::Step;
using explorer::StepKind;

Picoseconds picoseconds(double nanoseconds) { return std::llround(1000 * nanoseconds); }

}  // namespace

Cores::Cores(unsigned count, const Costs& costs)
    : hit_(picoseconds(costs.hit)),
      atomic_(picoseconds(costs.atomic)),
      move_(picoseconds(costs.move)),
      pause_(picoseconds(costs.pause)),
      system_call_(picoseconds(costs.system_call)),
      wake_(picoseconds(costs.wake)),
      sleep_(picoseconds(costs.sleep)),
      cores_(count),
      caches_(count, move_) {}

int Cores::pick(const explorer::Choice& choice) {
  // The core's number in the low bits breaks ties, and leaves the loop with no branch to guess.
  Picoseconds earliest = INT64_MAX;
  for (explorer::ThreadSet rest = choice.runnable; rest != 0; rest &= rest - 1) {
    const int core = std::countr_zero(rest);
    earliest = std::min(earliest, cores_[core].clock * kMostCores + core);
  }
  return static_cast<int>(earliest % kMostCores);
}

void Cores::on_step(const Step& step) {
  if (step.phase == explorer::Phase::setup && step.kind == StepKind::allocate) share(*step.block);
  if (step.phase != explorer::Phase::threads) return;

  Picoseconds& clock = cores_[step.thread].clock;
  tally_.time = clock;
  ++tally_.steps;
  if (is_access(step.kind) || step.kind == StepKind::wait) {
    access(step);
    if (step.kind == StepKind::wait && step.succeeded) ++tally_.sleeps;
  } else if (step.kind == StepKind::wake) {
    wake(step);
  } else if (step.kind == StepKind::pause) {
    clock += pause_;
  } else if (step.kind == StepKind::yield) {
    clock += system_call_;
  } else if (step.kind == StepKind::heavy_fence) {
    // It asks each other thread to fence, and reads the answer.
    clock += 2 * move_ * static_cast<Picoseconds>(cores_.size() - 1);
  } else {
    clock += hit_;
  }
}

void Cores::share(const explorer::Block& block) {
  const LineId last = placement_.line_of(block, block.address + block.bytes - 1);
  for (LineId id = placement_.line_of(block, block.address); id <= last; ++id) caches_.share(id);
}

void Cores::access(const Step& step) {
  Core& core = cores_[step.thread];
  const explorer::Block& block = *step.block;
  if (block.type == &typeid(ArrayBlock)) {
    const LineId header = placement_.line_of(block, block.address);
    core.clock = caches_.fetch(step.thread, header, /*to_write=*/false, core.clock);
  }
  const bool stores = step.kind == StepKind::store || step.kind == StepKind::write;
  // Even a CAS that fails takes the line.
  const bool modifies = is_atomic(step.kind) && step.kind != StepKind::load && !stores;
  const Picoseconds arrival = caches_.fetch(step.thread, placement_.line_of(block, step.address),
                                            stores || modifies, core.clock);
  // A store waits in a buffer while the core goes on. A read-modify-write drains that buffer.
  if (stores) {
    core.stores_done = std::max(core.stores_done, arrival);
  } else if (modifies) {
    core.clock = std::max(arrival, core.stores_done) + atomic_;
  } else {
    core.clock = arrival;
  }
  core.clock += hit_;
}

void Cores::wake(const Step& step) {
  Picoseconds& clock = cores_[step.thread].clock;
  if (step.woken >= 0) {
    Picoseconds& sleeper = cores_[step.woken].clock;
    sleeper = std::max(sleeper, clock) + sleep_;
  }
  clock += step.woken >= 0 ? wake_ : system_call_;
}

Tally Cores::tally() const {
  Tally now = tally_;
  now.line_moves = caches_.moves();
  return now;
}

Picoseconds Cores::latest_clock() const {
  Picoseconds latest = 0;
  for (const Core& core : cores_) latest = std::max(latest, core.clock);
  return latest;
}

}  // namespace chmlab::simulator
