// A trace as text. Only one thread acts in a row, so its sentence may run on past its column.
#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "explorer/output/trace.hpp"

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
  const std::string function = frame.function.substr(frame.function.rfind(':') + 1);
  return terminal_safe(function + (function.empty() ? "" : " ") +
                       frame.file.substr(frame.file.rfind('/') + 1) + ":" +
                       std::to_string(frame.line));
}

Weight lightest_to_show(const std::optional<Fault>& fault, bool all_steps) {
  if (all_steps) return Weight::routine;
  const bool about_memory =
      fault && (fault->kind == FaultKind::use_after_free || fault->kind == FaultKind::double_free ||
                fault->kind == FaultKind::leak || fault->kind == FaultKind::data_race);
  return about_memory ? Weight::reclamation : Weight::algorithm;
}

class Columns {
 public:
  Columns(std::vector<std::string> names, const std::vector<TracedStep>& steps)
      : names_(std::move(names)) {
    for (const TracedStep& traced : steps) {
      where_width_ = std::max(where_width_, display_width(where(traced)) + 2);
    }
    for (std::string& name : names_) name = terminal_safe(name);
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

std::string format_steps(std::vector<std::string> names, const std::vector<TracedStep>& steps,
                         const std::optional<Fault>& fault, bool all_steps) {
  const Columns columns(std::move(names), steps);
  const Weight lightest = lightest_to_show(fault, all_steps);
  std::vector<std::string> rows;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const TracedStep& traced = steps[i];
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

std::string counted(std::uint64_t number, const std::string& noun) {
  return with_commas(number) + " " + noun + (number == 1 ? "" : "s");
}

std::string format_run(const Run& run, std::optional<std::uint64_t> schedules,
                       const std::string& table) {
  std::string schedule = "schedule with " + counted(run.preemptions, "preemption");
  if (run.stale_loads > 0) schedule += " and " + counted(run.stale_loads, "weak-memory step");
  std::string text = run.fault ? "FAULT in " : "ok in ";
  text += schedules ? "a " + schedule + " (" + counted(*schedules, "schedule") + " run)"
                    : "the replayed " + schedule;
  text += "\n\n" + table + "\n";
  if (!run.fault) return text;
  text += std::string(name_of(run.fault->kind)) + ": ";
  for (const std::string_view line : split(run.fault->message, '\n')) {
    text += terminal_safe(line) + "\n";
  }
  return text + "\n";
}

}  // namespace chmlab::explorer
