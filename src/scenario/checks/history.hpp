// Judges what calls returned, knowing nothing of the map that answered them.
//
// Calls on one key must be linearizable: each seems to happen at one moment between its start
// and its end. Calls on the whole map promise less, and are held to what they promise.
//
// With weak memory the threads share no clock. One call then comes before another only if its end
// happens before the other's start.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "explorer/memory/clock.hpp"
#include "scenario/binding.hpp"
#include "scenario/format/scenario.hpp"

namespace chmlab::explorer {

// One call that returned.
struct Record {
  int thread = 0;
  Call call;
  Outcome outcome;
  std::uint32_t began = 0;
  std::uint32_t ended = 0;
  // With weak memory, in Phase::threads: the thread's clock at the start, and its time at the end.
  Clock knew{};
  std::int32_t own_time = 0;

  [[nodiscard]] bool is_weak() const { return own_time != 0; }
  [[nodiscard]] bool precedes(const Record& other) const {
    return ended < other.began && (!other.is_weak() || own_time <= other.knew[thread]);
  }
};

// In the order in which the calls began.
using History = std::vector<Record>;

struct Verdict {
  std::optional<std::string> wrong;  // why no correct map could have answered so
  bool size_inexact = false;         // a size that is allowed, though no single moment had it
  bool needs_weak_memory = false;    // it would be wrong if real time ordered the calls
};

Verdict judge(const Scenario& scenario, const History& history, Promise promise);

// Equal for histories that have the same verdict.
std::uint64_t digest_of(const History& history);

// Makes a call on one key of a sequential map.
Outcome apply(const Call& call, Held& held);

// Whether the key was in the map, by the account of a call on it.
bool found_key(const Call& call, const Outcome& outcome);

}  // namespace chmlab::explorer
