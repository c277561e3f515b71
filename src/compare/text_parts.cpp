#include "compare/text_parts.hpp"

#include <fmt/format.h>

#include <map>

#include "base/terminal.hpp"
#include "base/text.hpp"
#include "compare/explain.hpp"

namespace chmlab::bench {
namespace {

// Those that are missing for one reason share a line.
std::string missing_lines(const Plan& plan) {
  std::map<std::string, std::vector<std::string>> by_reason;
  for (const Entrant* entrant : plan.missing) by_reason[entrant->missing].push_back(entrant->name);
  std::string text;
  for (const auto& [reason, names] : by_reason) {
    text += wrapped(
        fmt::format("{} {} missing: {}.", listed(names), names.size() == 1 ? "is" : "are", reason));
  }
  return text;
}

std::string failure_lines(const Comparison& comparison, bool brief) {
  std::string text;
  for (const Entrant* entrant : comparison.plan.entrants) {
    std::vector<std::string> lines;
    for (const Race& race : comparison.races) {
      for (const Failure& failure : race.failures) {
        if (failure.entrant != entrant) continue;
        lines.push_back(fmt::format("FAILED: {} on {}: {}", entrant->name, race.workload.name,
                                    terminal_safe(failure.message)));
      }
    }
    if (brief && lines.size() > 1) {
      lines = {fmt::format("{}; and on {} more", lines.front(), lines.size() - 1)};
    }
    for (const std::string& line : lines) text += line + "\n";
  }
  return text;
}

}  // namespace

std::string wrapped(std::string_view sentences) {
  constexpr std::size_t kColumns = 80;
  std::string text;
  std::size_t column = 0;
  for (const std::string_view word : split(sentences, ' ')) {
    if (column > 0) {
      const bool fits = column + 1 + display_width(word) <= kColumns;
      text += fits ? ' ' : '\n';
      column = fits ? column + 1 : 0;
    }
    text += word;
    column += display_width(word);
  }
  return text.empty() ? "" : text + "\n";
}

std::string bytes_cell(const Result* result) {
  if (result == nullptr) return "-";
  const std::optional<double> bytes = result->bytes_per_entry();
  return bytes ? fmt::format("{:.1f}", *bytes) : "not measured";
}

std::string words_block(const Plan& plan, std::size_t commonest) {
  const Corpus& corpus = *plan.corpus;
  TableRows rows = {{"word", "count"}};
  for (const auto& [word, count] : corpus.commonest(commonest)) {
    rows.push_back({shortened(word, 40), with_commas(count)});
  }
  std::string source = fmt::format("{} files", plan.files.size());
  if (plan.files.size() == 1) source = plan.files.front() == "-" ? "standard input" : "1 file";
  return fmt::format("{} words, {} distinct, in {}.\n{}", with_commas(corpus.size()),
                     with_commas(corpus.counts().size()), source,
                     rows.size() == 1 ? "" : format_table(rows));
}

std::string notices(const Comparison& comparison, bool brief) {
  const Plan& plan = comparison.plan;
  std::string text = missing_lines(plan);
  if (plan.same_hash) text += "Every C++ map used chm's hash function.\n";
  for (const Entrant* entrant : plan.entrants) {
    if (brief || entrant->cannot_collide.empty() || comparison.find("colliding") == nullptr)
      continue;
    text += entrant->name + " sits out colliding: " + entrant->cannot_collide + ".\n";
  }
  for (const std::string& warning : comparison.warnings) text += wrapped(warning);
  if (comparison.failed()) return text + failure_lines(comparison, brief);
  if (plan.corpus) return text + "Every map's counts equal a sequential count.\n";
  return brief ? text : text + "Every run left its map with the right contents.\n";
}

}  // namespace chmlab::bench
