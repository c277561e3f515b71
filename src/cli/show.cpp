// chmlab show and chmlab tour
#include <cstdio>
#include <filesystem>

#include "base/files.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "explorer/replay.hpp"
#include "viewer/showcase.hpp"
#include "viewer/tour.hpp"

namespace chmlab::viewer {
namespace {

std::vector<Drawing> drawings_for(const explorer::Scenario& scenario, const Arguments& arguments) {
  std::optional<explorer::Replay> replay;
  if (arguments.has("--replay")) replay = explorer::parse_replay(arguments.text("--replay"));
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

int show(const Arguments& arguments) {
  const std::string out = arguments.text("--out");
  const explorer::Scenario scenario = explorer::load_scenario(arguments.text("SCENARIO"));
  if (std::error_code ignored; std::filesystem::equivalent(out, scenario.name, ignored)) {
    throw BadInput(out + " is the scenario itself; give --out another name");
  }
  write_file(out, page_html(scenario, drawings_for(scenario, arguments)));
  return say_written(out);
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
                     required(option("--out", "FILE.html", "The page to write"))},
      .run = show,
      .footer =
          "With no --map, the scenario's maps stand side by side. With no --replay, the schedule\n"
          "is a failing one if there is one, and otherwise one that shows the scenario's point."};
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
