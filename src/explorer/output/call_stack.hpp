// Where in the source the running thread is, from the debug information. That has the
// inlined functions too, so the maps need carry no source locations of their own.
#pragma once

#include <vector>

#include "explorer/output/trace.hpp"

namespace chmlab::explorer {

// Innermost first. If the build has no debug information, only the step's own site, if it has one.
// `code` stands for the library that the explored code is in.
std::vector<Frame> frames_of(const Step& step, const void* code);

}  // namespace chmlab::explorer
