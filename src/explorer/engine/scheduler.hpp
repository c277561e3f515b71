// Decides, with the Strategy, which thread runs, and keeps track of those that cannot.
//
// A thread that yields, or keeps reading the same unchanged cells, gives way: it is not runnable
// until every thread that could run then has changed something, slept, given way or ended. So no
// schedule can starve the thread that the others are waiting for.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "explorer/engine/fibers.hpp"
#include "explorer/run.hpp"

namespace chmlab::explorer {

class Scheduler {
 public:
  struct Sleeper {
    int thread = 0;
    const void* word = nullptr;
    StepKind kind = StepKind::wait;  // or lock, or join
    std::uint64_t expected = 0;      // by a wait; the thread, for a join
    std::uint8_t size = 0;
  };

  Scheduler(int threads, Fibers& fibers, bool record_schedule, bool ask_alone)
      : main_(threads),
        record_schedule_(record_schedule),
        ask_alone_(ask_alone),
        fibers_(fibers),
        defers_to_(threads) {}

  void reset(Strategy& strategy, Run& run);

  // On the main fiber. Returns when no thread can run: each has ended, or is among the sleepers.
  void run_threads(ThreadSet threads);
  void start(int thread) { runnable_ |= only(thread); }

  // Returns when it is the current thread's turn to take a step.
  void await_turn(CellId cell, bool before_cas) {
    const bool freely = cell != kNoCell && std::exchange(owes_choice_, false);
    if (!granted_ && must_ask()) {
      hand_over({.current = freely ? -1 : current_, .cell = cell, .before_cas = before_cas});
    }
    granted_ = false;
    ++run_->thread_steps;
  }

  bool allocation_fails();
  int pick_outcome(int count);
  void made_progress() {
    ++era_;
    if (deferring_ != 0) release_deferrers();
  }
  void give_way();
  // Lists the thread as a sleeper; it must then suspend.
  void sleep(const Sleeper& sleeper) { sleepers_.push_back(sleeper); }
  // Gives the thread that has slept longest on the word, or -1.
  int wake(const void* word);
  // Returns when the thread has been woken and picked. One that has ended never is.
  void suspend();
  // Ends the current thread, and goes on with the one that was waiting for that.
  void end_for(int joiner);
  // Goes on with that thread, whatever it was waiting for.
  void switch_to(int thread);

  [[nodiscard]] int current() const { return current_; }
  [[nodiscard]] const std::vector<Sleeper>& sleepers() const { return sleepers_; }
  // Changes whenever memory does, or another thread or call takes over.
  [[nodiscard]] std::uint64_t era() const { return era_; }
  void begin_era() { ++era_; }

 private:
  [[nodiscard]] bool must_ask() const { return (runnable_ & (runnable_ - 1)) != 0 || ask_alone_; }
  void hand_over(Choice choice);
  void stand_down(bool gave_way);
  void release_deferrers();

  const int main_;
  const bool record_schedule_;
  const bool ask_alone_;
  Fibers& fibers_;
  Strategy* strategy_ = nullptr;
  Run* run_ = nullptr;

  int current_ = 0;
  bool granted_ = false;  // the current thread has been picked for the next step already
  // A joiner goes on with no choice being made, so that a row of joins adds no schedules. The
  // choice comes before its first step that another thread could notice.
  bool owes_choice_ = false;
  ThreadSet runnable_ = 0;
  ThreadSet deferring_ = 0;
  std::vector<ThreadSet> defers_to_;
  std::vector<Sleeper> sleepers_;
  std::uint64_t era_ = 0;
};

}  // namespace chmlab::explorer
