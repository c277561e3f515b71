// Where in a map's source a step is.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "explorer/output/trace.hpp"
#include "scenario/binding.hpp"

namespace chmlab::explorer {

// The map's own frames, innermost first.
std::vector<Frame> map_frames(const Step& step, const Binding& binding);

// The first frame that is more than an accessor.
std::size_t frame_to_show(const std::vector<Frame>& stack);

}  // namespace chmlab::explorer
