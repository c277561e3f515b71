#include "explorer/search/turns.hpp"

#include <utility>

#include "explorer/search/replay.hpp"

namespace chmlab::explorer {
namespace {

// Threads that hand over to each other for ever have thousands.
constexpr std::size_t kMostTurns = 100;

class TurnRecorder final : public StepListener {
 public:
  void on_step(const Step& step) override {
    if (step.phase != Phase::threads || step.kind == StepKind::event) return;
    if (turns.empty() || turns.back().thread != step.thread || turns.back().fails_allocation ||
        turns.back().outcome != 0) {
      turns.push_back({step.thread});
    }
    ++turns.back().steps;
    turns.back().fails_allocation = step.kind == StepKind::allocate && !step.succeeded;
    turns.back().outcome = static_cast<int>(step.alternative);
  }

  Turns turns;
};

}  // namespace

Turns turns_of(Subject& subject, const Schedule& schedule) {
  Follow follow(schedule);
  TurnRecorder recorder;
  subject.run(follow, &recorder);
  if (recorder.turns.size() > kMostTurns) recorder.turns.resize(kMostTurns);
  return recorder.turns;
}

std::vector<Turns> simpler_than(const Turns& turns) {
  std::vector<Turns> simpler;
  for (std::size_t first = 0; first < turns.size(); ++first) {
    simpler.emplace_back(turns.begin(), turns.begin() + static_cast<std::ptrdiff_t>(first));
    if (turns[first].outcome != 0) simpler.emplace_back(turns)[first].outcome = 0;
    std::size_t second = first + 1;
    while (second < turns.size() && turns[second].thread != turns[first].thread) ++second;
    if (second == turns.size()) continue;

    Turn joined = turns[second];
    joined.steps += turns[first].steps;
    for (const auto& [kept, dropped] : {std::pair(first, second), std::pair(second, first)}) {
      Turns& list = simpler.emplace_back(turns);
      list[kept] = joined;
      list.erase(list.begin() + static_cast<std::ptrdiff_t>(dropped));
    }
  }
  return simpler;
}

// pick is not called while only one thread can run, so several turns may have gone by.
void TakeTurns::catch_up(std::uint32_t step) {
  while (turn_ < turns_.size() && step - began_ >= turns_[turn_].steps) {
    began_ += turns_[turn_++].steps;
  }
}

int TakeTurns::pick(const Choice& choice) {
  catch_up(choice.step);
  for (; turn_ < turns_.size(); ++turn_, began_ = choice.step) {
    if ((choice.runnable & only(turns_[turn_].thread)) != 0) return turns_[turn_].thread;
  }
  return choice.by_default();
}

const Turn* TakeTurns::ending_with(std::uint32_t step) {
  catch_up(step);
  const bool ends = turn_ < turns_.size() && step - began_ + 1 == turns_[turn_].steps;
  return ends ? &turns_[turn_] : nullptr;
}

bool TakeTurns::allocation_fails(std::uint32_t step) {
  const Turn* turn = ending_with(step);
  return turn != nullptr && turn->fails_allocation;
}

int TakeTurns::pick_outcome(std::uint32_t step, int count) {
  const Turn* turn = ending_with(step);
  return turn != nullptr && turn->outcome < count ? turn->outcome : 0;
}

}  // namespace chmlab::explorer
