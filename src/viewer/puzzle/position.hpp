// Tells when two schedules have led to the same state.
//
// A thread is deterministic, so its stack follows from what it has read. Two executions are in one
// state if each thread has read the same writes, each cell has the same last writer, and calls and
// allocations came in the same order. They then also agree on what happens before what, on every
// object's name, and on the verdict that any way of going on will get.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "explorer/digest.hpp"
#include "scenario/machine.hpp"

namespace chmlab::viewer {

class Position {
 public:
  void reset(const explorer::Machine& machine);
  void take(const explorer::Step& step);

  // The state, at the moment between two moves. Call it once at each.
  std::uint64_t state(const explorer::Choice& choice);
  // Names the stretch that a thread is in, during which it has changed nothing.
  [[nodiscard]] std::uint64_t stretch(int thread) const { return threads_[thread].stretch; }
  // Equal for two moves that read alike, as of the steps since the last call.
  std::uint64_t end_move();

 private:
  struct Thread {
    explorer::Digest values;   // all that it has done and seen
    explorer::Digest writers;  // whose writes it saw
    explorer::Digest results;  // of its calls
    std::uint64_t stretch = 0;
    bool in_call = false;
  };
  struct Cell {
    std::uint64_t execution = 0;
    std::uint64_t last_write = 0;
  };

  void access(const explorer::Step& step, Thread& thread);

  const explorer::Machine* machine_ = nullptr;
  bool orders_matter_ = true;
  std::vector<Thread> threads_;
  std::unordered_map<const void*, Cell> cells_;  // kept between executions, to save allocating
  std::uint64_t execution_ = 0;
  std::uint64_t memory_ = 0;  // the sum of every cell's last_write
  explorer::Digest calls_;
  explorer::Digest allocations_;
  explorer::Digest turns_;  // who has moved while some thread has been giving way
  explorer::Digest move_;
};

}  // namespace chmlab::viewer
