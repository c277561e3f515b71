// Runs a scenario on a map, one thread at a time, in whatever order a Strategy picks.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "explorer/run.hpp"
#include "scenario/binding.hpp"
#include "scenario/checks/history.hpp"
#include "scenario/format/scenario.hpp"

namespace chmlab::explorer {

// Phase::setup is the map's constructor and the scenario's `setup`, and Phase::after its `after`.
// Phase::inspection is a get of each key, a size, and the destructor.
struct Execution : Run {
  History history;  // empty without checks
};

// What the checks saw of a map at rest.
struct Contents {
  struct Table {
    std::size_t bins = 0;
    std::size_t entries = 0;
  };
  std::vector<Table> tables;  // one for each segment that exists
};

class Engine;
class Machine;

class Listener : public StepListener {
 public:
  virtual void on_start(const Machine& /*machine*/) {}
  // The map is gone by now.
  virtual void on_end(const Execution& /*execution*/) {}
};

struct MachineOptions {
  // As in EngineOptions. Without them nothing looks for wrong results either.
  bool checks = true;
  std::size_t heap_bytes_per_thread = std::size_t{8} << 20U;  // a power of two
  bool ask_alone = false;
};

// Throws BadInput if the map lacks one of the scenario's calls.
void require_calls(const Scenario& scenario, const Binding& binding);

// Only one Machine in a process may be running at a time. The scenario must outlive it.
class Machine {
 public:
  // Throws as require_calls does.
  Machine(const Scenario& scenario, const Binding& binding, MachineOptions options = {});
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine();

  // Builds the map, runs all the phases and destroys it. The result lasts until the next run.
  const Execution& run(Strategy& strategy, StepListener* listener = nullptr);

  // The cells that two threads have used in no fixed order, one of them writing, as found so far.
  [[nodiscard]] const std::vector<CellId>& contended_cells() const;

  // ---- For listeners
  [[nodiscard]] const Engine& engine() const;
  [[nodiscard]] const Execution& execution() const;  // so far
  [[nodiscard]] const Scenario& scenario() const;
  [[nodiscard]] const Binding& binding() const;
  [[nodiscard]] const Runtime& runtime() const;  // the threads' records and the epoch
  [[nodiscard]] void* map() const;               // null until the constructor has returned
  // With checks, freed blocks stay here too, and their memory stays as it was left.
  [[nodiscard]] const std::vector<Block>& blocks() const;
  [[nodiscard]] const Block* block_at(const void* address) const;
  [[nodiscard]] Place place_of(const void* address) const;
  // The word that a thread sleeps on, or null.
  [[nodiscard]] const void* sleeping_on(int thread) const;
  // From the end of Phase::inspection, in an execution with checks.
  [[nodiscard]] const Contents& contents() const;

 private:
  class Script;
  std::unique_ptr<Script> script_;
};

}  // namespace chmlab::explorer
