// Builds a student's work and runs each of the lab's checks on it, in a process of its own.
#pragma once

#include <cstdint>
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

Grade grade(const Lab& lab, const Work& work);

}  // namespace chmlab::labs
