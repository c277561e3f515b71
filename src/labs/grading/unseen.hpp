// Sharing that the explorer cannot see gives it no place to switch threads, so code that relies on
// it could pass by accident.
#pragma once

#include <optional>
#include <string>

#include "labs/folder/folder.hpp"

namespace chmlab::labs {

// If the student has added any, where it is and what to use instead.
std::optional<std::string> unseen_sharing(const Lab& lab, const Work& work);

}  // namespace chmlab::labs
