// Every state that a scenario's threads can be led to, found by running the real map.
#pragma once

#include <cstddef>
#include <cstdint>
#include <ctime>
#include <optional>
#include <vector>

#include "viewer/puzzle/pacer.hpp"

namespace chmlab::viewer {

// docs/puzzles.md states these.
inline constexpr std::size_t kMaxPuzzleStates = 300'000;
inline constexpr int kMaxPuzzleSeconds = 20;

// Refuses a scenario that is too large to be a puzzle, with BadInput.
class Budget {
 public:
  explicit Budget(const explorer::Machine& machine) : machine_(machine) {}

  void check(std::size_t states) const;

 private:
  const explorer::Machine& machine_;
  std::clock_t start_ = std::clock();
};

struct Graph {
  using Number = std::uint32_t;

  // Some steps, by what they do to Execution::digest: it becomes digest * times + plus.
  struct Fold {
    std::uint64_t times = 1;
    std::uint64_t plus = 0;
  };
  // Edges whose steps read alike share one of these.
  struct Move {
    int thread = 0;
    std::uint32_t steps = 0;  // as a Schedule counts them
    Fold fold;
  };
  struct Edge {
    int thread = 0;
    Number move = 0;
    Number to = 0;
  };
  struct Ending {
    bool won = false;
    std::optional<explorer::Fault> fault;
    std::optional<Number> after;  // the scenario's `after`, as a move of the main thread
    Fold rest;                    // of the execution, by the default schedule
  };
  struct State {
    Number parent = 0;  // on the path by which it was found
    int by_thread = 0;
    std::uint32_t steps = 0;       // taken so far; more at the end of an edge than at its start
    std::vector<Edge> edges = {};  // one for each thread that can run
    std::optional<Ending> ending = {};
  };

  // The threads whose moves lead from the first state to this one.
  [[nodiscard]] std::vector<int> path_to(Number state) const;

  std::uint64_t setup_digest = 0;
  Stops stops;
  std::vector<Move> moves;
  std::vector<State> states;
};

// The machine must ask before every step. Throws as Budget does, and if the setup alone has a
// fault.
Graph build_graph(explorer::Machine& machine, const Budget& budget);

// Makes one of states that differ only in their past: those from which like moves lead to the same
// states. `looks` is equal for moves that are alike. Each state comes after all that it leads to,
// so the start is last.
std::vector<Graph::State> condensed(const Graph& graph, const std::vector<std::size_t>& looks);

}  // namespace chmlab::viewer
