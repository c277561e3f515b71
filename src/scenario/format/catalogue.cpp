// Finds a scenario by its path or its built-in name.
#include <sys/stat.h>

#include "base/bad_input.hpp"
#include "base/embedded.hpp"
#include "base/files.hpp"
#include "scenario/format/scenario.hpp"
#include "scenario/format/spelling.hpp"

namespace chmlab {

EmbeddedFiles scenario_files();

namespace explorer {
namespace {

constexpr std::string_view kExtension = ".toml";

bool exists(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0;
}

std::vector<std::string> names_in(std::string_view folder) {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : scenario_files()) {
    std::string_view name = file.name;
    if (!name.starts_with(folder)) continue;
    name.remove_prefix(folder.size());
    name.remove_suffix(kExtension.size());
    names.emplace_back(name);
  }
  return names;
}

}  // namespace

std::vector<std::string> builtin_scenario_names() { return names_in("scenarios/"); }

std::vector<std::string> builtin_puzzle_names() { return names_in("puzzles/"); }

std::optional<std::string_view> builtin_scenario_text(std::string_view name) {
  for (std::string path : {"scenarios/", "puzzles/"}) {
    const EmbeddedFile* file =
        find_embedded(scenario_files(), path.append(name).append(kExtension));
    if (file != nullptr) return file->content;
  }
  return std::nullopt;
}

// A built-in name means the same in every directory; "./name" is the file.
Scenario load_scenario(const std::string& path_or_builtin_name) {
  const std::string& name = path_or_builtin_name;
  if (const auto text = builtin_scenario_text(name)) return parse_scenario(*text, name);
  if (name.find_first_of("./") == std::string::npos && !exists(name)) {
    std::vector<std::string> valid = builtin_scenario_names();
    for (const std::string& puzzle : builtin_puzzle_names()) valid.push_back(puzzle);
    if (const std::string file = name + std::string(kExtension); exists(file)) valid = {file};
    throw BadInput(unknown_word("scenario", name, valid) +
                   " (chmlab explore --list names the built-in ones)");
  }
  // UTF-32 takes four bytes for a letter; parse_scenario limits the decoded size.
  return parse_scenario(read_text_file(name, {.max_bytes = 4 * kMaxScenarioBytes}), name);
}

}  // namespace explorer
}  // namespace chmlab
