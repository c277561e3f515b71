#pragma once

#include <filesystem>
#include <vector>

namespace chmlab {

// This program's own file, and then the shared libraries that it has loaded. Empty except on Linux.
std::vector<std::filesystem::path> loaded_files();

}  // namespace chmlab
