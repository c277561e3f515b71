#include "scenario/output/results.hpp"

#include <utility>

#include "base/text.hpp"
#include "explorer/output/sentences.hpp"

namespace chmlab::explorer {
namespace {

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
  std::string bound = counted(scenario.search.preemptions, "preemption");
  if (scenario.memory == Memory::weak) {
    bound += " and " + counted(scenario.search.stale_loads, "stale load");
  }
  const std::string ran = counted(report.schedules, "schedule") + ": ";
  if (report.exhaustive) return ran + "all with up to " + bound + random;
  const std::string covered =
      report.covered_preemptions < 0
          ? "some"
          : "all with up to " + std::to_string(report.covered_preemptions) + ", some with more";
  return ran + "NOT all with up to " + bound + " (the budget ran out); " + covered + random;
}

std::string passed_text(const Scenario& scenario, const Report& report) {
  std::string text = report.map + ": ok in " + coverage(scenario, report) + "\n";
  if (!report.goals_missed.empty()) {
    text += "  No one schedule reached all the events named; missing: " +
            join(report.goals_missed, ", ") + "\n";
  }
  return text;
}

// `step` counts the trace's steps from 1, and is left out for a value from before them.
Json store_json(const std::optional<std::size_t>& index, const std::string& value) {
  Json store = Json::object({{"value", value}});
  if (index) store.set("step", *index + 1);
  return store;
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
  if (traced.step.stale) {
    step.set("stale", Json::object({{"saw", store_json(traced.saw, traced.old_text)},
                                    {"missed", store_json(traced.missed, traced.missed_text)}}));
  }
  if (traced.step.spurious) step.set("spurious", true);
  if (traced.repeats_omitted > 0) step.set("repeats_omitted", traced.repeats_omitted);
  return step;
}

}  // namespace

std::string result_text(const Scenario& scenario, const Result& result, bool all_steps) {
  const Report& report = result.report;
  if (!result.trace) return passed_text(scenario, report);

  const Trace& trace = *result.trace;
  const auto schedules = result.replayed ? std::nullopt : std::optional(report.schedules);
  const std::string text =
      report.map + ": " +
      format_run(trace.execution, schedules, format_steps(scenario, trace, all_steps));
  return text + "Replay it:  " + terminal_safe(command("explore", scenario, report, trace.replay)) +
         "\nDraw it:    " + terminal_safe(show_command(scenario, report, trace.replay)) + "\n\n";
}

Json result_json(const Scenario& scenario, const Result& result) {
  const Report& report = result.report;
  Json json = Json::object({{"map", report.map},
                            {"ok", report.ok()},
                            {"memory", name_of(scenario.memory)},
                            {"schedules", report.schedules},
                            {"exhaustive", report.exhaustive},
                            {"preemption_bound", scenario.search.preemptions},
                            {"covered_preemptions", report.covered_preemptions},
                            {"random_schedules", report.random_schedules},
                            {"steps", report.steps},
                            {"events", names_of(report.events)},
                            {"events_missed", report.goals_missed}});
  if (scenario.memory == Memory::weak) json.set("stale_load_bound", scenario.search.stale_loads);
  if (!report.showcase_replay.empty()) json.set("example", report.showcase_replay);
  if (const std::optional<Finding>& finding = report.finding) {
    json.set("fault", Json::object({{"kind", name_of(finding->fault.kind)},
                                    {"replay", finding->replay},
                                    {"message", finding->fault.message},
                                    {"preemptions", finding->preemptions},
                                    {"stale_loads", finding->stale_loads},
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
