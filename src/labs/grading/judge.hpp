// The two kinds of check. Both run in a child process.
#pragma once

#include <cstdint>
#include <string>

#include "labs/grading/check_process.hpp"
#include "labs/grading/mark.hpp"
#include "labs/lab.hpp"
#include "scenario/binding.hpp"

namespace chmlab::labs {

// Does the student's map pass the lab's scenarios, and keep its rules? `sources` is the text to
// show for its steps, by path from the project's root, and `own_paths` are the student's files.
Mark judge_code(const Check& check, const LoadedMap& map, const Files& sources,
                const Files& own_paths);

enum class Depth : std::uint8_t {
  shallow,  // the schedules with one preemption at most, so passing proves little
  full,
};

// The same verdict with no account of it: the process ends at the first schedule that fails.
void exit_unless_passed(const Check& check, const LoadedMap& map, Depth depth);

// Does the student's scenario break the lab's map?
Mark judge_attack(const Check& check, const std::string& scenario_text,
                  const explorer::Binding& map, const Files& sources);

}  // namespace chmlab::labs
