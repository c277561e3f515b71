#include "labs/audit/audit.hpp"

#include <algorithm>
#include <iostream>
#include <random>

#include "base/bad_input.hpp"
#include "base/edits.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "labs/audit/mutations.hpp"
#include "labs/folder/cutter.hpp"
#include "labs/folder/migration.hpp"
#include "labs/folder/sources.hpp"
#include "labs/grading/check_process.hpp"
#include "labs/grading/compiler.hpp"
#include "labs/grading/judge.hpp"
#include "labs/grading/report.hpp"

namespace chmlab::labs {
namespace {

namespace fs = std::filesystem;

// No other way of ending a process gives it.
constexpr int kExitSurvived = 77;
constexpr std::size_t kMutantsBetweenProgress = 16;

std::string name_of(const Mutant& mutant) { return mutant.function + ": " + mutant.change; }

// ---- Choosing the mutants

void add_mistake(const Mistake& mistake, std::vector<Mutant>& all, const Lab& lab) {
  const Files library = library_headers(lab.map);
  for (const Edit& edit : lab.edits) {
    const std::string& file = edit.file;
    const std::string function = present_name(file, mistake.function).name;
    if (!cpp::find_declaration(library.at(file), function)) continue;
    const std::string_view body = find_function(library.at(file), function, file).body;
    const std::string changed =
        replaced_once(body, mistake.find, mistake.replace, function + " (for audit.toml)");
    const int line = cpp::line_in(library.at(file), body.substr(body.find(mistake.find)));
    all.push_back({file, function, line, mistake.change, changed, /*is_mistake=*/true});
    return;
  }
  throw BadInput("audit.toml has a mistake in '" + mistake.function +
                 "', which is in none of the student's files");
}

std::vector<Mutant> all_mutants(const Lab& lab, const AuditNotes& notes) {
  std::vector<Mutant> all;
  const Files library = library_headers(lab.map);
  for (const auto& [file, functions] : students_functions(lab)) {
    const std::string& source = library.at(file);
    for (const std::string& function : functions) {
      for (const Mutation& each : mutations_of(find_function(source, function, file).body)) {
        all.push_back({file, function, cpp::line_in(source, each.place), each.change, each.body});
      }
    }
  }
  for (const Mistake& mistake : notes.mistakes) add_mistake(mistake, all, lab);
  for (Mutant& mutant : all) {
    const auto recorded = notes.harmless.find({mutant.function, mutant.change});
    if (recorded != notes.harmless.end()) mutant.reason = recorded->second;
  }
  return all;
}

void keep_chosen(std::vector<Mutant>& mutants, const AuditOptions& options) {
  std::erase_if(mutants, [&](const Mutant& mutant) {
    return !options.only.empty() &&
           std::none_of(options.only.begin(), options.only.end(), [&](const std::string& text) {
             return name_of(mutant).find(text) != std::string::npos;
           });
  });
  if (!options.only.empty() && mutants.empty()) throw BadInput("no mutant matches --only");
  if (!options.sample) return;
  const auto is_generated = [](const Mutant& mutant) { return !mutant.is_mistake; };
  std::uint64_t left = std::count_if(mutants.begin(), mutants.end(), is_generated);
  std::uint64_t wanted = *options.sample;
  std::mt19937_64 random(options.seed);  // the standard fixes its numbers, but not std::sample's
  std::vector<Mutant> sample;
  for (const Mutant& mutant : mutants) {
    if (is_generated(mutant) && random() % left-- >= wanted) continue;
    wanted -= is_generated(mutant) ? 1 : 0;
    sample.push_back(mutant);
  }
  mutants = std::move(sample);
}

// ---- Compiling them, all into one map, since a compiler takes longer than most of them live

// The compiler's name for a mutant's text.
std::string file_of_mutant(std::size_t number) { return "mutant-" + std::to_string(number); }

// Dropping a `return` may let a function run off its end.
bool must_return_a_value(const cpp::Declaration& function) {
  const cpp::Tokens heading = cpp::tokens_of(function.heading());
  const auto name = std::find(heading.begin(), heading.end(), function.name);
  return name != heading.begin() && name != heading.end() && name[-1] != "void" &&
         function.name != function.owner;
}

// A mutant's number is its index plus one.
Files with_mutants(const Lab& lab, const std::vector<Mutant>& mutants) {
  FunctionsByFile changed = students_functions(lab);
  for (const Mutant& mutant : mutants) changed[mutant.file].insert(mutant.function);
  Files library = library_headers(lab.map);
  for (const auto& [file, functions] : changed) {
    const std::string_view source = library.at(file);
    std::vector<Splice> splices{
        {source.substr(0, 0), "#include \"labs/support/contracts.hpp\"" + line_directive(1, file)}};
    for (const std::string& name : functions) {
      const cpp::Declaration function = find_function(source, name, file);
      std::string choice = "{";
      for (std::size_t i = 0; i < mutants.size(); ++i) {
        if (mutants[i].file != file || mutants[i].function != name) continue;
        choice += "if (chmlab_mutant == " + std::to_string(i + 1) + ") {" +
                  line_directive(1, file_of_mutant(i + 1)) + mutants[i].body +
                  (must_return_a_value(function) ? " std::abort(); } else " : " } else ");
      }
      choice += line_directive(cpp::line_in(source, function.body), file);
      splices.push_back({function.body, choice + std::string(function.body) + "}"});
    }
    library[file] = spliced(source, splices);
  }
  return library;
}

// Takes out those that the compiler complains of, until it is content.
void compile(const Lab& lab, std::vector<Mutant>& mutants, const fs::path& tree) {
  for (;;) {
    const Job job = explored_map_job(lab, with_mutants(lab, mutants), tree, {"-w"});
    const Ending ending = run_jobs({job}).front();
    if (ending.ok()) return;
    const std::string errors = compiler_errors(ending, {});
    std::vector<Mutant> rest;
    for (std::size_t i = 0; i < mutants.size(); ++i) {
      if (ending.output.find(file_of_mutant(i + 1) + ":") == std::string::npos) {
        rest.push_back(mutants[i]);
      } else if (mutants[i].is_mistake) {
        throw BadInput("a mistake in audit.toml does not compile: " + name_of(mutants[i]));
      }
    }
    if (rest.size() == mutants.size()) throw BadInput("the lab does not compile: " + errors);
    mutants = std::move(rest);
  }
}

// ---- Trying them

// Most mutants fail with one preemption at most, and those schedules are few.
Job trial(const Lab& lab, const fs::path& tree, std::size_t number) {
  return check_job([&lab, tree, number] {
    const LoadedMap map(tree, lab.map);
    *static_cast<int*>(map.symbol("chmlab_mutant")) = static_cast<int>(number);
    for (const Depth depth : {Depth::shallow, Depth::full}) {
      for (const Check& check : lab.checks) {
        if (check.points == 0) continue;
        std::cout << '\n' << check.name << std::flush;  // so the last line is the one that failed
        exit_unless_passed(check, map, depth);
      }
    }
    return kExitSurvived;
  });
}

std::vector<Mutant> survivors_among(const std::vector<Mutant>& mutants, const Lab& lab,
                                    const fs::path& tree, const Progress& progress) {
  std::vector<Mutant> survivors;
  for (std::size_t from = 0; from <= mutants.size(); from += kMutantsBetweenProgress) {
    progress.show("mutant " + std::to_string(from) + " of " + std::to_string(mutants.size()));
    std::vector<Job> jobs;
    while (jobs.size() < kMutantsBetweenProgress && from + jobs.size() <= mutants.size()) {
      jobs.push_back(trial(lab, tree, from + jobs.size()));
    }
    std::size_t number = from;
    for (const Ending& ending : run_jobs(jobs)) {
      const bool survived = ending.status == kExitSurvived;
      if (number == 0 && !survived) {
        throw BadInput("the solution does not get full marks, so no mutant could: it fails '" +
                       ending.output.substr(ending.output.rfind('\n') + 1) + "'");
      }
      if (number > 0 && survived) survivors.push_back(mutants[number - 1]);
      ++number;
    }
  }
  return survivors;
}

}  // namespace

std::size_t AuditResult::unexplained() const {
  return std::count_if(survivors.begin(), survivors.end(),
                       [](const Mutant& mutant) { return !mutant.reason; });
}

AuditResult audit(const Lab& lab, const AuditOptions& options) {
  starter_files(lab);  // says so if the lab does not fit the maps
  const AuditNotes notes = parse_audit_notes(lab);
  std::vector<Mutant> mutants = all_mutants(lab, notes);
  keep_chosen(mutants, options);
  const std::size_t chosen = mutants.size();

  AuditResult result;
  if (students_functions(lab).empty()) return result;
  const Progress progress;
  const ScratchFolder scratch;
  progress.show("compiling " + std::to_string(chosen) + " mutants");
  compile(lab, mutants, scratch.path());
  result.mutants = mutants.size();
  result.not_compiling = chosen - mutants.size();
  result.survivors = survivors_among(mutants, lab, scratch.path(), progress);
  if (options.sample || !options.only.empty()) return result;

  auto stale = notes.harmless;
  for (const Mutant& mutant : result.survivors) stale.erase({mutant.function, mutant.change});
  for (const auto& [name, why] : stale) result.stale.push_back(name.first + ": " + name.second);
  return result;
}

std::string audit_text(const Lab& lab, const AuditResult& result) {
  const auto place = [](const Mutant& mutant) {
    return "  " + mutant.file.substr(mutant.file.rfind('/') + 1) + ":" +
           std::to_string(mutant.line) + " " + name_of(mutant) + "\n";
  };
  std::string harmless;
  std::string unexplained;
  for (const Mutant& mutant : result.survivors) {
    (mutant.reason ? harmless : unexplained) += place(mutant);
    if (mutant.reason) harmless += safe_block(*mutant.reason, "      ");
  }
  std::string text;
  if (!harmless.empty()) text += "Full marks, and recorded as harmless:\n" + harmless + "\n";
  if (!result.stale.empty()) {
    text +=
        "Recorded as harmless, but no longer a survivor:\n  " + join(result.stale, "\n  ") + "\n\n";
  }
  if (!unexplained.empty()) {
    text += "Full marks, with no reason recorded:\n" + unexplained +
            "Add a check that each one fails, or say in audit.toml why it is harmless.\n\n";
  }
  text += "Lab " + std::to_string(lab.number) + ", " + lab.name + ": ";
  if (students_functions(lab).empty()) return safe_block(text + "it has no function to mutate.");
  return safe_block(text + std::to_string(result.mutants) + " mutants, " +
                    std::to_string(result.mutants - result.survivors.size()) + " killed, " +
                    std::to_string(result.survivors.size() - result.unexplained()) + " harmless, " +
                    std::to_string(result.unexplained()) + " unexplained.");
}

Json audit_json(const Lab& lab, const AuditResult& result) {
  Json survivors = Json::array();
  for (const Mutant& mutant : result.survivors) {
    survivors.push(Json::object({{"file", mutant.file},
                                 {"line", mutant.line},
                                 {"function", mutant.function},
                                 {"change", mutant.change},
                                 {"reason", mutant.reason ? Json(*mutant.reason) : Json()}}));
  }
  return Json::object({{"lab", lab.name},
                       {"mutants", result.mutants},
                       {"killed", result.mutants - result.survivors.size()},
                       {"not_compiling", result.not_compiling},
                       {"survivors", survivors},
                       {"stale", result.stale}});
}

}  // namespace chmlab::labs
