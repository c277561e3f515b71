#include "explorer/search/frontier.hpp"

#include <algorithm>
#include <utility>

#include "explorer/engine/engine.hpp"
#include "explorer/search/replay.hpp"

namespace chmlab::explorer {
namespace {

// About 300 MB.
constexpr std::size_t kMaxBranches = 12'000'000;

}  // namespace

// Follows one schedule, and then notes each other choice that could have been made.
class Frontier::Branching final : public Follow {
 public:
  Branching(Frontier& frontier, const Branch& self)
      : Follow(frontier.schedule_), frontier_(frontier), self_(self) {}

  int pick(const Choice& choice) override {
    if (!finished()) return checked(Follow::pick(choice));
    const bool preempts = choice.current_can_run();
    const int usual = choice.by_default();
    if (preempts &&
        (choice.cell == kNoCell || self_.preemptions == frontier_.settings_.preemptions)) {
      return usual;
    }
    for (ThreadSet rest = choice.runnable & ~only(usual); rest != 0; rest &= rest - 1) {
      Branch branch = child(choice.step, std::countr_zero(rest));
      branch.preemptions += preempts ? 1 : 0;
      frontier_.add(branch, preempts ? choice.cell : kStartOfCall);
    }
    return usual;
  }

  bool allocation_fails(std::uint32_t step) override {
    if (!finished()) return checked(Follow::allocation_fails(step));
    if (self_.failures < frontier_.settings_.failed_allocations) {
      Branch branch = child(step, Deviation::kFailAllocation);
      ++branch.failures;
      frontier_.add(branch, kStartOfCall);
    }
    return false;
  }

  int pick_outcome(std::uint32_t step, int count) override {
    if (!finished()) return checked(Follow::pick_outcome(step, count));
    if (self_.stale_loads >= frontier_.settings_.stale_loads) return 0;
    for (int outcome = 1; outcome < count; ++outcome) {
      Branch branch = child(step, Deviation::of_outcome(step, outcome).thread);
      ++branch.stale_loads;
      frontier_.add(branch, kStartOfCall);
    }
    return 0;
  }

  [[nodiscard]] bool retraced_its_parent() const { return finished() && same_so_far_; }

 private:
  [[nodiscard]] std::uint32_t digest() const {
    return frontier_.subject_.engine().result().digest >> 32U;
  }

  template <class Answer>
  Answer checked(Answer answer) {
    if (finished()) same_so_far_ = digest() == self_.digest;
    return answer;
  }

  Branch child(std::uint32_t step, int thread) {
    if (!index_) {
      index_ = static_cast<std::uint32_t>(frontier_.ancestors_.size());
      frontier_.ancestors_.push_back(self_);
    }
    return {*index_,           step,           digest(),         static_cast<std::int16_t>(thread),
            self_.preemptions, self_.failures, self_.stale_loads};
  }

  Frontier& frontier_;
  Branch self_;
  std::optional<std::uint32_t> index_;
  bool same_so_far_ = true;
};

Frontier::Frontier(Subject& subject, const SearchSettings& settings, bool reduce)
    : subject_(subject),
      settings_(settings),
      reduce_(reduce),
      ready_(settings.preemptions + settings.stale_loads + 1) {
  ready_[0].emplace_back();
}

std::optional<int> Frontier::next_level() const {
  for (std::size_t level = 0; level < ready_.size(); ++level) {
    if (!ready_[level].empty()) return static_cast<int>(level);
  }
  return std::nullopt;
}

std::optional<int> Frontier::fewest_preemptions_left() const {
  std::optional<int> fewest = gaps_;
  for (const std::deque<Branch>& queue : ready_) {
    for (const Branch& branch : queue) {
      fewest = std::min<int>(fewest.value_or(branch.preemptions), branch.preemptions);
    }
  }
  return fewest;
}

const Run& Frontier::run_next() {
  std::deque<Branch>& queue = ready_[*next_level()];
  const Branch branch = queue.front();
  queue.pop_front();
  spell_out(branch);

  Branching strategy(*this, branch);
  const Run& run = subject_.run(strategy);
  if (!strategy.retraced_its_parent()) {
    diverged_ = true;
    note_gap(branch.preemptions);
  }
  release_parked(subject_.engine().contended_cells());
  return run;
}

void Frontier::spell_out(Branch branch) {
  schedule_.clear();
  for (; branch.parent != kRoot; branch = ancestors_[branch.parent]) {
    schedule_.push_back({branch.step, branch.thread});
  }
  std::reverse(schedule_.begin(), schedule_.end());
}

void Frontier::add(const Branch& branch, CellId cell) {
  if (++branches_ > kMaxBranches) {
    note_gap(branch.preemptions);
  } else if (!reduce_ || (cell < contended_.size() && contended_[cell])) {
    make_ready(branch);
  } else {
    if (cell >= parked_.size()) parked_.resize(cell + 1);
    parked_[cell].push_back(branch);
  }
}

void Frontier::release_parked(const std::vector<CellId>& contended) {
  for (; cells_released_ < contended.size(); ++cells_released_) {
    const CellId cell = contended[cells_released_];
    if (cell >= contended_.size()) contended_.resize(cell + 1);
    contended_[cell] = true;
    if (cell >= parked_.size()) continue;
    for (const Branch& branch : std::exchange(parked_[cell], {})) make_ready(branch);
  }
}

void Frontier::make_ready(const Branch& branch) {
  ready_[branch.preemptions + branch.stale_loads].push_back(branch);
}

void Frontier::note_gap(int level) { gaps_ = std::min(gaps_.value_or(level), level); }

}  // namespace chmlab::explorer
