// From the flags of `chmlab compare` to a plan.
#pragma once

#include <vector>

#include "cli/command.hpp"
#include "compare/comparison.hpp"

namespace chmlab::bench {

std::vector<Parameter> plan_parameters();

// Reads the files too, once every flag has been found good. Throws BadInput.
Plan make_plan(const Arguments& arguments);

}  // namespace chmlab::bench
