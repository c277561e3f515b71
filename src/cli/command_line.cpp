// The only file that sees CLI11, which is slow to compile.
#include <CLI/CLI.hpp>
#include <cstdio>
#include <iostream>
#include <new>

#include "base/text.hpp"
#include "cli/command.hpp"

namespace chmlab {
namespace {

int fail(std::string_view message, int status) {
  std::cerr << "chmlab: " << terminal_safe(message) << '\n';
  return status;
}

bool is_positional(const Parameter& parameter) { return !parameter.name.starts_with('-'); }

bool is_flag(const Parameter& parameter) {
  return !is_positional(parameter) && parameter.value_name.empty();
}

void add_parameter(CLI::App& app, const Parameter& parameter) {
  const std::string& help = parameter.help;
  CLI::Option* added = is_flag(parameter) ? app.add_flag(parameter.name, help)
                                          : app.add_option(parameter.name)->description(help);
  if (is_flag(parameter)) added->disable_flag_override();
  added->type_name(parameter.value_name)->required(parameter.required);
  if (parameter.hidden) added->group("");
  if (parameter.repeated) added->take_all();
  if (parameter.repeated && is_positional(parameter)) added->expected(1, -1)->allow_extra_args();
}

Arguments arguments_of(const CLI::App& app, const Command& command) {
  Arguments::Given given;
  for (const Parameter& parameter : command.parameters) {
    const std::vector<std::string>& results = app.get_option(parameter.name)->results();
    if (results.empty()) continue;
    for (const std::string& result : results) {
      // CLI11 would take the next flag for the value that was left out.
      if (result.empty() || (!is_positional(parameter) && result.starts_with("--"))) {
        throw BadInput(parameter.name + " needs a value");
      }
    }
    given[parameter.name] = results;
  }
  return Arguments(std::move(given));
}

class CommandLine {
 public:
  CommandLine() {
    root_.set_version_flag("--version", "chmlab " CHMLAB_VERSION);
    root_.require_subcommand(0, 1);
    for (const Command& command : commands_) add(command);
  }

  int run(int argc, const char* const* argv) {
    try {
      root_.parse(argc, argv);
    } catch (const CLI::Success& request) {
      return root_.exit(request);
    } catch (const CLI::ExtrasError&) {
      throw BadInput("unknown argument '" + root_.remaining(true).at(0) + "'" + see_help());
    } catch (const CLI::ParseError& error) {
      throw BadInput(error.what() + see_help());
    }
    const CLI::App& chosen = innermost();
    const auto found = command_of_.find(&chosen);
    if (found == command_of_.end() || found->second->run == nullptr) {
      throw BadInput("name a command: " + join(visible_members(chosen), ", ") + see_help());
    }
    return found->second->run(arguments_of(chosen, *found->second));
  }

 private:
  void add(const Command& command) {
    CLI::App* app = &root_;
    for (const std::string_view word : split(command.name, ' ')) {
      const auto known =
          app->get_subcommands([&](CLI::App* sub) { return sub->get_name() == word; });
      app = known.empty() ? app->add_subcommand(std::string(word)) : known.front();
    }
    app->description(command.summary)->footer(command.footer);
    if (command.hidden) app->group("");
    for (const Parameter& parameter : command.parameters) add_parameter(*app, parameter);
    command_of_[app] = &command;
  }

  [[nodiscard]] const CLI::App& innermost() const {
    const CLI::App* app = &root_;
    while (!app->get_subcommands().empty()) app = app->get_subcommands().front();
    return *app;
  }

  [[nodiscard]] std::string see_help() const {
    std::string words;
    for (const CLI::App* app = &innermost(); app != nullptr; app = app->get_parent()) {
      words.insert(0, app->get_name() + " ");
    }
    return " (see " + words + "--help)";
  }

  static std::vector<std::string> visible_members(const CLI::App& group) {
    std::vector<std::string> names;
    for (const CLI::App* member : group.get_subcommands({})) {
      if (!member->get_group().empty()) names.push_back(member->get_name());
    }
    return names;
  }

  std::vector<Command> commands_ = Registration::all();
  CLI::App root_{"Compare, explore and learn Java's concurrent hash maps, in C++.", "chmlab"};
  std::map<const CLI::App*, const Command*> command_of_;
};

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  try {
    const int status = CommandLine().run(argc, argv);
    if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      return fail("cannot write to standard output", kExitBadInput);
    }
    return status;
  } catch (const BadInput& error) {
    return fail(error.what(), kExitBadInput);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", kExitBadInput);
  } catch (const std::exception& error) {
    return fail(error.what(), kExitFault);
  }
}

}  // namespace chmlab
