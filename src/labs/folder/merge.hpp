// Carries a student's work over from the starter it began in to another release's.
#pragma once

#include <string>

namespace chmlab::labs {

// A three-way merge by lines, in which the student wins where both sides changed. The result has
// #line directives, so that messages and schedules name lines of the student's own file.
std::string carry_over(const std::string& old_starter, const std::string& work,
                       const std::string& new_starter);

}  // namespace chmlab::labs
