// The two kinds of check. Both run in a child process.
#pragma once

#include <string>

#include "explorer/binding.hpp"
#include "labs/grading/mark.hpp"
#include "labs/lab.hpp"

namespace chmlab::labs {

// A map, and the text to show for the steps that it takes, by path from the project's root.
struct Subject {
  const explorer::Binding& binding;
  const Files& sources;
  Files own_paths;  // by the names in the folder
};

// Does the student's map pass the lab's scenario, and keep its rules?
Mark judge_code(const Check& check, const Subject& subject);

// Does the student's scenario break the lab's map?
Mark judge_attack(const Check& check, const std::string& scenario_text, const Subject& subject);

}  // namespace chmlab::labs
