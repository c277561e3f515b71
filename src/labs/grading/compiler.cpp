#include "labs/grading/compiler.hpp"

#include <cstdlib>
#include <set>

#include "base/bad_input.hpp"
#include "base/edits.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "labs/catalogue.hpp"
#include "labs/folder/cutter.hpp"
#include "labs/folder/sources.hpp"

namespace chmlab::labs {
namespace {

constexpr unsigned kCompilerCpuSeconds = 300;
constexpr unsigned kCompilerWallSeconds = 900;
constexpr std::uint64_t kCompilerMemory = std::uint64_t{4} << 30U;
constexpr std::size_t kErrorsToShow = 5;
constexpr std::size_t kLongestErrorLine = 400;
constexpr std::size_t kAbsent = std::string_view::npos;

const std::vector<std::pair<std::string, std::string>> kPlainerNames{
    {"chm::detail::explored::Explored", "P"},
    {"chmlab::explorer::BoxedValue", "V"},
    {"chmlab::explorer::KeyHash", "Hash"},
    {"chmlab::explorer::Key", "K"},
    {"std::equal_to<void>", "Eq"},
    {"chmlab::explorer::", ""},
    {"chm::detail::explored::", ""},
    {"chm::detail::", ""}};

std::vector<std::string> compiler_command() {
  const char* chosen = std::getenv("CXX");
  std::vector<std::string> words;
  for (const std::string_view word : split(chosen != nullptr ? chosen : "", ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  if (words.empty()) return {"c++"};
  // It runs in another directory.
  if (words[0].find('/') != std::string::npos) words[0] = std::filesystem::absolute(words[0]);
  return words;
}

// Every instantiation repeats an error, under lines of template arguments that help nobody. This
// keeps each place once, with the source lines that the compiler quotes after it.
std::string first_errors(std::string_view output) {
  std::set<std::string_view> places;
  std::string text;
  bool keeping = false;
  for (const std::string_view line : split(output, '\n')) {
    const bool is_quote = line.starts_with(' ') && line.find(" from ") == kAbsent;
    const std::size_t mark = line.find(" error: ");
    if (!is_quote && mark != kAbsent) {
      keeping = places.size() < kErrorsToShow && places.insert(line.substr(0, mark)).second;
    } else if (!is_quote) {
      keeping = places.empty() && line.find("undefined reference") != kAbsent;
    }
    if (!keeping) continue;
    const std::string plain = is_quote ? std::string(line) : fill_template(line, kPlainerNames);
    text += shortened(plain, kLongestErrorLine) + "\n";
  }
  return text.empty() ? shortened(output, kErrorsToShow * kLongestErrorLine) : text;
}

// The file to edit that a compiler's line is about, and what follows its name.
std::pair<std::string, std::string_view> own_place(std::string_view line, const Work& work) {
  if (line.starts_with("./")) line.remove_prefix(2);
  for (const auto& [name, path] : work.paths) {
    if (line.starts_with(path + ":")) return {name, line.substr(path.size() + 1)};
  }
  return {"", line};
}

// An error inside a helper is explained by the student's line that called it.
std::string first_caller(std::string_view output, const Work& work) {
  for (const std::string_view line : split(output, '\n')) {
    const auto [name, rest] = own_place(line, work);
    if (name.empty() ||
        (rest.find(" required from") == kAbsent && rest.find(" in instantiation of") == kAbsent)) {
      continue;
    }
    const std::size_t number = std::strtoul(std::string(rest).c_str(), nullptr, 10);
    const std::vector<std::string_view> source = split(work.written.at(name), '\n');
    if (number == 0 || number > source.size()) continue;
    return work.paths.at(name) + ":" + std::to_string(number) + ": look at this call:\n" +
           shortened(source[number - 1], kLongestErrorLine) + "\n";
  }
  return "";
}

// From the scratch tree's paths to the folder's.
std::string with_folder_paths(const std::string& errors, const Work& work) {
  std::vector<std::pair<std::string, std::string>> paths;
  const auto rename = [&](const std::string& from, const std::filesystem::path& to) {
    for (const char* prefix : {"./", ""}) {
      paths.emplace_back(prefix + from + ":", (work.folder / to).lexically_normal().string() + ":");
    }
  };
  for (const auto& [name, path] : work.paths) rename(path, name);
  for (const auto& [path, text] : work.library) rename(path, "library/" + path);
  return fill_template(errors, paths);
}

constexpr const char* kContracts = "#include \"labs/support/contracts.hpp\"\n#line 1\n";

// The library trusts its callers to reserve before they retire. In a lab that slip is common, and
// would otherwise show as a crash somewhere else.
void add_reservation_check(Files& library) {
  const std::string path = "include/chm/detail/reclamation/write_guard.hpp";
  const std::string_view source = library[path];
  const std::string_view body = find_function(source, "retire_with", path, "WriteGuard").body;
  library[path] = spliced(source, {{source.substr(0, 0), kContracts},
                                   {body.substr(1, 0), "chmlab::labs::require_room(batch_);"}});
}

// So that the lines below it keep their numbers.
std::string on_one_line(std::string_view code) {
  std::string line;
  const char* end = code.data();
  for (const cpp::Token token : cpp::tokens_of(code)) {
    line.append(token.data() == end ? "" : " ").append(token);
    end = token.data() + token.size();
  }
  return line;
}

// False if no file defines the function.
bool add_hook(const Hook& hook, int trial, Files& library) {
  for (auto& [path, text] : library) {
    if (text.find(hook.function) == std::string::npos) continue;
    const std::optional<cpp::Declaration> found = cpp::find_declaration(text, hook.function);
    if (!found || !found->defines_function()) continue;
    const std::string code = "if (chmlab_trial == " + std::to_string(trial) +
                             ") { using namespace chmlab::labs;" + on_one_line(hook.code) + "}";
    text = kContracts + spliced(text, {{found->body.substr(1, 0), code}});
    return true;
  }
  return false;
}

// A student may have done away with a helper, but the library must have it.
void add_hooks(const Lab& lab, Files& library) {
  for (const Check& check : lab.checks) {
    for (const Trial& trial : check.trials) {
      for (const Hook& hook : trial.hooks) {
        if (add_hook(hook, trial.number, library)) continue;
        if (Files real = library_headers(lab.map); add_hook(hook, trial.number, real)) continue;
        throw BadInput("the lab does not fit this chmlab: it has a hook in '" + hook.function +
                       "', and the map " + lab.map + " has no such function");
      }
    }
  }
}

}  // namespace

void write_tree(const std::filesystem::path& tree, const Files& files) {
  for (const auto& [path, text] : files) write_file(tree / path, text);
}

Job compiler_job(const std::filesystem::path& tree, const std::vector<std::string>& arguments) {
  std::vector<std::string> command = compiler_command();
  command.insert(command.end(), {"-std=c++20", "-Werror=return-type", "-Werror=unused-result",
                                 "-pipe", "-pthread", "-Iinclude", "-I.", "-Isrc"});
  command.insert(command.end(), arguments.begin(), arguments.end());
  return {program(command, tree), kCompilerCpuSeconds, kCompilerWallSeconds, kCompilerMemory};
}

Job explored_map_job(const Lab& lab, Files library, const std::filesystem::path& tree,
                     std::vector<std::string> flags) {
  add_reservation_check(library);
  add_hooks(lab, library);
  Files files = std::move(library);
  files.merge(embedded_under("src/explorer/"));
  files.merge(embedded_under("src/scenario/"));
  files.merge(embedded_under("src/labs/support/"));
  files["unit.cpp"] = "#include \"scenario/maps/" + lab.map + ".cpp\"\n" +
                      "#include \"labs/support/explored_extras.hpp\"\n";
  write_tree(tree, files);
  // DWARF 4, as libbacktrace cannot read Clang's version 5.
  // Boxed values alone: they can go wrong in every way that inline ones can, in half the time.
  flags.insert(flags.end(), {"-O0", "-gdwarf-4", "-g1", "-fPIC", "-shared", "-fvisibility=hidden",
#ifdef __ELF__
                             "-fpatchable-function-entry=2,2",  // see explorer_map_args
                             "-Wl,-Bsymbolic,--no-undefined",
#endif
                             "-DCHMLAB_ONLY_BOXED", "unit.cpp", "-o", kExploredMap});
  return compiler_job(tree, flags);
}

std::string compiler_errors(const Ending& ending, const Work& work) {
  const std::string compiler = compiler_command().front();
  if (ending.status == kCannotRun) {
    throw BadInput("cannot run the compiler '" + compiler + "': " +
                   std::string(trim(ending.output)) + "; install g++, or name another in CXX");
  }
  if (ending.output.find("'-std=c++20'") != std::string::npos) {
    throw BadInput("the compiler '" + compiler + "' has no C++20; name a newer one in CXX");
  }
  if (ending.out_of_time) return "The compiler ran out of time.\n";

  std::string errors = first_errors(ending.output);
  if (own_place(errors, work).first.empty()) errors += first_caller(ending.output, work);
  return with_folder_paths(errors, work);
}

}  // namespace chmlab::labs
