// The maps that can take part. Each file in this folder enters its own.
#pragma once

#include <string>
#include <vector>

#include "core/fixture.hpp"
#include "core/workload.hpp"

namespace chmlab::bench {

enum class Role {
  baseline,  // the one that ratios are taken to
  ours,
  peer,     // runs with --peers
  ceiling,  // not thread-safe, so it runs the mixes and growth on one thread
};

struct Entrant {
  std::string name;
  std::string title;
  Role role = Role::peer;
  MakeFixture make = nullptr;
  MakeFixture make_same_hash = nullptr;  // on chm::Hash, if `make` is on a hash of its own
  MakeFixture make_counted = nullptr;    // the same map under chm::Counting
  bool takes_level = false;
  bool has_bulk_calls = false;
  // A JIT compiles for the calls it has seen, so each workload needs a fixture of its own.
  bool adapts_to_calls = false;
  std::string cannot_collide = {};  // why it sits out the colliding hashes, if it must
  std::string missing = {};         // why it cannot run at all, if so
};

// Enters a map, when defined at namespace scope.
class Entry {
 public:
  explicit Entry(Entrant (*describe)()) noexcept;
};

// In the order of every table. A map that we know of but is not in this build is there as missing.
const std::vector<Entrant>& all_entrants();

// The counts among `threads` at which the entrant runs the workload; perhaps none.
std::vector<unsigned> threads_of(const Entrant& entrant, const Workload& workload,
                                 const std::vector<unsigned>& threads);

}  // namespace chmlab::bench
