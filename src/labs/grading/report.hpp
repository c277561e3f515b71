// A grade, for a terminal, for a program and for a browser.
#pragma once

#include <filesystem>
#include <string>

#include "base/json.hpp"
#include "labs/grading/grade.hpp"

namespace chmlab::labs {

// Replaces the last check's schedules under results/. Gives the path of each check's files, with
// no extension, or nothing for a check that has none.
std::vector<std::string> save_schedules(Grade& grade, const std::filesystem::path& folder);

std::string grade_text(const Lab& lab, const Grade& grade, const std::vector<std::string>& saved);

// Gradescope's results.json.
Json grade_json(const Lab& lab, const Grade& grade, const std::vector<std::string>& saved = {});

// Text that cannot command a terminal, with each line indented.
std::string safe_block(const std::string& text, const std::string& indent = "");

}  // namespace chmlab::labs
