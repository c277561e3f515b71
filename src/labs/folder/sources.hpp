// The library's headers as this chmlab was built with them, and a lab's versions of them.
#pragma once

#include <map>
#include <set>
#include <string>

#include "labs/lab.hpp"

namespace chmlab::labs {

// "segmented/map.hpp" and "chm::SegmentedMap"
std::string map_header(const std::string& map);
std::string map_class(const std::string& map);

// What one map is built from, by path from the project's root.
Files library_headers(const std::string& map);

// The files that a student hands in, by their names in the folder.
Files starter_files(const Lab& lab);
Files solution_files(const Lab& lab);

// The library with `work`, which is named as in the folder, in place of the files to edit.
Files library_with(const Lab& lab, const Files& work);

using FunctionsByFile = std::map<std::string, std::set<std::string>>;

// Those that the lab empties or removes, and those that its bug is in.
FunctionsByFile students_functions(const Lab& lab);

// By file: what the other labs of a course ask for, and this one does not.
std::map<std::string, Edit> answers_to_others(const Lab& lab, const std::vector<Lab>& course);

}  // namespace chmlab::labs
