#include "labs/grading/report.hpp"

#include <algorithm>
#include <set>

#include "base/bad_input.hpp"
#include "base/files.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"

namespace chmlab::labs {
namespace {

constexpr std::size_t kRowsOnATerminal = 120;
constexpr std::size_t kRowsInJson = 400;

// "node#2(21)" and the like.
std::set<std::string_view> objects_named_in(std::string_view message) {
  std::set<std::string_view> names;
  for (std::size_t at = message.find('#'); at != std::string_view::npos;
       at = message.find('#', at + 1)) {
    const std::size_t start = message.find_last_of(" \n", at) + 1;
    names.insert(message.substr(start, message.find_first_of(" ,.\n", at) - start));
  }
  return names;
}

// Keeps the start, the end, and from between them what is likeliest to explain the message.
std::string abridged(const Mark& mark, std::size_t most_rows) {
  const std::vector<std::string_view> rows = split(mark.schedule, '\n');
  if (rows.size() <= most_rows) return mark.schedule;
  std::set<std::string_view> telling = objects_named_in(mark.message);
  telling.insert({"out of memory", "<-- the fault", "| calls ", " returns"});
  const std::size_t at_each_end = most_rows / 4;
  std::size_t spare = most_rows - 2 * at_each_end;
  std::vector<std::string> kept;
  std::size_t skipped = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto is_in_row = [&](std::string_view words) {
      return rows[i].find(words) != std::string_view::npos;
    };
    const bool in_the_middle = i >= at_each_end && i + at_each_end < rows.size();
    if (in_the_middle && (spare == 0 || std::none_of(telling.begin(), telling.end(), is_in_row))) {
      ++skipped;
      continue;
    }
    if (skipped > 1) kept.push_back("  ...  " + with_commas(skipped) + " rows are left out");
    if (skipped == 1) kept.emplace_back(rows[i - 1]);
    kept.emplace_back(rows[i]);
    skipped = 0;
    spare -= in_the_middle ? 1 : 0;
  }
  return join(kept, "\n");
}

std::string account(const Mark& mark, std::size_t most_rows) {
  std::string text = std::string(trim(mark.message)) + "\n";
  if (most_rows > 0 && !mark.schedule.empty()) text += "\n" + abridged(mark, most_rows);
  if (most_rows > 0 && !mark.printed.empty()) text += "\nYour code printed:\n" + mark.printed;
  return text;
}

std::string verdict_of(const Mark& mark) {
  if (mark.passed()) return "passed";
  return mark.reason == kNotWritten ? mark.message : "FAILED: " + mark.reason;
}

std::string details(const Lab& lab, const Grade& grade, const std::vector<std::string>& saved) {
  std::string text;
  std::set<std::string> said;
  bool shown_one = false;
  for (std::size_t i = 0; i < grade.marks.size(); ++i) {
    const Mark& mark = grade.marks[i];
    if (mark.message.empty() || mark.reason == kNotWritten) continue;
    if (mark.schedule.empty() && !said.insert(mark.message).second) continue;
    // One schedule is enough to work on, unless the others could not be saved.
    const bool in_full = !mark.passed() && (!shown_one || saved[i].empty());
    shown_one = shown_one || (in_full && !saved[i].empty());
    if (mark.reason != kCompileError) text += "== " + terminal_safe(lab.checks[i].name) + "\n";
    text += safe_block(account(mark, in_full ? kRowsOnATerminal : 0));
    if (!saved[i].empty()) {
      text += safe_block("Step through it: " + saved[i] + ".html\nAs text:         " + saved[i] +
                         ".txt");
    }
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
      write_file(stem + ".txt", safe_block(account(mark, SIZE_MAX)));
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
    rows.push_back(
        {lab.checks[i].name, (mark.passed() ? points : "0") + "/" + points, verdict_of(mark)});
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
         {"output", mark.message.empty() ? "" : safe_block(account(mark, kRowsInJson))},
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
