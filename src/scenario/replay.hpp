// Replay strings for scenarios: the subject's name is the map's, and its input is the scenario.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "explorer/search/replay.hpp"
#include "scenario/machine.hpp"

namespace chmlab::explorer {

Replay replay_of(const Scenario& scenario, std::string_view map, const Execution& execution);
// Throws BadInput.
Replay parse_replay(std::string_view text);

// The schedule, once a run has shown that it leads to the same steps as it did when the string was
// made. Throws BadInput if the scenario, the map, the memory or the code is another.
Schedule checked_schedule(const Replay& replay, const Scenario& scenario, const Binding& binding);

// For a command: the memory that --memory names, or else the replay string's, or else the
// scenario's own. Throws BadInput for an unknown name.
Memory chosen_memory(const Scenario& scenario, const std::optional<std::string>& name,
                     const std::optional<Replay>& replay);

}  // namespace chmlab::explorer
