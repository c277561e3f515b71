// Checks a map at rest, by the walk that its binding supplies.
#pragma once

#include <optional>

#include "scenario/machine.hpp"

namespace chmlab::explorer {

std::optional<Fault> check_structure(const Machine& machine, Contents& contents);

}  // namespace chmlab::explorer
