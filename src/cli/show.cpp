// chmlab show, chmlab play and chmlab tour
#include <cstdio>
#include <filesystem>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "scenario/replay.hpp"
#include "viewer/puzzle/graph.hpp"
#include "viewer/puzzle/markup.hpp"
#include "viewer/showcase.hpp"
#include "viewer/tour.hpp"

namespace chmlab::viewer {
namespace {

std::vector<Drawing> drawings_for(const explorer::Scenario& scenario, const Arguments& arguments,
                                  const std::optional<explorer::Replay>& replay) {
  std::vector<std::string> maps = replay ? std::vector{replay->map} : scenario.maps;
  if (arguments.has("--map")) maps = arguments.choices("--map", explorer::kAllMaps);

  // Bad input is refused before any search has run.
  for (const std::string& map : maps) {
    require_calls(scenario, explorer::builtin_binding(map, scenario.boxed_values));
  }
  std::vector<Drawing> drawings;
  for (const std::string& map : maps) {
    const explorer::Binding& binding = explorer::builtin_binding(map, scenario.boxed_values);
    drawings.push_back(replay ? Drawing{&binding, checked_schedule(*replay, scenario, binding)}
                              : choose_drawing(scenario, map, Search::in_full));
  }
  return drawings;
}

int say_written(const std::string& path) {
  std::printf("Wrote %s\n", terminal_safe(path).c_str());
  return kExitOk;
}

explorer::Scenario scenario_to_draw(const Arguments& arguments) {
  const std::string out = arguments.text("--out");
  explorer::Scenario scenario = explorer::load_scenario(arguments.text("SCENARIO"));
  if (std::error_code ignored; std::filesystem::equivalent(out, scenario.name, ignored)) {
    throw BadInput(out + " is the scenario itself; give --out another name");
  }
  return scenario;
}

int show(const Arguments& arguments) {
  explorer::Scenario scenario = scenario_to_draw(arguments);
  std::optional<explorer::Replay> replay;
  if (arguments.has("--replay")) replay = explorer::parse_replay(arguments.text("--replay"));
  scenario.memory = chosen_memory(scenario, arguments.value("--memory"), replay);
  write_file(arguments.text("--out"),
             page_html(scenario, drawings_for(scenario, arguments, replay)));
  return say_written(arguments.text("--out"));
}

int play(const Arguments& arguments) {
  const explorer::Scenario scenario = scenario_to_draw(arguments);
  const std::string map = arguments.value("--map").value_or(scenario.maps.back());
  const explorer::Binding& binding = explorer::builtin_binding(map, scenario.boxed_values);
  const std::string chapter = chapter_for(scenario, map);
  Sources sources;
  const Puzzle puzzle = make_puzzle(scenario, binding, sources);
  write_file(arguments.text("--out"), puzzle_page(scenario, puzzle, sources, chapter));
  std::printf("%s: %s states; %s\n", map.c_str(), with_commas(puzzle.states).c_str(),
              puzzle.can_be_won ? "the goal can be reached" : "no schedule reaches the goal");
  return say_written(arguments.text("--out"));
}

int tour(const Arguments& arguments) {
  return say_written(write_tour(arguments.text("--out"), arguments.value("--report")));
}

const Registration show_registration{[] {
  return Command{
      .name = "show",
      .summary = "Step through one execution in a browser",
      .parameters = {required(positional("SCENARIO", "A TOML file, or a built-in scenario's name")),
                     repeated(option("--map", "M", "One of " + join(explorer::kAllMaps, ", "))),
                     option("--replay", "S", "Draw the schedule that this string names"),
                     option("--memory", "MODEL", "sequential (the default) or weak"),
                     required(option("--out", "FILE.html", "The page to write"))},
      .run = show,
      .footer =
          "With no --map, the scenario's maps stand side by side. With no --replay, the schedule\n"
          "is a failing one if there is one, and otherwise one that shows the scenario's point."};
}};

const Registration play_registration{[] {
  return Command{.name = "play",
                 .summary = "Write a puzzle, in which the reader is the scheduler",
                 .parameters = {required(positional("SCENARIO", "A TOML file, or a built-in name")),
                                option("--map", "M", "One of " + join(explorer::kAllMaps, ", ")),
                                required(option("--out", "FILE.html", "The page to write"))},
                 .run = play,
                 .footer =
                     "With no --map, it is the last of the scenario's maps. With no [goal] in the\n"
                     "scenario, any fault wins. One with more than " +
                     with_commas(kMaxPuzzleStates) +
                     " states is refused.\n\nBuilt-in puzzles:\n  " +
                     join(explorer::builtin_puzzle_names(), "\n  ")};
}};

const Registration tour_registration{[] {
  return Command{
      .name = "tour",
      .summary = "Write the guided tour, a static site",
      .parameters = {required(option("--out", "DIR", "The folder for index.html and its pages")),
                     option("--report", "URL",
                            "Link to this benchmark report (default ../index.html, if it exists)")},
      .run = tour};
}};

}  // namespace
}  // namespace chmlab::viewer
