// Compiling a student's files, in a scratch copy of the library.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "base/jobs.hpp"
#include "labs/folder/folder.hpp"

namespace chmlab::labs {

void write_tree(const std::filesystem::path& tree, const Files& files);

// Runs $CXX, or c++, in a tree that is laid out as the project is.
Job compiler_job(const std::filesystem::path& tree, const std::vector<std::string>& arguments);

// Writes the tree around these headers, and gives the job that builds the map in it for the
// explorer, as kExploredMap.
Job explored_map_job(const Lab& lab, Files library, const std::filesystem::path& tree,
                     std::vector<std::string> flags = {});

inline constexpr const char* kExploredMap = "map.so";

// The first few errors, naming the student's own files. Throws BadInput if the compiler itself is
// missing or unfit, which is not the student's fault.
std::string compiler_errors(const Ending& ending, const Work& work);

}  // namespace chmlab::labs
