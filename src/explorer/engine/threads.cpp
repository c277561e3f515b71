// The steps by which threads start, end and wait for one another.
#include <exception>
#include <stdexcept>

#include "explorer/engine/bits.hpp"
#include "explorer/engine/engine.hpp"
#include "explorer/engine/names.hpp"

namespace chmlab::explorer {

// Ends the step, and returns when the thread has been woken and picked.
void Engine::fall_asleep(const Step& step, std::uint64_t detail) {
  const void* word = step.kind == StepKind::join ? &states_[step.woken] : step.address;
  scheduler_.sleep({step.thread, word, step.kind, step.expected, step.size});
  end_step(step, detail);
  if (!concurrent()) fail_sleepers();
  scheduler_.suspend();
  resume();
}

// Like a futex, it looks at the latest store in any memory.
void Engine::wait(const void* word, std::uint64_t expected, std::uint8_t size,
                  const Site* site) noexcept {
  if (watching_) fibers_.leave();  // Nobody is left to wake it.
  const Target target = target_of(word, size);
  Step step = begin_step(StepKind::wait, target.cell);
  Block* block = heap_.block_at(word);
  step.size = size;
  step.address = word;
  step.block = block;
  step.site = site;
  step.expected = expected;
  step.old_value = step.new_value = load_bits(word, size);
  step.succeeded = step.old_value == expected;
  if (options_.checks) check_access(step, /*writes=*/false, target, block);
  if (tracks_stores()) stores_.see_latest(step.thread, target.cell);
  if (step.succeeded) {
    fall_asleep(step, detail_of(step, target));
  } else {
    end_step(step, detail_of(step, target));
  }
}

// Like a futex, it uses only the address, so the word may have been freed.
void Engine::wake(const void* word, bool all, const Site* site) noexcept {
  if (watching_) return;
  const bool in_use = heap_.contains(word) || variables_.find(word) != nullptr;
  Step step = begin_step(StepKind::wake, in_use ? target_of(word, 0).cell : kStartOfCall);
  step.address = word;
  step.block = heap_.block_at(word);
  step.site = site;
  step.wakes_all = all;
  step.woken = scheduler_.wake(word);
  step.succeeded = step.woken >= 0;
  while (all && scheduler_.wake(word) >= 0) {
  }
  end_step(step);
}

bool Engine::use_mutex(std::uint32_t* word, StepKind kind, const Site* site) noexcept {
  while (!watching_ && !try_mutex(word, kind, site)) {
    if (kind != StepKind::lock) return false;
  }
  return true;
}

// A mutex's word is its holder's number and 1.
bool Engine::try_mutex(std::uint32_t* word, StepKind kind, const Site* site) {
  const Target target = target_of(word, sizeof *word);
  const bool spinning = is_spinning(target.cell, kind != StepKind::try_lock || *word == 0);
  Step step = begin_step(kind, spinning ? kNoCell : target.cell);
  Block* block = heap_.block_at(word);
  step.address = word;
  step.block = block;
  step.site = site;
  check_access(step, /*writes=*/true, target, block);
  step.woken = static_cast<int>(*word) - 1;
  step.succeeded = step.woken == (kind == StepKind::unlock ? step.thread : -1);
  if (!step.succeeded && kind == StepKind::lock) {
    fall_asleep(step, detail_of(step, target));
    return false;
  }
  if (!step.succeeded && kind == StepKind::unlock) {
    end_step(step);
    fail(FaultKind::crash,
         who(step.thread) + " unlocks " + phrase(place_of(word)) + ", which it does not hold.");
  }
  if (step.succeeded) {
    const bool unlocks = kind == StepKind::unlock;
    races_.synchronise({.kind = unlocks ? StepKind::store : StepKind::load,
                        .order = unlocks ? std::memory_order_release : std::memory_order_acquire,
                        .thread = step.thread},
                       races_.cell(target.cell).released);
    *word = unlocks ? 0 : step.thread + 1;
    while (unlocks && scheduler_.wake(word) >= 0) {
    }
    scheduler_.made_progress();
  }
  end_step(step, detail_of(step, target));
  return step.succeeded;
}

int Engine::spawn(void (*work)(void* task), void* task, const Site* site) {
  if (watching_) fibers_.leave();
  Step step = begin_step(StepKind::spawn);
  step.site = site;
  step.succeeded = started_ < options_.threads;
  if (!step.succeeded) {
    end_step(step);
    throw std::length_error("chm::explore: a body may start " +
                            std::to_string(options_.threads - 1) + " threads at most");
  }
  step.woken = started_++;
  states_[step.woken] = {.work = work, .task = task};
  races_.hand_on(step.thread, step.woken);
  scheduler_.start(step.woken);
  end_step(step);
  return step.woken;
}

void Engine::join(int thread, const Site* site) noexcept {
  if (watching_) return;
  Step step = begin_step(StepKind::join);
  step.site = site;
  step.woken = thread;
  step.expected = thread;
  step.succeeded = states_[thread].ended;
  if (step.succeeded) {
    end_step(step, step.expected << 24U);
  } else {
    self().joins_to_unwind = std::uncaught_exceptions() > 0;
    fall_asleep(step, step.expected << 24U);
    self().joins_to_unwind = false;
  }
  races_.hand_on(thread, step.thread);
}

void Engine::end_spawned_thread() {
  if (watching_) fibers_.leave();  // See fail_to_end.
  Step step = begin_step(StepKind::exit);
  self().ended = true;
  end_step(step);
  if (const int joiner = scheduler_.wake(&self()); joiner >= 0) scheduler_.end_for(joiner);
  scheduler_.suspend();
  fibers_.leave();  // An ended thread is never picked.
}

}  // namespace chmlab::explorer
