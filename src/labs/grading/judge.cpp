#include "labs/grading/judge.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <set>
#include <tuple>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "labs/grading/contention.hpp"
#include "labs/grading/highlights.hpp"
#include "labs/grading/rule_watcher.hpp"
#include "labs/grading/watchdog.hpp"
#include "scenario/replay.hpp"
#include "scenario/search.hpp"
#include "scenario/trace.hpp"
#include "viewer/page.hpp"

namespace chmlab::labs {
namespace {

using explorer::Execution;
using explorer::Fault;
using explorer::FaultKind;
using explorer::Machine;
using explorer::Op;
using explorer::Scenario;
using explorer::Schedule;

// A student's printf would otherwise speak in each of thousands of schedules.
class Silence {
 public:
  Silence() : saved_(dup(STDOUT_FILENO)) {
    const int nowhere = open("/dev/null", O_WRONLY);
    send_output_to(nowhere);
    close(nowhere);
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() {
    send_output_to(saved_);
    close(saved_);
  }

 private:
  static void send_output_to(int file) {
    std::fflush(nullptr);
    dup2(file, STDOUT_FILENO);
    dup2(file, STDERR_FILENO);
  }

  int saved_;
};

class Referee final : public RuleWatcher {
 public:
  enum class AtAFault : std::uint8_t { look_for_a_shorter_one, exit };

  Referee(const Trial& trial, AtAFault at_a_fault)
      : RuleWatcher(trial.rules), trial_(trial), at_a_fault_(at_a_fault) {}

  void on_start(const Machine& machine) override {
    Watchdog::note_schedule();
    RuleWatcher::on_start(machine);
  }

  void on_end(const Execution& execution) override { note(execution.fault); }

  void on_step(const explorer::Step& step) override {
    Watchdog::note_step();
    RuleWatcher::on_step(step);
  }

  // What the lab has against an execution that the explorer passes.
  std::optional<Fault> objection(const Machine& machine) { return note(find_objection(machine)); }

 private:
  std::optional<Fault> note(std::optional<Fault> fault) const {
    if (fault && at_a_fault_ == AtAFault::exit) _exit(EXIT_FAILURE);
    return fault;
  }

  std::optional<Fault> find_objection(const Machine& machine) {
    std::vector<std::int64_t> bins;
    for (const auto& table : machine.contents().tables) {
      bins.push_back(static_cast<std::int64_t>(table.bins));
    }
    if (!trial_.bins.empty() && bins != trial_.bins) {
      return Fault{FaultKind::broken_structure, "At the end the map has " + spell(bins) +
                                                    ", but should have " + spell(trial_.bins) +
                                                    "."};
    }
    if (const Rule* broken = judge_execution()) return Fault{FaultKind::wrong_result, broken->why};
    return std::nullopt;
  }

  static std::string spell(const std::vector<std::int64_t>& bins) {
    std::vector<std::string> lengths;
    for (const std::int64_t length : bins) lengths.push_back(std::to_string(length));
    return (bins.size() > 1 ? "tables of " : "") + join(lengths, ", ") + " bins";
  }

  const Trial& trial_;
  AtAFault at_a_fault_;
};

// A map, and the text to show for the steps that it takes.
struct Subject {
  const explorer::Binding& binding;
  const Files& sources;
  Files own_paths;
};

struct Failure {
  Fault fault;
  Schedule schedule;
};

Scenario scenario_of(const Check& check, const Trial& trial) {
  Scenario scenario = explorer::parse_scenario(trial.scenario, check.name);
  scenario.title = check.name;
  scenario.boxed_values = true;
  scenario.search.steps = trial.steps;
  return scenario;
}

std::optional<Failure> find_failure(const Scenario& scenario, std::uint64_t contended_runs,
                                    const explorer::Binding& binding, Referee& referee) {
  const Silence silence;
  const Watchdog watchdog;
  explorer::SearchOptions options;
  options.listener = &referee;
  options.extra_check = [&](const Machine& machine, const Execution& /*execution*/) {
    return referee.objection(machine);
  };
  if (const auto finding = explore(scenario, binding, options).finding) {
    return Failure{finding->fault, finding->schedule};
  }
  Machine machine(scenario, binding);
  Contention contention(referee);
  for (std::uint64_t i = 0; i < contended_runs; ++i) {
    const Execution& execution = machine.run(contention, &contention);
    const std::optional<Fault> fault =
        execution.fault ? execution.fault : referee.objection(machine);
    if (fault) return Failure{*fault, execution.schedule};
  }
  return std::nullopt;
}

std::string spell_calls(const Scenario& scenario, const std::vector<explorer::Call>& calls) {
  std::vector<std::string> spelt;
  for (const explorer::Call& call : calls) spelt.push_back(scenario.spell(call));
  constexpr std::size_t kLongest = 300;
  return shortened(join(spelt, ", "), kLongest) + "\n";
}

// The student has not seen the scenario.
std::string spell_scenario(const Scenario& scenario) {
  std::string text = scenario.description.empty() ? "" : scenario.description + "\n";
  if (!scenario.setup.empty()) text += "First, alone: " + spell_calls(scenario, scenario.setup);
  for (const explorer::ThreadScript& thread : scenario.threads) {
    text += "Thread " + thread.name + ": " + spell_calls(scenario, thread.calls);
  }
  if (!scenario.after.empty()) text += "Last, alone: " + spell_calls(scenario, scenario.after);
  return text;
}

// Notes which steps of a trace a rule counts.
class Accountant final : public explorer::Observer {
 public:
  explicit Accountant(std::vector<Rule> rules) : rules_(std::move(rules)), watcher_(rules_) {}

