#include "simulate/output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/embedded.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "web/page.hpp"

namespace chmlab {
EmbeddedFiles simulator_files();
}

namespace chmlab::simulator {
namespace {

std::string figure(double value) {
  return fmt::format("{:.{}f}", value, value >= 100 ? 0 : value >= 10 ? 1 : 2);
}

std::string table_of(const Curves& curves, const bench::Workload& workload) {
  TableRows rows{{"modelled Mops/s on cores:"}};
  for (const unsigned cores : curves.cores) rows[0].push_back(std::to_string(cores));
  rows[0].insert(rows[0].end(), {"line moves", "sleeps"});
  for (const Result& result : curves.results) {
    if (result.workload != workload.name) continue;
    if (rows.back()[0] != result.map) rows.push_back({result.map});
    rows.back().push_back(figure(result.mops));
    if (result.cores != curves.cores.back()) continue;
    rows.back().insert(rows.back().end(),
                       {figure(result.line_moves_per_call), figure(result.sleeps_per_call)});
  }
  return format_table(rows);
}

bool was_fitted(const Trial& trial) {
  return std::ranges::count(kFittedWorkloads, trial.workload) > 0;
}

}  // namespace

std::string to_text(const Curves& curves) {
  std::vector<std::string> costs;
  for (const CostField& field : kCostFields) {
    costs.push_back(fmt::format("{} {}", field.name, curves.model.costs.*field.member));
  }
  std::string text = "MODELLED, not measured: the maps' real code on virtual cores.\nCosts in ns: ";
  text += join(costs, ", ") + "\n";
  for (const bench::Workload& workload : curves.workloads) {
    text += fmt::format("\n{} ({})\n{}", workload.title, workload.name, table_of(curves, workload));
  }
  return text + "\nLine moves and sleeps are for each call, on the most cores.\n" +
         "chmlab simulate --validate shows how far off the model is on this machine.\n";
}

Json to_json(const Curves& curves) {
  Json costs = Json::array();
  for (const CostField& field : kCostFields) {
    costs.push(Json::object({{"name", field.name},
                             {"ns", curves.model.costs.*field.member},
                             {"meaning", field.meaning}}));
  }
  Json workloads = Json::array();
  for (const bench::Workload& workload : curves.workloads) {
    workloads.push(Json::object({{"name", workload.name}, {"title", workload.title}}));
  }
  Json results = Json::array();
  for (const Result& result : curves.results) {
    results.push(Json::object({{"map", result.map},
                               {"workload", result.workload},
                               {"threads", result.cores},
                               {"mops", result.mops},
                               {"modelled", true},
                               {"line_moves_per_call", result.line_moves_per_call},
                               {"sleeps_per_call", result.sleeps_per_call}}));
  }
  return Json::object({{"modelled", true},
                       {"costs", costs},
                       {"length", curves.model.length},
                       {"workloads", workloads},
                       {"results", results}});
}

std::string to_html(const Curves& curves) {
  const std::string body(embedded_content(simulator_files(), "src/simulate/page.html"));
  return web::chart_page("Modelled scaling curves",
                         body + web::data_element(to_json(curves), "data"), simulator_files(),
                         "src/simulate/curves.js");
}

std::string to_text(const Validation& validation) {
  TableRows rows{{"workload", "map", "handover ns", "measured", "modelled", "error", ""}};
  for (const Trial& trial : validation.trials) {
    const char* note = !trial.steady ? "unsteady" : was_fitted(trial) ? "fitted" : "";
    rows.push_back({trial.workload, trial.map, fmt::format("{:.0f}", trial.handover_ns),
                    figure(trial.measured_ratio), figure(trial.modelled_ratio),
                    fmt::format("{:+.0f}%", 100 * trial.error()), note});
  }
  const Trial& worst = validation.worst();
  std::string text =
      "The speed of two threads over that of one: this machine against the model\n\n";
  text += format_table(rows, 2);
  text +=
      fmt::format("\nMedian error {:.0f}%; worst {:+.0f}%, for {} on {}.\n",
                  100 * validation.median_error(), 100 * worst.error(), worst.map, worst.workload);
  for (const std::string& warning : validation.warnings) text += "Note: " + warning + "\n";
  return text;
}

Json to_json(const Validation& validation) {
  Json trials = Json::array();
  for (const Trial& trial : validation.trials) {
    trials.push(Json::object({{"map", trial.map},
                              {"workload", trial.workload},
                              {"fitted", was_fitted(trial)},
                              {"handover_ns", trial.handover_ns},
                              {"steady", trial.steady},
                              {"measured_one_thread_mops", trial.measured_mops},
                              {"modelled_one_thread_mops", trial.modelled_mops},
                              {"measured_ratio", trial.measured_ratio},
                              {"modelled_ratio", trial.modelled_ratio},
                              {"error", trial.error()}}));
  }
  return Json::object({{"validation", trials},
                       {"median_error", validation.median_error()},
                       {"worst_error", validation.worst().error()},
                       {"warnings", validation.warnings}});
}

}  // namespace chmlab::simulator
