#include "viewer/showcase.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <vector>

#include "base/terminal.hpp"
#include "base/text.hpp"
#include "scenario/search.hpp"

namespace chmlab::viewer {
namespace {

using chm::detail::Event;

bool has(const std::vector<std::string>& names, std::string_view name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

// Many schedules reach a scenario's events without its threads ever meeting. This keeps the one in
// which a reader spends longest among retired objects, a thread waits for another's resize, or
// in weak memory a pointer is read stale.
class ClosestMeeting final : public explorer::Listener {
 public:
  explicit ClosestMeeting(std::vector<std::string> goals)
      : goals_(std::move(goals)),
        about_garbage_(has(goals_, "retired") || has(goals_, "freeing_delayed")),
        about_waiting_(has(goals_, "lock_blocked") || has(goals_, "lock_contended")) {}

  [[nodiscard]] bool applies() const { return about_garbage_ || about_waiting_; }

  void on_start(const explorer::Machine& /*machine*/) override {
    retired_by_.clear();
    resizing_ = false;
    score_ = 0;
  }

  void on_step(const explorer::Step& step) override {
    if (step.phase != explorer::Phase::threads || step.block == nullptr) return;
    if (step.stale && step.shape == explorer::Shape::pointer) ++score_;
    if (is_access(step.kind) && about_garbage_) {
      const auto retired = retired_by_.find(step.block->number);
      if (retired != retired_by_.end() && retired->second != step.thread) ++score_;
    }
    if (step.kind != explorer::StepKind::event) return;
    if (step.event == Event::retired) retired_by_[step.block->number] = step.thread;
    if (step.event == Event::resize_started) resizing_ = true;
    if (step.event == Event::resize_finished) resizing_ = false;
    if (step.event == Event::lock_contended && about_waiting_) score_ += resizing_ ? 2 : 1;
  }

  void on_end(const explorer::Execution& execution) override {
    if (score_ <= best_score_ || execution.fault) return;
    const std::vector<std::string> reached = explorer::names_of(execution.events);
    for (const std::string& goal : goals_) {
      if (!has(reached, goal)) return;
    }
    best_score_ = score_;
    best = execution.schedule;
  }

  std::optional<explorer::Schedule> best;

 private:
  const std::vector<std::string> goals_;
  const bool about_garbage_;
  const bool about_waiting_;
  std::map<std::uint32_t, int> retired_by_;  // the thread, by block
  bool resizing_ = false;
  int score_ = 0;
  int best_score_ = 0;
};

// With one preemption at most, as more are hard to follow. The search is not reduced, because here
// it matters which independent steps overlap.
std::optional<explorer::Schedule> closest_meeting(explorer::Scenario scenario,
                                                  const explorer::Binding& binding) {
  const std::vector<std::string> goals = scenario.goals(binding.name());
  ClosestMeeting judge(goals);
  const bool is_weak = scenario.memory == explorer::Memory::weak;
  if (!judge.applies() && !goals.empty() && !is_weak) return std::nullopt;
  constexpr std::uint64_t kStepsToSpend = 1'000'000;
  scenario.search = {.preemptions = 1, .steps = kStepsToSpend};
  const explorer::Report report = explore(scenario, binding, {.reduce = false, .listener = &judge});
  return goals.empty() && !judge.best ? report.showcase : judge.best;
}

}  // namespace

Drawing choose_drawing(const explorer::Scenario& scenario, const std::string& map, Search search) {
  const explorer::Binding& binding = explorer::builtin_binding(map, scenario.boxed_values);
  const Progress progress;
  explorer::SearchOptions options;
  options.stop_at_goals = search == Search::until_the_point_is_made;
  options.progress = [&](std::uint64_t schedules) {
    progress.show(map + ": " + with_commas(schedules) + " schedules");
  };
  const explorer::Report report = explorer::explore(scenario, binding, options);
  if (report.finding) return {&binding, report.finding->schedule};
  return {&binding, closest_meeting(scenario, binding).value_or(report.showcase)};
}

}  // namespace chmlab::viewer