  void on_ready(const Machine& machine) override { watcher_.on_start(machine); }

  void on_step(const Machine& /*machine*/, const explorer::TracedStep& traced) override {
    const std::int64_t before = watcher_.counted();
    watcher_.on_step(traced.step);
    if (watcher_.counted() > before) counted.insert(index_);
    ++index_;
  }

  std::set<std::size_t> counted;

 private:
  std::vector<Rule> rules_;
  RuleWatcher watcher_;
  std::size_t index_ = 0;
};

// A step inside a helper is put down to the student's line that called it.
explorer::Trace trace_by_own_lines(const Scenario& scenario, const Subject& subject,
                                   const Schedule& schedule, Accountant& accountant) {
  const auto is_own = [&](const explorer::Frame& frame) {
    return std::any_of(subject.own_paths.begin(), subject.own_paths.end(),
                       [&](const auto& own) { return own.second == frame.file; });
  };
  explorer::Trace steps = trace(scenario, subject.binding, schedule, &accountant);
  for (explorer::TracedStep& step : steps.steps) {
    const auto shown = step.stack.begin() + static_cast<std::ptrdiff_t>(step.site);
    const auto own = std::find_if(shown, step.stack.end(), is_own);
    if (own != step.stack.end()) step.site = own - step.stack.begin();
  }
  return steps;
}

// What is said first: the handout's words, where the lab has tied them to the rule or the check.
std::string lead(const Trial& trial, const Rule* broken) {
  if (broken != nullptr) return broken->invariant.empty() ? "" : broken->invariant + "\n";
  return trial.invariant.empty() ? "" : "At stake here: " + trial.invariant + "\n";
}

Mark illustrated(const Failure& failure, const Trial& trial, const Scenario& scenario,
                 const Subject& subject) {
  explorer::Follow follow(failure.schedule);
  // This is the one run whose printing is kept.
  const bool is_fault = Machine(scenario, subject.binding).run(follow).fault.has_value();
  const Silence silence;
  std::vector<Rule> broken = trial.rules;
  std::erase_if(broken, [&](const Rule& rule) { return rule.why != failure.fault.message; });
  Mark mark{is_fault ? std::string(name_of(failure.fault.kind)) : kMechanism,
            lead(trial, broken.empty() ? nullptr : &broken.front()) + failure.fault.message};
  Accountant accountant(broken);
  const explorer::Trace steps = trace_by_own_lines(scenario, subject, failure.schedule, accountant);
  const Clues clues{failure.fault.message, subject.own_paths, accountant.counted};
  mark.schedule = spell_scenario(scenario) + "\n" + format_steps(scenario, steps);
  mark.highlights = spell_scenario(scenario) + "\n" + format_highlights(scenario, steps, clues);
  if (is_fault && failure.fault.kind == FaultKind::crash) {
    mark.message += "\nThe crash is not a step: it comes just after the last one shown.";
  }
  const auto own_source = [&](const explorer::Frame& frame) -> std::optional<std::string> {
    if (!subject.sources.contains(frame.file)) return std::nullopt;
    return subject.sources.at(frame.file);
  };
  mark.page = viewer::page_html(
      scenario, {{&subject.binding, failure.schedule, is_fault ? "" : mark.message}}, own_source);
  return mark;
}

// A key was put, nothing removes it, and at the end it is not there.
bool loses_a_key(const Execution& execution, const Scenario& scenario) {
  for (std::uint32_t key = 0; key < scenario.keys.size(); ++key) {
    bool put = false;
    bool removed = false;
    bool missing = false;
    for (const explorer::Record& record : execution.history) {
      const Op op = record.call.op;
      removed = removed || op == Op::clear;
      if (!has_key(op) || record.call.key != key) continue;
      put = put || op == Op::put;
      removed = removed || (writes_key(op) && op != Op::put);
      missing = op == Op::get && record.ended != 0 && !record.outcome.returned &&
                record.thread == scenario.main_thread();
    }
    if (put && !removed && missing) return true;
  }
  return false;
}

// Keeps the shortest execution that does the harm asked for.
class HarmFinder final : public explorer::Listener {
 public:
  HarmFinder(const Attack& attack, const Scenario& scenario)
      : attack_(attack), scenario_(scenario) {}

