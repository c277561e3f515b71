#include "scenario/replay.hpp"

#include <algorithm>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "scenario/format/spelling.hpp"

namespace chmlab::explorer {

Replay replay_of(const Scenario& scenario, std::string_view map, const Execution& execution) {
  return make_replay(map, scenario.memory, scenario.fingerprint(), execution);
}

Replay parse_replay(std::string_view text) {
  const std::optional<Replay> replay = read_replay(text);
  if (!replay || std::find(kAllMaps.begin(), kAllMaps.end(), replay->map) == kAllMaps.end()) {
    throw BadInput(in_quotes(trim(text)) + " is not a replay string; copy the whole of the one " +
                   "that chmlab explore printed");
  }
  return *replay;
}

Memory chosen_memory(const Scenario& scenario, const std::optional<std::string>& name,
                     const std::optional<Replay>& replay) {
  if (!name) return replay ? replay->memory : scenario.memory;
  const auto found = std::find(kMemoryNames.begin(), kMemoryNames.end(), *name);
  if (found == kMemoryNames.end()) throw BadInput(unknown_word("memory", *name, kMemoryNames));
  return static_cast<Memory>(found - kMemoryNames.begin());
}

Schedule checked_schedule(const Replay& replay, const Scenario& scenario, const Binding& binding) {
  if (replay.map != binding.name()) {
    throw BadInput("the replay string is for " + replay.map + ", not for " + binding.name());
  }
  if (replay.memory != scenario.memory) {
    throw BadInput("the replay string is for " + name_of(replay.memory) + " memory, not for " +
                   name_of(scenario.memory));
  }
  if (replay.scenario_hash != short_hash(scenario.fingerprint())) {
    throw BadInput("the replay string is for another scenario, or " + scenario.name +
                   " has changed since; explore it again for a new string");
  }
  Machine machine(scenario, binding);
  Follow follow(replay.schedule);
  if (replay_of(scenario, replay.map, machine.run(follow)) != replay) {
    throw BadInput(
        "the replay string does not fit this version of the code, or was changed: its "
        "schedule leads to other steps; explore the scenario again for a new string");
  }
  return replay.schedule;
}

}  // namespace chmlab::explorer
