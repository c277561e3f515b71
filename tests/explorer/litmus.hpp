// Small programs over a few atomics, and what comes of them: by the explorer, and by the axioms.
#pragma once

#include <atomic>
#include <chm/explore.hpp>
#include <set>
#include <string>
#include <vector>

namespace litmus {

struct Instruction {
  enum Kind { load, store, exchange, compare_exchange, fence };

  Kind kind = load;
  int location = 0;
  int value = 0;
  int expected = 0;
  std::memory_order order = std::memory_order_relaxed;
  std::memory_order order_on_failure = std::memory_order_relaxed;

  [[nodiscard]] bool reads() const { return kind != store && kind != fence; }
};

inline constexpr int kLocations = 3;  // each starts at 0

using Program = std::vector<std::vector<Instruction>>;

// A digit for each value read, thread by thread; then ':' and each location's final value.
using Outcomes = std::set<std::string>;

std::string spell(const Program& program);

// Throws unless the search was exhaustive.
Outcomes explore(const Program& program, chm::explore::Memory memory);

struct Allowed {
  Outcomes sequential;
  Outcomes rc11;
  // Those of RC11 in which C++20's order of seq_cst operations can agree with program order and
  // reads-from. The explorer promises these.
  Outcomes in_step;
};

// Tries every choice of reads-from and modification order. It shares no code with the explorer.
Allowed by_the_axioms(const Program& program);

}  // namespace litmus
