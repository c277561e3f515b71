// Random schedules in which what a thread has just read is soon out of date. A search by fewest
// preemptions never makes a CAS or an optimistic pass fail three times running, and some mechanisms
// begin only then.
#pragma once

#include <bit>
#include <map>
#include <random>
#include <set>
#include <utility>
#include <vector>

#include "scenario/machine.hpp"

namespace chmlab::labs {

// A thread that uses a place which threads contend for is often held there until another has
// changed it. Give it to Machine::run as both the strategy and the listener.
class Contention final : public explorer::Strategy, public explorer::Listener {
 public:
  explicit Contention(explorer::Listener& next) : next_(next) {}

  void on_start(const explorer::Machine& machine) override {
    held_at_.assign(machine.scenario().threads.size(), nullptr);
    last_writer_.clear();
    failures_left_ = machine.scenario().search.failed_allocations;
    only_at_a_cas_ = !only_at_a_cas_;
    next_.on_start(machine);
  }

  void on_step(const explorer::Step& step) override {
    next_.on_step(step);
    if (step.phase != explorer::Phase::threads || !is_atomic(step.kind) || step.block == nullptr) {
      return;
    }
    const Kind kind{step.block->type,
                    static_cast<const std::byte*>(step.address) - step.block->address};
    const auto writer = last_writer_.find(step.address);
    const bool written_by_another = writer != last_writer_.end() && writer->second != step.thread;
    if (written_by_another) shared_.insert(kind);
    if (step.kind == explorer::StepKind::compare_exchange) swapped_.insert(kind);
    if (step.writes()) last_writer_[step.address] = step.thread;
    if (step.old_value != step.new_value) {
      for (const void*& address : held_at_) address = address == step.address ? nullptr : address;
    }
    const unsigned one_in = step.writes() ? 8 : 2;
    const std::set<Kind>& contested = only_at_a_cas_ ? swapped_ : shared_;
    if (contested.contains(kind) && random_() % one_in == 0) held_at_[step.thread] = step.address;
  }

  int pick(const explorer::Choice& choice) override {
    explorer::ThreadSet free = choice.runnable;
    for (std::size_t thread = 0; thread < held_at_.size(); ++thread) {
      if (held_at_[thread] != nullptr) free &= ~explorer::only(static_cast<int>(thread));
    }
    if (choice.current >= 0 && (free & explorer::only(choice.current)) != 0) return choice.current;
    explorer::ThreadSet rest = free != 0 ? free : choice.runnable;
    for (auto skip = random_() % std::popcount(rest); skip > 0; --skip) rest &= rest - 1;
    const int next = std::countr_zero(rest);
    held_at_[next] = nullptr;
    return next;
  }

  bool allocation_fails(std::uint32_t /*step*/) override {
    constexpr unsigned kOneIn = 4;
    return failures_left_ > 0 && random_() % kOneIn == 0 && failures_left_-- > 0;
  }

 private:
  using Kind = std::pair<const std::type_info*, std::ptrdiff_t>;  // a field of any such object

  explorer::Listener& next_;
  std::set<Kind> swapped_;      // by a CAS
  std::set<Kind> shared_;       // used by one thread after another has written it
  bool only_at_a_cas_ = false;  // in every other run: fewer places, so each is hit harder
  std::map<const void*, int> last_writer_;
  std::vector<const void*> held_at_;
  int failures_left_ = 0;
  std::minstd_rand random_;  // the standard fixes its numbers
};

}  // namespace chmlab::labs