  void on_end(const Execution& execution) override {
    if (!execution.fault) return;
    const FaultKind kind = execution.fault->kind;
    const bool wanted = attack_.harm == kLostKey
                            ? kind == FaultKind::wrong_result && loses_a_key(execution, scenario_)
                            : attack_.harm == name_of(kind);
    const std::tuple length(execution.preemptions, execution.thread_steps);
    if (!wanted || (found && length >= shortest_)) return;
    found = {*execution.fault, execution.schedule};
    shortest_ = length;
  }

  std::optional<Failure> found;

 private:
  const Attack& attack_;
  const Scenario& scenario_;
  std::tuple<int, std::uint32_t> shortest_;
};

// The search goes on past faults that it is not looking for. A lost key is only one sort of wrong
// result, so for that it is sent after a kind that a scenario cannot bring about.
FaultKind kind_to_look_for(const Attack& attack) {
  const auto& names = explorer::kFaultNames;
  const auto* found = std::find(names.begin(), names.end(), attack.harm);
  return found == names.end() ? FaultKind::exception
                              : static_cast<FaultKind>(found - names.begin());
}

void require_within_bounds(const Attack& attack, const Scenario& scenario) {
  if (attack.default_map && (scenario.capacity || scenario.load_factor)) {
    throw BadInput(attack.file + " must leave out 'capacity' and 'load_factor'");
  }
  std::int64_t calls = 0;
  for (const auto& thread : scenario.threads) calls += std::ssize(thread.calls);
  if (calls <= attack.max_calls.value_or(calls)) return;
  throw BadInput("the threads of " + attack.file + " make " + std::to_string(calls) +
                 " calls; this check allows " + std::to_string(*attack.max_calls));
}

Mark attempt(const Check& check, Scenario scenario, const Subject& subject) {
  const Attack& attack = *check.attack;
  require_within_bounds(attack, scenario);
  scenario.search = {.steps = attack.steps, .look_for = kind_to_look_for(attack)};
  HarmFinder finder(attack, scenario);
  explorer::SearchOptions options;
  options.listener = &finder;
  const explorer::Report report = explore(scenario, subject.binding, options);
  const std::string ran = with_commas(report.schedules) + " schedules";
  if (!finder.found && report.finding) {
    Mark mark =
        illustrated({report.finding->fault, report.finding->schedule}, {}, scenario, subject);
    mark.reason = kMapHolds;
    mark.message = "Of " + ran + ", none ends in '" + attack.harm +
                   "'. Something else does go wrong:\n" + mark.message;
    return mark;
  }
  if (!finder.found) {
    return {kMapHolds, "Nothing goes wrong in " + ran +
                           (report.exhaustive ? ", which are all those with up to 2 preemptions."
                                              : ". The search ran out of steps: try fewer calls.")};
  }

  scenario.search.look_for.reset();
  const bool is_exhibit = subject.binding.promise() == explorer::Promise::nothing;
  const std::string sound_map = is_exhibit ? "hashtable" : attack.map;
  if (!explore(scenario, explorer::builtin_binding(sound_map, scenario.boxed_values)).ok()) {
    return {kMapHolds, "A correct map fails this scenario too, so it shows no bug."};
  }
  Mark mark = illustrated(*finder.found, {}, scenario, subject);
  mark.reason = kPassed;
  mark.message = "Found, in a search of " + ran + ".\n" + mark.message;
  return mark;
}

}  // namespace

Mark judge_code(const Check& check, const LoadedMap& map, const Files& sources,
                const Files& own_paths) {
  for (const Trial& trial : check.trials) {
    const Scenario scenario = scenario_of(check, trial);
    map.begin_trial(trial.number);
    Referee referee(trial, Referee::AtAFault::look_for_a_shorter_one);
    if (const auto failure = find_failure(scenario, trial.contended_runs, map.binding(), referee)) {
      return illustrated(*failure, trial, scenario, {map.binding(), sources, own_paths});
    }
    if (const Rule* rule = referee.never_kept()) {
      return {kMechanism, lead(trial, rule) + rule->why, spell_scenario(scenario),
              spell_scenario(scenario)};
    }
  }
  return {kPassed, ""};
}

void exit_unless_passed(const Check& check, const LoadedMap& map, Depth depth) {
  const bool is_full = depth == Depth::full;
  for (const Trial& trial : check.trials) {
    Scenario scenario = scenario_of(check, trial);
    if (!is_full) {
      scenario.search.preemptions = std::min(scenario.search.preemptions, 1);
      scenario.search.random_schedules = 0;
    }
    map.begin_trial(trial.number);
    Referee referee(trial, Referee::AtAFault::exit);
    const bool failed =
        find_failure(scenario, is_full ? trial.contended_runs : 0, map.binding(), referee)
            .has_value();
    if (failed || (is_full && referee.never_kept() != nullptr)) _exit(EXIT_FAILURE);
  }
}

Mark judge_attack(const Check& check, const std::string& scenario_text,
                  const explorer::Binding& map, const Files& sources) {
  try {
    return attempt(check, explorer::parse_scenario(scenario_text, check.attack->file),
                   {map, sources, {}});
  } catch (const BadInput& error) {
    return {kBadFile, error.what()};
  }
}

}  // namespace chmlab::labs
