// Builds a student's work and runs each of the lab's checks on it, in a process of its own.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "labs/folder/folder.hpp"
#include "labs/grading/mark.hpp"

namespace chmlab::labs {

struct Grade {
  std::vector<Mark> marks;  // one for each check
  std::vector<std::string> notes;
  std::int64_t score = 0;
  std::int64_t max_score = 0;
};

// For a grader's small container, which may be stopped at any moment: one process at a time, all
// within a deadline.
struct Rations {
  unsigned seconds = 0;
  std::function<void(const Grade&)> so_far;  // at the start, and after each check
};

Grade grade(const Lab& lab, const Work& work, const std::optional<Rations>& rations = std::nullopt);

}  // namespace chmlab::labs
