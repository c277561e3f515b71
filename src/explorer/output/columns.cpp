// A trace as text. Only one thread acts in a row, so its sentence may run on past its column.
#include <algorithm>

#include "base/text.hpp"
#include "explorer/trace.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::size_t kNumberWidth = 5;
constexpr std::size_t kWidthOfAllColumns = 40;
constexpr std::size_t kNarrowestColumn = 6;
// A loop that writes as it goes is not folded, and would fill thousands of rows.
constexpr std::size_t kRowsAtEachEnd = 500;

std::string padded(const std::string& text, std::size_t width) {
  return text + std::string(width - std::min(width, display_width(text)), ' ');
}

std::string where(const TracedStep& traced) {
  if (traced.stack.empty()) return "";
  const Frame& frame = traced.stack[traced.site];
  return terminal_safe(frame.function.substr(frame.function.rfind(':') + 1) + " " +
                       frame.file.substr(frame.file.rfind('/') + 1) + ":" +
                       std::to_string(frame.line));
}

Weight lightest_to_show(const Trace& trace, bool all_steps) {
  if (all_steps) return Weight::routine;
  const std::optional<Fault>& fault = trace.execution.fault;
  const bool about_memory =
      fault && (fault->kind == FaultKind::use_after_free || fault->kind == FaultKind::double_free ||
                fault->kind == FaultKind::leak || fault->kind == FaultKind::data_race);
  return about_memory ? Weight::reclamation : Weight::algorithm;
}

class Columns {
 public:
  Columns(const Scenario& scenario, const Trace& trace) {
    int last = scenario.main_thread() - 1;
    for (const TracedStep& traced : trace.steps) {
      last = std::max(last, traced.step.thread);
      where_width_ = std::max(where_width_, display_width(where(traced)) + 2);
    }
    for (int thread = 0; thread <= last; ++thread) {
      names_.push_back(terminal_safe(scenario.thread_name(thread)));
    }
    width_ = std::max(kWidthOfAllColumns / names_.size(), kNarrowestColumn);
    for (const std::string& name : names_) width_ = std::max(width_, display_width(name) + 3);
  }

  [[nodiscard]] std::string heading() const {
    std::string text = padded(" step", kNumberWidth + 2) + padded("where", where_width_);
    for (const std::string& name : names_) text += padded("| " + name, width_);
    return text.substr(0, text.find_last_not_of(' ') + 1) + "\n";
  }

  [[nodiscard]] std::string row(const std::string& number, const std::string& place, int thread,
                                const std::string& sentence) const {
    std::string text = std::string(kNumberWidth - std::min(kNumberWidth, number.size()), ' ') +
                       number + "  " + padded(place, where_width_);
    for (int before = 0; before < thread; ++before) text += padded("|", width_);
    return text + "| " + terminal_safe(sentence) + "\n";
  }

 private:
  std::vector<std::string> names_;
  std::size_t where_width_ = 7;
  std::size_t width_ = 0;
};

}  // namespace

std::string format_steps(const Scenario& scenario, const Trace& trace, bool all_steps) {
  const Columns columns(scenario, trace);
  const Weight lightest = lightest_to_show(trace, all_steps);
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < trace.steps.size(); ++i) {
    const TracedStep& traced = trace.steps[i];
    const int thread = traced.step.thread;
    if (traced.weight >= lightest || traced.is_fault) {
      const bool marked = traced.is_fault && traced.repeats_omitted == 0;
      rows.push_back(columns.row(std::to_string(i + 1), where(traced), thread,
                                 traced.sentence + (marked ? "   <-- the fault" : "")));
    }
    if (traced.repeats_omitted > 0) {
      rows.push_back(columns.row(
          "", "", thread, "... and so on, for " + with_commas(traced.repeats_omitted) + " steps"));
    }
  }
  if (!all_steps && rows.size() > 2 * kRowsAtEachEnd + 1) {
    rows[kRowsAtEachEnd] =
        "  ...  " + with_commas(rows.size() - 2 * kRowsAtEachEnd) + " rows are left out\n";
    rows.erase(rows.begin() + kRowsAtEachEnd + 1, rows.end() - kRowsAtEachEnd);
  }
  return columns.heading() + join(rows, "");
}

}  // namespace chmlab::explorer
