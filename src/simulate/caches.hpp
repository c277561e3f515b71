// Which cores have a copy of each cache line, and how long the others must wait for one.
//
// Any number of cores may hold a line to read it, and a writer must hold it alone. A line that
// leaves a sole holder, or goes to a writer, makes one move at a time, first come first served:
// that queue is what makes a contended word slow. Caches never fill up.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace chmlab::simulator {

// Whole numbers, so that every compiler gives the same result.
using Picoseconds = std::int64_t;
using LineId = std::size_t;

inline constexpr unsigned kMostCores = 64;

class Caches {
 public:
  Caches(unsigned cores, Picoseconds move)
      : all_cores_(~std::uint64_t{0} >> (kMostCores - cores)), move_(move) {}

  // For the lines that are there before the run: every core starts with a copy.
  void share(LineId id) { line(id).holders = all_cores_; }

  // The time at which the core has the line, if it asks at `now`.
  Picoseconds fetch(int core, LineId id, bool to_write, Picoseconds now) {
    const std::uint64_t self = std::uint64_t{1} << core;
    Line& wanted = line(id);
    if (wanted.holders == 0) wanted.holders = self;  // fresh memory is its first user's
    if (to_write ? wanted.holders == self : (wanted.holders & self) != 0) return now;
    Visit& visit = visits_[core];
    if (visit.line == id && now < visit.until && (visit.may_write || !to_write)) return now;

    const Picoseconds arrival = std::max(now, wanted.moving_until) + move_;
    if (to_write || std::has_single_bit(wanted.holders)) wanted.moving_until = arrival;
    wanted.holders = to_write ? self : wanted.holders | self;
    visit = {id, arrival + move_ / 2, to_write};
    ++moves_;
    return arrival;
  }

  [[nodiscard]] std::uint64_t moves() const { return moves_; }

 private:
  struct Line {
    std::uint64_t holders = 0;  // once the moves in the queue are over
    Picoseconds moving_until = 0;
  };

  // A core can use the line it has just fetched until the next request for it comes in, half way
  // through the next move. Otherwise two accesses in a row would each go to the back of the queue.
  struct Visit {
    LineId line = 0;
    Picoseconds until = 0;
    bool may_write = false;
  };

  Line& line(LineId id) {
    if (id >= lines_.size()) lines_.resize(2 * id + 1);
    return lines_[id];
  }

  const std::uint64_t all_cores_;
  const Picoseconds move_;
  std::vector<Line> lines_;
  std::array<Visit, kMostCores> visits_{};
  std::uint64_t moves_ = 0;
};

}  // namespace chmlab::simulator
