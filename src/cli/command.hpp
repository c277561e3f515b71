// How a part of chmlab adds a subcommand, without seeing the argument parser:
//
//   const Registration registration{[] {
//     return Command{.name = "lab start",
//                    .summary = "Write a lab's starter folder",
//                    .parameters = {required(positional("NAME", "The lab")),
//                                   flag("--solution", "Write the finished version")},
//                    .run = start};
//   }};
//
// Nothing refers to a registration, so its file must be linked whole into the executable.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/bad_input.hpp"

namespace chmlab {

inline constexpr int kExitOk = 0;
inline constexpr int kExitFault = 1;
inline constexpr int kExitBadInput = 2;

struct Parameter {
  std::string name;        // "--out", or "FILE" for a positional
  std::string value_name;  // "DIR"; empty for a flag or a positional
  std::string help;
  bool required = false;
  bool repeated = false;
  bool hidden = false;
};

Parameter flag(std::string name, std::string help);
Parameter option(std::string name, std::string value_name, std::string help);
Parameter positional(std::string name, std::string help);
Parameter required(Parameter parameter);
Parameter repeated(Parameter parameter);
Parameter hidden(Parameter parameter);

// What the user typed, by parameter name. Whatever converts a value throws BadInput.
class Arguments {
 public:
  using Given = std::map<std::string, std::vector<std::string>, std::less<>>;

  explicit Arguments(Given given) : given_(std::move(given)) {}

  [[nodiscard]] bool has(std::string_view name) const;
  [[nodiscard]] std::optional<std::string> value(std::string_view name) const;
  // Empty if the parameter was not given.
  [[nodiscard]] std::string text(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> values(std::string_view name) const;
  // The comma-separated items of every value, in order, each once.
  [[nodiscard]] std::vector<std::string> list(std::string_view name) const;
  // The same, where each item must be one of `valid`.
  [[nodiscard]] std::vector<std::string> choices(std::string_view name,
                                                 const std::vector<std::string>& valid) const;
  [[nodiscard]] std::optional<std::uint64_t> integer(std::string_view name, std::uint64_t min,
                                                     std::uint64_t max) const;
  [[nodiscard]] std::vector<std::uint64_t> integers(std::string_view name, std::uint64_t min,
                                                    std::uint64_t max) const;

 private:
  Given given_;
};

struct Command {
  std::string name;  // "explore", or "lab start" inside the group "lab"
  std::string summary;
  std::vector<Parameter> parameters = {};
  int (*run)(const Arguments&) = nullptr;  // gives the exit status; null for a group
  std::string footer = {};                 // shown at the end of --help
  bool hidden = false;
};

class Registration {
 public:
  explicit Registration(Command (*describe)()) noexcept;

  // Every registered command, in the order of --help; a group comes before its members.
  static std::vector<Command> all();

 private:
  Command (*describe_)();
  const Registration* next_;
};

// Parses the arguments, runs the command they name, and gives the exit status.
int run_command_line(int argc, const char* const* argv);

}  // namespace chmlab
