// One run of a program: the choices that make it, and what came of it.
#pragma once

#include <bit>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "explorer/fault.hpp"
#include "explorer/step.hpp"

namespace chmlab::explorer {

enum class Memory : std::uint8_t { sequential, weak };

inline const std::vector<std::string> kMemoryNames{"sequential", "weak"};

inline const std::string& name_of(Memory memory) {
  return kMemoryNames[static_cast<std::size_t>(memory)];
}

// A bit for each thread.
using ThreadSet = std::uint64_t;

constexpr ThreadSet only(int thread) { return ThreadSet{1} << thread; }

// A cell is a number for one word of memory, the same in all of an Engine's runs.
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
  static constexpr int kAbandon = -1;  // ends the run at once, with no fault

  // The runnable thread that takes the next step, or kAbandon. Called only if there are several,
  // unless the engine is to `ask_alone`.
  virtual int pick(const Choice& choice) { return choice.by_default(); }
  virtual bool allocation_fails(std::uint32_t /*step*/) { return false; }
  // Weak memory: one of the `count` things that an access may do, if there are several. Number 0 is
  // what it does in sequential memory.
  virtual int pick_outcome(std::uint32_t /*step*/, int /*count*/) { return 0; }

  virtual ~Strategy() = default;
};

// A choice that was not the default one.
struct Deviation {
  static constexpr int kFailAllocation = -1;

  std::uint32_t step = 0;
  int thread = 0;  // to switch to; or kFailAllocation; or below that, an outcome

  static constexpr Deviation of_outcome(std::uint32_t step, int outcome) {
    return {step, kFailAllocation - outcome};
  }
  // Above 0 if it is one.
  [[nodiscard]] constexpr int outcome() const { return kFailAllocation - thread; }

  bool operator==(const Deviation&) const = default;
};

// Enough to repeat a run.
using Schedule = std::vector<Deviation>;

// A bit for each chm::detail::Event, and then for the program's own.
using EventSet = std::bitset<128>;

struct Run {
  std::optional<Fault> fault;
  Schedule schedule;
  EventSet events;  // those of Phase::threads and Phase::after
  int preemptions = 0;
  int stale_loads = 0;             // outcomes other than the default one
  std::uint32_t thread_steps = 0;  // in Phase::threads
  std::uint64_t steps = 0;         // in all phases
  std::uint64_t digest = 0;        // of every step's thread, kind and place
};

// The fold is linear, so that the digests of two stretches of steps can be joined.
inline constexpr std::uint64_t kStepFactor = 0x9e3779b97f4a7c15;

constexpr std::uint64_t fold_digest(std::uint64_t digest, std::uint64_t word) {
  return (digest + word) * kStepFactor;
}

// While one of these runs, explored memory can be read freely: that takes no steps.
class StepListener {
 public:
  // After each step, on the stack of the thread that took it.
  virtual void on_step(const Step& /*step*/) {}
  // When a phase is over, unless a fault has ended the run.
  virtual void on_phase_end(Phase /*phase*/) {}

  virtual ~StepListener() = default;
};

// What is at an address.
struct Place {
  using Decode = std::string (*)(std::uint64_t bits);

  std::string object;   // "node#3(33)": the third node, whose key is 33
  std::string field{};  // "next", "bin 5"; empty at an address with no name
  Decode decode = nullptr;
  bool field_says_all = false;  // there is only one such object
};

}  // namespace chmlab::explorer
