// Judges what calls returned, knowing nothing of the map that answered them.
//
// Calls on one key must be linearizable: each seems to happen at one moment between its start
// and its end. Calls on the whole map promise less, and are held to what they promise.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "explorer/binding.hpp"
#include "scenario/format/scenario.hpp"

namespace chmlab::explorer {

// One call that returned. Of two calls, one came first only if it ended before the other began.
struct Record {
  int thread = 0;
  Call call;
  Outcome outcome;
  std::uint32_t began = 0;
  std::uint32_t ended = 0;
};

// In the order in which the calls began.
using History = std::vector<Record>;

struct Verdict {
  std::optional<std::string> wrong;  // why no correct map could have answered so
  bool size_inexact = false;         // a size that is allowed, though no single moment had it
};

Verdict judge(const Scenario& scenario, const History& history, Promise promise);

// Equal for histories that have the same verdict.
std::uint64_t digest_of(const History& history);

// Makes a call on one key of a sequential map.
Outcome apply(const Call& call, Held& held);

// Whether the key was in the map, by the account of a call on it.
bool found_key(const Call& call, const Outcome& outcome);

}  // namespace chmlab::explorer
