#include "labs/folder/merge.hpp"

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "base/text.hpp"

namespace chmlab::labs {
namespace {

using Lines = std::span<const std::string_view>;

constexpr std::size_t kUnmatched = SIZE_MAX;
constexpr std::size_t kLargestTable = 20'000'000;

// An editor may have indented the whole file anew.
std::vector<std::string_view> trimmed_lines(std::string_view text) {
  std::vector<std::string_view> lines = split(text, '\n');
  for (std::string_view& line : lines) line = trim(line);
  return lines;
}

// For each line of `from`, its partner in a longest common subsequence with `to`. Long lines weigh
// more, or a run of closing braces could outvote the lines that tell functions apart.
std::vector<std::size_t> partners(Lines from, Lines to) {
  std::vector<std::size_t> partner(from.size(), kUnmatched);
  const std::size_t width = to.size() + 1;
  if ((from.size() + 1) * width > kLargestTable) return partner;
  std::vector<std::size_t> best((from.size() + 1) * width);
  for (std::size_t i = from.size(); i-- > 0;) {
    for (std::size_t j = to.size(); j-- > 0;) {
      const std::size_t matched =
          from[i] == to[j] ? best[(i + 1) * width + j + 1] + from[i].size() + 1 : 0;
      best[i * width + j] = std::max({matched, best[(i + 1) * width + j], best[i * width + j + 1]});
    }
  }
  for (std::size_t i = 0, j = 0; i < from.size() && j < to.size();) {
    if (best[i * width + j] == best[i * width + j + 1]) {
      ++j;
    } else if (best[i * width + j] == best[(i + 1) * width + j]) {
      ++i;
    } else {
      partner[i++] = j++;
    }
  }
  return partner;
}

class NumberedText {
 public:
  // `index`: where the lines stand in the student's file, from 0.
  void add(Lines lines, std::size_t index) {
    if (lines.empty()) return;
    if (index != next_ && !text.ends_with("\\\n")) {
      text += "#line " + std::to_string(index + 1) + "\n";
      next_ = index;
    }
    for (const std::string_view line : lines) text.append(line).push_back('\n');
    next_ += lines.size();
  }

  std::string text;

 private:
  std::size_t next_ = 0;
};

Lines between(Lines lines, std::size_t begin, std::size_t end) {
  return lines.subspan(begin, end - begin);
}

bool same_lines(Lines a, Lines b) { return std::equal(a.begin(), a.end(), b.begin(), b.end()); }

}  // namespace

std::string carry_over(const std::string& old_starter, const std::string& work,
                       const std::string& new_starter) {
  const std::vector<std::string_view> base = trimmed_lines(old_starter);
  const std::vector<std::string_view> mine = trimmed_lines(work);
  const std::vector<std::string_view> theirs = trimmed_lines(new_starter);
  if (same_lines(base, theirs)) return work;
  const std::vector<std::string_view> my_text = split(work, '\n');
  const std::vector<std::size_t> in_mine = partners(base, mine);
  const std::vector<std::size_t> in_theirs = partners(base, theirs);

  // The lines that all three share divide the files into stretches.
  NumberedText merged;
  std::size_t base_from = 0;
  std::size_t my_from = 0;
  std::size_t their_from = 0;
  for (std::size_t line = 0; line <= base.size(); ++line) {
    const bool last = line == base.size();
    const std::size_t my_to = last ? mine.size() : in_mine[line];
    const std::size_t their_to = last ? theirs.size() : in_theirs[line];
    if (my_to == kUnmatched || their_to == kUnmatched) continue;
    const bool untouched =
        same_lines(between(base, base_from, line), between(mine, my_from, my_to));
    merged.add(untouched ? between(theirs, their_from, their_to) : between(my_text, my_from, my_to),
               my_from);
    if (!last) merged.add(between(my_text, my_to, my_to + 1), my_to);
    base_from = line + 1;
    my_from = my_to + 1;
    their_from = their_to + 1;
  }
  return merged.text;
}

}  // namespace chmlab::labs
