// The schedules that an exhaustive search has yet to run, cheapest first. A preemption costs one,
// and so does a stale load.
//
// Each is an earlier one with one more deviation, after its last. A preemption is tried only
// before a step on a contended cell, or at the start of a call: anywhere else it gives an
// execution that differs only in the order of independent steps (Musuvathi and Qadeer, "Iterative
// context bounding"). Which cells are contended is learnt on the way, so the other preemptions are
// parked with their cell, and join the queue if it ever is.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "explorer/search/subject.hpp"

namespace chmlab::explorer {

class Frontier {
 public:
  // Without `reduce`, every cell counts as contended.
  Frontier(Subject& subject, const SearchSettings& settings, bool reduce);

  // The cost of the next schedule; nothing if all have run.
  [[nodiscard]] std::optional<int> next_level() const;
  // Runs the next schedule, and adds those that branch from it.
  const Run& run_next();

  // The fewest preemptions of any schedule that has not run: its turn has not come, there was no
  // room for it, or the subject did not behave as it had before.
  [[nodiscard]] std::optional<int> fewest_preemptions_left() const;
  // Whether a run has differed from its parent before the choice that was to tell them apart.
  [[nodiscard]] bool diverged() const { return diverged_; }

 private:
  class Branching;

  static constexpr std::uint32_t kRoot = UINT32_MAX;

  struct Branch {
    std::uint32_t parent = kRoot;  // in ancestors_
    std::uint32_t step = 0;
    std::uint32_t digest = 0;  // of all that the parent had done by then
    std::int16_t thread = 0;
    std::uint8_t preemptions = 0;
    std::uint8_t failures = 0;
    std::uint8_t stale_loads = 0;
  };

  void add(const Branch& branch, CellId cell);
  void release_parked(const std::vector<CellId>& contended);
  void make_ready(const Branch& branch);
  void note_gap(int level);
  void spell_out(Branch branch);

  Subject& subject_;
  const SearchSettings& settings_;
  const bool reduce_;
  std::vector<Branch> ancestors_;
  std::vector<std::deque<Branch>> ready_;    // by cost
  std::vector<std::vector<Branch>> parked_;  // by cell
  std::vector<bool> contended_;              // by cell
  std::size_t cells_released_ = 0;
  std::size_t branches_ = 0;
  std::optional<int> gaps_;
  bool diverged_ = false;
  Schedule schedule_;
};

}  // namespace chmlab::explorer
