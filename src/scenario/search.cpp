#include "scenario/search.hpp"

#include <algorithm>

#include "scenario/replay.hpp"

namespace chmlab::explorer {
namespace {

EventSet events_named(const std::vector<std::string>& names) {
  EventSet events;
  for (std::size_t i = 0; i < event_names().size(); ++i) {
    events[i] = std::find(names.begin(), names.end(), event_names()[i]) != names.end();
  }
  return events;
}

class MapSubject final : public Subject {
 public:
  MapSubject(const Scenario& scenario, const Binding& binding, const SearchOptions& options)
      : options_(options), machine_(scenario, binding) {}

  const Run& run(Strategy& strategy, StepListener* extra) override {
    return machine_.run(strategy, extra != nullptr ? extra : options_.listener);
  }

  [[nodiscard]] const Engine& engine() const override { return machine_.engine(); }

  std::optional<Fault> objection() override {
    return options_.extra_check ? options_.extra_check(machine_, machine_.execution())
                                : std::nullopt;
  }

  [[nodiscard]] std::string replay_text() const override {
    return to_string(
        replay_of(machine_.scenario(), machine_.binding().name(), machine_.execution()));
  }

 private:
  const SearchOptions& options_;
  Machine machine_;
};

}  // namespace

Report explore(const Scenario& scenario, const Binding& binding, const SearchOptions& options) {
  MapSubject subject(scenario, binding, options);
  const EventSet goals = events_named(scenario.goals(binding.name()));
  const SearchResult result = search(subject, {.settings = scenario.search,
                                               .seed = options.seed,
                                               .reduce = options.reduce,
                                               .goals = goals,
                                               .stop_at_goals = options.stop_at_goals,
                                               .progress = options.progress});
  return {result, binding.name(), names_of(goals & ~result.showcase_events)};
}

std::vector<std::string> names_of(const EventSet& events) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < event_names().size(); ++i) {
    if (events[i]) names.push_back(event_names()[i]);
  }
  return names;
}

}  // namespace chmlab::explorer
