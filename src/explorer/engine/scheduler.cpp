#include "explorer/engine/scheduler.hpp"

#include <algorithm>

namespace chmlab::explorer {

void Scheduler::reset(Strategy& strategy, Run& run) {
  strategy_ = &strategy;
  run_ = &run;
  current_ = main_;
  granted_ = owes_choice_ = false;
  runnable_ = deferring_ = 0;
  sleepers_.clear();
}

void Scheduler::run_threads(ThreadSet threads) {
  runnable_ = threads;
  hand_over({});
}

CHM_APART void Scheduler::hand_over(Choice choice) {
  choice.step = run_->thread_steps;
  choice.runnable = runnable_;
  int next = main_;
  if (runnable_ != 0) {
    next = must_ask() ? strategy_->pick(choice) : choice.by_default();
    if (next == Strategy::kAbandon) fibers_.leave();
    if (next != choice.by_default()) {
      if (record_schedule_) run_->schedule.push_back({choice.step, next});
      run_->preemptions += choice.current_can_run() ? 1 : 0;
    }
  }
  granted_ = true;
  if (next != current_) switch_to(next);
}

void Scheduler::switch_to(int thread) {
  ++era_;
  owes_choice_ = false;
  current_ = thread;
  fibers_.switch_to(thread);
}

int Scheduler::pick_outcome(int count) {
  const std::uint32_t step = run_->thread_steps - 1;
  const int outcome = strategy_->pick_outcome(step, count);
  if (outcome == 0) return 0;
  run_->schedule.push_back(Deviation::of_outcome(step, outcome));
  ++run_->stale_loads;
  return outcome;
}

bool Scheduler::allocation_fails() {
  const std::uint32_t step = run_->thread_steps - 1;
  if (!strategy_->allocation_fails(step)) return false;
  run_->schedule.push_back({step, Deviation::kFailAllocation});
  return true;
}

void Scheduler::release_deferrers() {
  for (ThreadSet rest = deferring_; rest != 0; rest &= rest - 1) {
    const int thread = std::countr_zero(rest);
    defers_to_[thread] &= ~only(current_);
    if (defers_to_[thread] == 0) {
      deferring_ &= ~only(thread);
      runnable_ |= only(thread);
    }
  }
}

void Scheduler::give_way() {
  release_deferrers();
  const ThreadSet others = runnable_ & ~only(current_);
  if (others == 0) return;
  defers_to_[current_] = others;
  deferring_ |= only(current_);
  stand_down(/*gave_way=*/true);
}

int Scheduler::wake(const void* word) {
  const auto sleeper = std::find_if(sleepers_.begin(), sleepers_.end(),
                                    [word](const Sleeper& each) { return each.word == word; });
  if (sleeper == sleepers_.end()) return -1;
  const int thread = sleeper->thread;
  sleepers_.erase(sleeper);
  runnable_ |= only(thread);
  return thread;
}

void Scheduler::suspend() {
  release_deferrers();
  stand_down(/*gave_way=*/false);
}

void Scheduler::end_for(int joiner) {
  release_deferrers();
  runnable_ &= ~only(current_);
  ++era_;
  owes_choice_ = true;
  current_ = joiner;
  fibers_.switch_to(joiner);
}

void Scheduler::stand_down(bool gave_way) {
  runnable_ &= ~only(current_);
  hand_over({.current = current_, .gave_way = gave_way});
}

}  // namespace chmlab::explorer
