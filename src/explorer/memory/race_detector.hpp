// Happens-before, by vector clocks that follow the memory orders that the code declares.
//
// Two accesses conflict if they are to one address, one of them writes, and neither happens
// before the other. Between plain accesses that is a data race. Between atomic ones it is allowed,
// but it marks the cell as contended: these are the only places where the order of threads can
// matter, so the only ones where the search needs to switch.
#pragma once

#include <cstdint>
#include <vector>

#include "explorer/memory/clock.hpp"
#include "explorer/run.hpp"

namespace chmlab::explorer {

constexpr bool acquires(std::memory_order order) {
  return order != std::memory_order_relaxed && order != std::memory_order_release;
}

constexpr bool releases(std::memory_order order) {
  return order == std::memory_order_release || order == std::memory_order_acq_rel ||
         order == std::memory_order_seq_cst;
}

class RaceDetector {
 public:
  static constexpr int kNobody = -1;

  struct Cell {
    const void* address = nullptr;
    bool contended = false;
    std::uint64_t execution = 0;  // the rest is valid only in this one

    int writer = kNobody;
    std::int32_t written_at = 0;
    Clock read_at{};
    Clock released{};  // what an acquiring reader learns; weak memory has one for each store
    CellId next_in_block = kNoCell;
    bool listed = false;

    // The scheduler's, to tell a spin loop.
    std::uint64_t era = 0;
    std::uint32_t reads_in_era = 0;
  };

  explicit RaceDetector(int threads);

  void reset();
  CellId cell_for(const void* address);
  Cell& cell(CellId id) { return cells_[id]; }
  [[nodiscard]] const std::vector<CellId>& contended() const { return contended_; }

  // Each of these gives the thread whose earlier access conflicts, or kNobody.
  int access(int thread, bool writes, CellId id, Block* block);
  int free(int thread, const Block& block);

  // For an atomic access. `released` is that of the store which it reads, and becomes that of the
  // store which it makes.
  void synchronise(const Step& step, Clock& released);
  // The two halves of a fence.
  void acquire_fence(int thread);
  void release_fence(int thread);
  // All that one thread has done so far happens before the other's next step.
  void hand_on(int from, int to);
  Clock& now(int thread) { return threads_[thread].now; }

  void constructed(int thread, Block& block) const;
  // Whether the block's construction happens before the thread's next step.
  bool is_published_to(int thread, Block& block) const;

 private:
  struct Thread {
    Clock now{};
    Clock at_last_fence{};     // a relaxed store releases this much
    Clock after_next_fence{};  // what relaxed loads have learnt
  };

  [[nodiscard]] int conflict(int thread, const Cell& cell, bool writes) const;
  void mark_contended(CellId id);
  CellId& slot_for(const void* address);
  CellId add_cell(const void* address);

  std::vector<Thread> threads_;
  std::vector<Cell> cells_;
  std::vector<CellId> slots_;  // open addressing, by address
  std::vector<CellId> contended_;
  std::uint64_t execution_ = 0;
};

}  // namespace chmlab::explorer
