// Runs a scenario on a map, one thread at a time, in whatever order a Strategy picks.
#pragma once

#include <bit>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "explorer/binding.hpp"
#include "explorer/fault.hpp"
#include "explorer/step.hpp"
#include "scenario/checks/history.hpp"
#include "scenario/format/scenario.hpp"

namespace chmlab::explorer {

// A bit for each thread.
using ThreadSet = std::uint64_t;

constexpr ThreadSet only(int thread) { return ThreadSet{1} << thread; }

// A cell is a number for one address, the same in all of a Machine's executions.
using CellId = std::uint32_t;
inline constexpr CellId kNoCell = 0;       // a switch before this step shows nothing new
inline constexpr CellId kStartOfCall = 1;  // a switch here always may

// The moment before a step.
struct Choice {
  std::uint32_t step = 0;  // counts the steps of Phase::threads from 0, events aside
  int current = -1;        // the thread that took the last step
  ThreadSet runnable = 0;  // never empty
  CellId cell = kNoCell;   // that the current thread is about to use
  bool before_cas = false;
  bool gave_way = false;  // the current thread yielded, or was found spinning

  // Picking any other thread is then a preemption.
  [[nodiscard]] bool current_can_run() const {
    return current >= 0 && (runnable & only(current)) != 0;
  }
  [[nodiscard]] int by_default() const {
    return current_can_run() ? current : std::countr_zero(runnable);
  }
};

class Strategy {
 public:
  // The runnable thread that takes the next step. Called only if there are several.
  virtual int pick(const Choice& choice) { return choice.by_default(); }
  virtual bool allocation_fails(std::uint32_t /*step*/) { return false; }

  virtual ~Strategy() = default;
};

// A choice that was not the default one.
struct Deviation {
  static constexpr int kFailAllocation = -1;

  std::uint32_t step = 0;
  int thread = 0;

  bool operator==(const Deviation&) const = default;
};

// Enough to repeat an execution.
using Schedule = std::vector<Deviation>;

// A bit for each of event_names().
using EventSet = std::bitset<128>;

struct Execution {
  std::optional<Fault> fault;
  Schedule schedule;
  History history;  // empty without checks
  EventSet events;  // those of Phase::threads and Phase::after
  int preemptions = 0;
  std::uint32_t thread_steps = 0;  // in Phase::threads
  std::uint64_t steps = 0;         // in all phases
  std::uint64_t digest = 0;        // of every step's thread, kind and place
};

// What the checks saw of a map at rest.
struct Contents {
  struct Table {
    std::size_t bins = 0;
    std::size_t entries = 0;
  };
  std::vector<Table> tables;  // one for each segment that exists
};

class Machine;

// While a listener runs, the map's atomics can be read freely: they are not steps.
class Listener {
 public:
  virtual void on_start(const Machine& /*machine*/) {}
  // After each step, on the stack of the thread that took it.
  virtual void on_step(const Step& /*step*/) {}
  // When a phase is over, unless a fault has ended the execution.
  virtual void on_phase_end(Phase /*phase*/) {}
  // The map is gone by now.
  virtual void on_end(const Execution& /*execution*/) {}

  virtual ~Listener() = default;
};

struct MachineOptions {
  // Without checks there may be 64 threads, and memory is reused. Nothing looks for races, wrong
  // results or endless loops, and a thread that spins or yields stays runnable.
  bool checks = true;
  std::size_t heap_bytes_per_thread = std::size_t{8} << 20U;  // a power of two
};

// What is at an address.
struct Place {
  std::string object;  // "node#3(33)": the third node, whose key is 33
  std::string field;   // "next", "bin 5"; empty at an address with no name
  Labels::Decode decode = nullptr;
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
  const Execution& run(Strategy& strategy, Listener* listener = nullptr);

  // The cells that two threads have used in no fixed order, one of them writing, as found so far.
  [[nodiscard]] const std::vector<CellId>& contended_cells() const;

  // ---- For listeners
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
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace chmlab::explorer
