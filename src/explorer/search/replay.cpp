#include "explorer/replay.hpp"

#include "base/bad_input.hpp"
#include "explorer/digest.hpp"

namespace chmlab::explorer {
namespace {

std::uint32_t shorten(std::uint64_t hash) { return Digest().add(hash).value() & 0xffffffU; }

}  // namespace

Replay replay_of(const Scenario& scenario, std::string_view map, const Execution& execution) {
  return {std::string(map), shorten(scenario.fingerprint()), execution.schedule,
          shorten(execution.digest)};
}

Schedule checked_schedule(const Replay& replay, const Scenario& scenario, const Binding& binding) {
  if (replay.map != binding.name()) {
    throw BadInput("the replay string is for " + replay.map + ", not for " + binding.name());
  }
  if (replay.scenario_hash != shorten(scenario.fingerprint())) {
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
