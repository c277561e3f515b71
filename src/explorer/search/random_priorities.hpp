// PCT (Burckhardt and others, "A randomized scheduler with probabilistic guarantees of finding
// bugs"). Threads get random priorities, the highest runs, and at a few random points the running
// thread drops to the bottom. Only steps on contended cells count as points.
//
// Some paths need several CASes to fail in a row, which so few points would hardly ever give. So
// in one schedule of four, a thread also drops before about every other CAS.
#pragma once

#include <cstdint>
#include <vector>

#include "explorer/digest.hpp"
#include "explorer/search/subject.hpp"

namespace chmlab::explorer {

class RandomPriorities final : public Strategy {
 public:
  RandomPriorities(const Engine& engine, const SearchSettings& settings, std::uint64_t seed);

  // Draws the next schedule. Where its points lie depends on the length of the last.
  void shuffle();

  int pick(const Choice& choice) override;
  bool allocation_fails(std::uint32_t step) override;
  int pick_outcome(std::uint32_t step, int count) override;

 private:
  // The standard distributions differ between libraries.
  std::uint64_t below(std::uint64_t bound) { return Digest().add(seed_, ++draws_).value() % bound; }
  void draw_points(std::vector<std::uint64_t>& points, std::uint64_t count, std::uint64_t among);

  const Engine& engine_;
  const SearchSettings& settings_;
  std::uint64_t seed_;
  std::uint64_t draws_ = 0;
  std::vector<bool> contended_;
  std::size_t cells_known_ = 0;

  std::vector<int> by_priority_;  // highest first
  std::vector<std::uint64_t> drops_;
  std::vector<std::uint64_t> failures_;
  std::vector<std::uint64_t> stale_loads_;
  bool duel_ = false;
  std::uint64_t points_ = 0;
  std::uint64_t allocations_ = 0;
  std::uint64_t outcomes_ = 0;
};

}  // namespace chmlab::explorer
