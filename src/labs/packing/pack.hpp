// A Gradescope autograder. It carries this very chmlab, so it grades as the local check does.
#pragma once

#include <filesystem>

#include "labs/lab.hpp"

namespace chmlab::labs {

void pack_autograder(const Lab& lab, const std::filesystem::path& archive);

}  // namespace chmlab::labs
