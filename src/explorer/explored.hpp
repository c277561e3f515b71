// The installed half of the explorer, under the tool's own namespace.
#pragma once

#include <chm/explore/policy.hpp>

namespace chmlab::explorer {
using namespace chm::detail::explored;
}  // namespace chmlab::explorer
