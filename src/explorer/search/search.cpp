#include "explorer/search/search.hpp"

#include <algorithm>
#include <tuple>

#include "explorer/search/frontier.hpp"
#include "explorer/search/random_priorities.hpp"
#include "explorer/search/turns.hpp"

namespace chmlab::explorer {
namespace {

// After a fault, how long to go on looking for a shorter one, or for the harm that a race does.
constexpr std::uint64_t kPatienceSteps = 1'000'000;
// Random schedules get this share of the budget again if the exhaustive search uses it up.
constexpr std::uint64_t kRandomShare = 2;
constexpr std::uint64_t kShorteningSteps = 4'000'000;
constexpr std::uint64_t kSchedulesBetweenProgress = 4096;

int cost_of(const auto& run) { return run.preemptions + run.stale_loads; }

class Search {
 public:
  Search(Subject& subject, const SearchPlan& plan)
      : subject_(subject), plan_(plan), settings_(plan.settings), goals_(plan.goals) {}

  SearchResult run() {
    const bool finished = search_exhaustively();
    if (!found_the_best_kind()) search_randomly(finished ? 0 : settings_.steps / kRandomShare);
    if (finished) seek_goals();
    if (found_at_random_) shorten(report_.finding->schedule);
    if (showcase_is_random_ && report_.ok() && goals_.any()) shorten(report_.showcase);
    report_.exhaustive = report_.ok() && report_.covered_preemptions == settings_.preemptions;
    return report_;
  }

 private:
  // False if the budget ran out.
  bool search_exhaustively() {
    Frontier frontier(subject_, settings_, plan_.reduce);
    while (frontier.next_level() && report_.steps < settings_.steps &&
           worth_going_on(*frontier.next_level())) {
      const Run& run = frontier.run_next();
      consider(run);
      if (!plan_.strict) continue;
      if (frontier.diverged()) note_divergence();
      if (report_.schedules == 1 && report_.ok() && frontier.next_level()) repeat(run.digest);
    }
    report_.covered_preemptions =
        frontier.fewest_preemptions_left().value_or(settings_.preemptions + 1) - 1;
    return report_.covered_preemptions == settings_.preemptions;
  }

  // The frontier compares runs only up to where they branch, so the first is compared in full.
  void repeat(std::uint64_t digest) {
    Strategy usual;
    const Run& again = subject_.run(usual);
    consider(again);
    if (again.fault || again.digest != digest) note_divergence();
  }

  void note_divergence() {
    report_.finding = {{FaultKind::nondeterminism, ""}, {}, 0, 0, subject_.replay_text()};
  }

  void search_randomly(std::uint64_t steps) {
    RandomPriorities strategy(subject_.engine(), settings_, plan_.seed);
    const std::uint64_t budget = report_.steps + steps;
    while ((report_.steps < budget || report_.random_schedules < settings_.random_schedules) &&
           !found_the_best_kind() && worth_going_on(0)) {
      strategy.shuffle();
      ++report_.random_schedules;
      if (consider(subject_.run(strategy))) {
        (report_.ok() ? showcase_is_random_ : found_at_random_) = true;
      }
    }
  }

  // That two threads are at work at once shows only in schedules that the reduction leaves out.
  void seek_goals() {
    Frontier frontier(subject_, settings_, /*reduce=*/false);
    const std::uint64_t budget = report_.steps + std::min(kPatienceSteps, settings_.steps);
    while (report_.ok() && misses_goals() && frontier.next_level() && report_.steps < budget) {
      consider(frontier.run_next());
    }
  }

  // `best` is the report's own schedule, which each success replaces.
  void shorten(const Schedule& best) {
    const std::uint64_t budget = report_.steps + kShorteningSteps;
    for (bool improved = true; improved;) {
      const std::vector<Turns> lists = simpler_than(turns_of(subject_, best));
      improved = std::any_of(lists.begin(), lists.end(), [&](const Turns& turns) {
        TakeTurns strategy(turns);
        return report_.steps < budget && consider(subject_.run(strategy));
      });
    }
  }

  [[nodiscard]] bool misses_goals() const { return (goals_ & ~report_.showcase_events).any(); }

  // Lower is better: the kind that is looked for, then visible harm, then a race.
  [[nodiscard]] int rank(FaultKind kind) const {
    if (settings_.look_for == kind) return 0;
    return (settings_.look_for ? 1 : 0) + (is_race(kind) ? 1 : 0);
  }

  [[nodiscard]] bool found_the_best_kind() const {
    return report_.finding && rank(report_.finding->fault.kind) == 0;
  }

  [[nodiscard]] bool worth_going_on(int cost) const {
    if (report_.ok()) return !(plan_.stop_at_goals && goals_.any() && !misses_goals());
    if (plan_.strict) return false;
    const bool patient = report_.steps - found_after_ < kPatienceSteps;
    if (found_the_best_kind()) return patient && cost <= cost_of(*report_.finding);
    return patient || settings_.look_for;
  }

  // True if it is the best failure so far or, while there is none, the best showcase.
  bool consider(const Run& run) {
    report_.steps += run.steps;
    if (++report_.schedules % kSchedulesBetweenProgress == 0 && plan_.progress) {
      plan_.progress(report_.schedules);
    }
    if (run.fault) return consider_failure(run, *run.fault);
    if (const std::optional<Fault> fault = subject_.objection())
      return consider_failure(run, *fault);
    return consider_showcase(run) && report_.ok();
  }

  bool consider_failure(const Run& run, const Fault& fault) {
    const std::optional<Finding>& best = report_.finding;
    if (best && std::tuple(rank(fault.kind), cost_of(run), run.thread_steps) >=
                    std::tuple(rank(best->fault.kind), cost_of(*best), best->steps)) {
      return false;
    }
    if (!best || rank(fault.kind) < rank(best->fault.kind)) found_after_ = report_.steps;
    report_.finding = {
        fault,          run.schedule, run.preemptions, run.thread_steps, subject_.replay_text(),
        run.stale_loads};
    return true;
  }

  bool consider_showcase(const Run& run) {
    report_.events |= run.events;
    const std::size_t score = (goals_.any() ? run.events & goals_ : run.events).count();
    const std::pair merit(score, -cost_of(run));
    if (!report_.showcase_replay.empty() && merit <= showcase_merit_) return false;
    showcase_merit_ = merit;
    report_.showcase = run.schedule;
    report_.showcase_replay = subject_.replay_text();
    report_.showcase_events = run.events;
    return true;
  }

  Subject& subject_;
  const SearchPlan& plan_;
  const SearchSettings& settings_;
  const EventSet& goals_;
  SearchResult report_;
  std::uint64_t found_after_ = 0;  // steps
  bool found_at_random_ = false;
  bool showcase_is_random_ = false;
  std::pair<std::size_t, int> showcase_merit_;
};

}  // namespace

SearchResult search(Subject& subject, const SearchPlan& plan) {
  return Search(subject, plan).run();
}

}  // namespace chmlab::explorer
