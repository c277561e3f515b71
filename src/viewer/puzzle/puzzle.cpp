#include "viewer/puzzle/puzzle.hpp"

#include <algorithm>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "scenario/replay.hpp"
#include "viewer/puzzle/narrator.hpp"

namespace chmlab::viewer {
namespace {

std::string goal_text(const explorer::Goal& goal) {
  if (!goal.text.empty()) return goal.text;
  std::vector<std::string> parts;
  if (!goal.events.empty()) parts.push_back("reaches " + join(goal.events, " and "));
  if (!goal.results.empty()) parts.push_back("sees to it that " + join(goal.results, ", or "));
  if (goal.fault) {
    parts.push_back("ends in the fault " + std::string(name_of(*goal.fault)));
  } else if (parts.empty()) {
    return "Break the map: any fault wins.";
  }
  return "Find a schedule that " + join(parts, ", and ") + ".";
}

Json scripts_of(const explorer::Scenario& scenario) {
  Json scripts = Json::array();
  for (const explorer::ThreadScript& thread : scenario.threads) {
    std::vector<std::string> lines;
    for (const explorer::Call& call : thread.calls) {
      const char* condition = call.when == explorer::When::always     ? ""
                              : call.when == explorer::When::if_found ? "if so, "
                                                                      : "if not, ";
      lines.push_back(condition + scenario.spell(call));
    }
    scripts.push(lines);
  }
  return scripts;
}

Json ending_json(const Graph::Ending& ending, const std::vector<std::size_t>& moves) {
  Json json = Json::object({{"won", ending.won}, {"fold", fold_json(ending.rest)}});
  if (ending.after) json.set("after", moves[*ending.after]);
  if (const auto& fault = ending.fault) {
    json.set("fault", Json::object({{"kind", name_of(fault->kind)}, {"message", fault->message}}));
  }
  return json;
}

Json states_json(const Graph& graph, const std::vector<std::size_t>& moves) {
  Json states = Json::array();
  for (const Graph::State& state : condensed(graph, moves)) {
    std::vector<std::size_t> pairs;
    for (const Graph::Edge& edge : state.edges)
      pairs.insert(pairs.end(), {moves[edge.move], edge.to});
    states.push(state.ending ? ending_json(*state.ending, moves) : pairs);
  }
  return states;
}

// All but the schedule and the hash of its steps, which the page adds.
std::string replay_prefix(const explorer::Scenario& scenario, std::string_view map) {
  std::string replay = to_string(explorer::replay_of(scenario, map, {}));
  return replay.erase(replay.rfind("-0-"));
}

}  // namespace

Puzzle make_puzzle(const explorer::Scenario& scenario, const explorer::Binding& binding,
                   Sources& sources) {
  if (scenario.memory == explorer::Memory::weak || scenario.search.failed_allocations > 0) {
    throw BadInput(scenario.name + ": in a puzzle only the order of threads is chosen; take " +
                   "'memory' and 'failed_allocations' out of [search]");
  }
  explorer::Machine machine(scenario, binding, {.ask_alone = true});
  const Budget budget(machine);
  const Graph graph = build_graph(machine, budget);

  Json data = Json::object({{"name", scenario.name},
                            {"map", binding.name()},
                            {"threads", thread_names(scenario)},
                            {"scripts", scripts_of(scenario)},
                            {"goal", goal_text(scenario.puzzle)},
                            {"lesson", scenario.puzzle.lesson},
                            {"explored", graph.states.size()},
                            {"digest", std::to_string(graph.setup_digest)},
                            {"replay", replay_prefix(scenario, binding.name())}});
  const std::vector<std::size_t> moves = narrate(graph, machine, budget, sources, data);
  data.set("states", states_json(graph, moves));
  const auto wins = [](const Graph::State& state) { return state.ending && state.ending->won; };
  return {std::move(data), graph.states.size(),
          std::any_of(graph.states.begin(), graph.states.end(), wins)};
}

}  // namespace chmlab::viewer
