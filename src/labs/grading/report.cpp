#include "labs/grading/report.hpp"

#include <algorithm>
#include <set>

#include "base/bad_input.hpp"
#include "base/files.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"

namespace chmlab::labs {
namespace {

constexpr std::size_t kMostMessageLines = 10;
constexpr std::size_t kMostPrintedLines = 5;
constexpr std::size_t kRowsInJson = 400;

// Its start and its end.
std::string abridged(std::string_view text, std::size_t most_lines) {
  const std::vector<std::string_view> lines = split(trim(text), '\n');
  std::vector<std::string> kept(lines.begin(), lines.end());
  if (kept.size() > most_lines) {
    const auto gap = kept.begin() + static_cast<std::ptrdiff_t>(most_lines / 2);
    const std::size_t left_out = kept.size() - most_lines + 1;
    *gap = "  ...  " + with_commas(left_out) + " lines are left out";
    kept.erase(gap + 1, gap + static_cast<std::ptrdiff_t>(left_out));
  }
  return join(kept, "\n") + "\n";
}

// What broke, and the few steps that matter.
std::string brief_account(const Mark& mark) {
  if (mark.highlights.empty() && mark.printed.empty()) return abridged(mark.message, SIZE_MAX);
  std::string text = abridged(mark.message, kMostMessageLines);
  if (!mark.highlights.empty()) text += "\n" + mark.highlights;
  if (!mark.printed.empty())
    text += "Your code printed:\n" + abridged(mark.printed, kMostPrintedLines);
  return text;
}

std::string full_account(const Mark& mark, std::size_t most_rows) {
  std::string text = abridged(mark.message, SIZE_MAX);
  if (!mark.highlights.empty()) text += "\n" + mark.highlights;
  if (mark.schedule != mark.highlights) text += "\nIn full:\n" + abridged(mark.schedule, most_rows);
  if (!mark.printed.empty()) text += "\nYour code printed:\n" + mark.printed;
  return text;
}

std::string verdict_of(const Mark& mark, const std::string& saved) {
  if (mark.reason == kNotWritten) return mark.message;
  const std::string page = saved.substr(saved.rfind('/') + 1) + ".html";
  return (mark.passed() ? "passed" : "FAILED: " + mark.reason) +
         (saved.empty() ? "" : " (results/" + page + ")");
}

// One schedule is enough to work on. The table names the pages of the others.
std::string details(const Lab& lab, const Grade& grade, const std::vector<std::string>& saved) {
  std::string text;
  std::set<std::string> said;
  bool shown_one = false;
  for (std::size_t i = 0; i < grade.marks.size(); ++i) {
    const Mark& mark = grade.marks[i];
    if (mark.message.empty() || mark.reason == kNotWritten) continue;
    const std::string heading = "== " + terminal_safe(lab.checks[i].name) + "\n";
    if (mark.passed()) {
      text += heading + safe_block(mark.message.substr(0, mark.message.find('\n'))) + "\n";
      continue;
    }
    if (!said.insert(mark.message).second || (shown_one && !mark.highlights.empty())) continue;
    shown_one = shown_one || !mark.highlights.empty();
    const bool is_about_all = mark.reason == kCompileError || mark.reason == kUnseenSharing;
    text += (is_about_all ? "" : heading) + safe_block(brief_account(mark));
    if (!saved[i].empty())
      text += safe_block("Step through them all: " + saved[i] + ".html (or .txt)");
    text += "\n";
  }
  return text;
}

}  // namespace

std::string safe_block(const std::string& text, const std::string& indent) {
  std::string safe;
  const std::string_view body = std::string_view(text).substr(0, text.find_last_not_of('\n') + 1);
  for (const std::string_view line : split(body, '\n')) {
    safe +=
        (line.empty() ? "" : indent + terminal_safe(fill_template(line, {{"\t", "  "}}))) + "\n";
  }
  return safe;
}

std::vector<std::string> save_schedules(Grade& grade, const std::filesystem::path& folder) {
  std::vector<std::string> saved(grade.marks.size());
  try {
    for (std::size_t i = 0; i < saved.size(); ++i) {
      const Mark& mark = grade.marks[i];
      const std::string stem =
          (folder / "results" / ("check-" + std::to_string(i + 1))).lexically_normal();
      std::error_code ignored;
      for (const char* extension : {".html", ".txt"})
        std::filesystem::remove(stem + extension, ignored);
      if (mark.page.empty()) continue;
      write_file(stem + ".html", mark.page);
      write_file(stem + ".txt", safe_block(full_account(mark, SIZE_MAX)));
      saved[i] = stem;
    }
  } catch (const BadInput& error) {
    grade.notes.push_back(std::string("The schedules are not saved: ") + error.what());
  }
  return saved;
}

std::string grade_text(const Lab& lab, const Grade& grade, const std::vector<std::string>& saved) {
  TableRows rows;
  bool begun = false;
  for (std::size_t i = 0; i < grade.marks.size(); ++i) {
    const Mark& mark = grade.marks[i];
    const std::string points = std::to_string(lab.checks[i].points);
    rows.push_back({lab.checks[i].name, (mark.passed() ? points : "0") + "/" + points,
                    verdict_of(mark, saved[i])});
    begun = begun || mark.reason != kNotWritten;
  }
  std::string text = details(lab, grade, saved);
  for (const std::string& note : grade.notes) text += safe_block("Note: " + note);
  text += safe_block("Lab " + std::to_string(lab.number) + ": " + lab.title) +
          safe_block(format_table(rows, 3), "  ") + "Score: " + std::to_string(grade.score) + "/" +
          std::to_string(grade.max_score) + "\n";
  return begun ? text : text + "Nothing is broken: this is how a lab starts. See README.md.\n";
}

Json grade_json(const Lab& lab, const Grade& grade, const std::vector<std::string>& saved) {
  Json tests = Json::array();
  for (std::size_t i = 0; i < grade.marks.size(); ++i) {
    const Check& check = lab.checks[i];
    const Mark& mark = grade.marks[i];
    Json extra = Json::object({{"reason", mark.reason}});
    if (i < saved.size() && !saved[i].empty()) extra.set("page", saved[i] + ".html");
    Json test = Json::object(
        {{"name", check.name},
         {"status", mark.passed() ? "passed" : "failed"},
         {"score", mark.passed() ? check.points : 0},
         {"max_score", check.points},
         {"output", mark.message.empty() ? "" : safe_block(full_account(mark, kRowsInJson))},
         {"extra_data", extra}});
    if (!check.visibility.empty()) test.set("visibility", check.visibility);
    tests.push(test);
  }
  return Json::object({{"score", grade.score},
                       {"output", join(grade.notes, "\n")},
                       {"output_format", "text"},
                       {"test_output_format", "text"},
                       {"extra_data", Json::object({{"lab", lab.name}})},
                       {"tests", tests}});
}

}  // namespace chmlab::labs
