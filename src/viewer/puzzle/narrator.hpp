// Puts the moves of a graph into the viewer's format, by running each once more and watching.
#pragma once

#include <cstddef>
#include <vector>

#include "viewer/puzzle/graph.hpp"
#include "viewer/recording.hpp"

namespace chmlab::viewer {

// Sets the members objects, start, frames, steps and moves of `puzzle`; see page/types.js. Gives
// the number there of each of the graph's moves.
std::vector<std::size_t> narrate(const Graph& graph, explorer::Machine& machine,
                                 const Budget& budget, Sources& sources, Json& puzzle);

Json fold_json(const Graph::Fold& fold);

}  // namespace chmlab::viewer
