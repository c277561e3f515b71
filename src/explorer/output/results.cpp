#include "explorer/output/results.hpp"

#include <array>
#include <utility>

#include "base/text.hpp"

namespace chmlab::explorer {
namespace {

std::string counted(std::uint64_t number, const std::string& noun) {
  return with_commas(number) + " " + noun + (number == 1 ? "" : "s");
}

std::string shell_word(const std::string& word) {
  constexpr std::string_view kSafe =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./";
  if (word.starts_with('-')) return shell_word("./" + word);
  if (word.find_first_not_of(kSafe) == std::string::npos) return word;
  return "'" + fill_template(word, {{"'", "'\\''"}}) + "'";
}

std::string command(const std::string& name, const Scenario& scenario, const Report& report,
                    const std::string& replay) {
  return "chmlab " + name + " " + shell_word(scenario.name) + " --map " + report.map +
         " --replay " + replay;
}

std::string show_command(const Scenario& scenario, const Report& report,
                         const std::string& replay) {
  return command("show", scenario, report, replay) + " --out " + report.map + ".html";
}

std::string coverage(const Scenario& scenario, const Report& report) {
  const std::string random = report.random_schedules == 0
                                 ? ""
                                 : ", and " + with_commas(report.random_schedules) + " at random";
  const std::string bound = counted(scenario.search.preemptions, "preemption");
  const std::string ran = counted(report.schedules, "schedule") + ": ";
  if (report.exhaustive) return ran + "all with up to " + bound + random;
  const std::string covered =
      report.covered_preemptions < 0
          ? "some"
          : "all with up to " + std::to_string(report.covered_preemptions) + ", some with more";
  return ran + "NOT all with up to " + bound + " (the budget ran out); " + covered + random;
}

std::string safe_lines(std::string_view text) {
  std::string safe;
  for (const std::string_view line : split(text, '\n')) safe += terminal_safe(line) + "\n";
  return safe;
}

std::string passed_text(const Scenario& scenario, const Report& report) {
  std::string text = report.map + ": ok in " + coverage(scenario, report) + "\n";
  if (!report.goals_missed.empty()) {
    text += "  No one schedule reached all the events named; missing: " +
            join(report.goals_missed, ", ") + "\n";
  }
  return text;
}

const char* name_of(std::memory_order order) {
  constexpr std::array kNames{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"};
  return kNames[static_cast<std::size_t>(order)];
}

Json step_json(const Scenario& scenario, const TracedStep& traced) {
  Json step = Json::object({{"thread", scenario.thread_name(traced.step.thread)},
                            {"call", traced.call},
                            {"sentence", traced.sentence}});
  if (!traced.stack.empty()) {
    const Frame& frame = traced.stack[traced.site];
    step.set("function", frame.function).set("file", frame.file).set("line", frame.line);
  }
  if (is_atomic(traced.step.kind)) step.set("order", name_of(traced.step.order));
  if (traced.step.kind == StepKind::event) step.set("event", name_of(traced.step.event));
  if (traced.repeats_omitted > 0) step.set("repeats_omitted", traced.repeats_omitted);
  return step;
}

}  // namespace

std::string result_text(const Scenario& scenario, const Result& result, bool all_steps) {
  const Report& report = result.report;
  if (!result.trace) return passed_text(scenario, report);

  const Trace& trace = *result.trace;
  const std::optional<Fault>& fault = trace.execution.fault;
  const std::string schedule =
      "schedule with " + counted(trace.execution.preemptions, "preemption");
  std::string text = report.map + ": " + (fault ? "FAULT" : "ok") + " in ";
  text += result.replayed
              ? "the replayed " + schedule
              : "a " + schedule + " (" + counted(report.schedules, "schedule") + " run)";
  text += "\n\n" + format_steps(scenario, trace, all_steps) + "\n";
  if (fault) text += std::string(name_of(fault->kind)) + ": " + safe_lines(fault->message) + "\n";
  return text + "Replay it:  " + terminal_safe(command("explore", scenario, report, trace.replay)) +
         "\nDraw it:    " + terminal_safe(show_command(scenario, report, trace.replay)) + "\n\n";
}

Json result_json(const Scenario& scenario, const Result& result) {
  const Report& report = result.report;
  Json json = Json::object({{"map", report.map},
                            {"ok", report.ok()},
                            {"schedules", report.schedules},
                            {"exhaustive", report.exhaustive},
                            {"preemption_bound", scenario.search.preemptions},
                            {"covered_preemptions", report.covered_preemptions},
                            {"random_schedules", report.random_schedules},
                            {"steps", report.steps},
                            {"events", names_of(report.events)},
                            {"events_missed", report.goals_missed}});
  if (!report.showcase_replay.empty()) json.set("example", report.showcase_replay);
  if (const std::optional<Finding>& finding = report.finding) {
    json.set("fault", Json::object({{"kind", name_of(finding->fault.kind)},
                                    {"replay", finding->replay},
                                    {"message", finding->fault.message},
                                    {"preemptions", finding->preemptions},
                                    {"show", show_command(scenario, report, finding->replay)}}));
  }
  if (result.trace) {
    Json steps = Json::array();
    for (const TracedStep& traced : result.trace->steps) steps.push(step_json(scenario, traced));
    json.set("trace", std::move(steps));
  }
  return json;
}

}  // namespace chmlab::explorer
