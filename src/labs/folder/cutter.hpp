// Makes a starter from the library's real source, which therefore needs no markers.
#pragma once

#include <string>

#include "labs/lab.hpp"

namespace chmlab::labs {

// Throws BadInput unless the source defines each named function exactly once.
std::string cut_functions(std::string source, const Edit& edit);

// Throws BadInput unless the text to find is there exactly once.
std::string plant_bug(std::string source, const Plant& plant);

}  // namespace chmlab::labs
