// Weak memory: RC11 (Lahav and others, "Repairing sequential consistency in C/C++11"), step by
// step.
//
// Each atomic keeps all its stores, in modification order. A thread *knows* a store if writing it,
// or any read of it, happens before the thread's next step. Then:
//  1. Coherence. An access may start from the latest store that the thread knows, or any later one.
//     A load reads that store, and a write goes in just after it.
//  2. Atomicity. Nothing goes in between a read-modify-write and the store that it read.
//  3. No load buffering. Only a store that has been made can be read.
//  4. The one order of seq_cst accesses and fences is that in which they run. Each knows every
//     store that an earlier one used or, if that was a fence, knew. What a fence knows passes on to
//     all that happens after it.
//  5. A heavy fence is a seq_cst fence that also learns what earlier light fences knew. A light one
//     learns what earlier heavy ones knew, and nothing else.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "explorer/memory/race_detector.hpp"

namespace chmlab::explorer {

class StoreHistory {
 public:
  // One thing that an access may do.
  struct Option {
    std::uint32_t store;  // that it starts from
    bool spurious;
  };

  explicit StoreHistory(RaceDetector& clocks) : clocks_(clocks) {}

  void reset();

  // The first starts from the latest store, whose value is `latest_bits`. Lasts until the next
  // call.
  const std::vector<Option>& options(int thread, CellId cell, const Access& access,
                                     std::uint64_t expected, std::uint64_t latest_bits);
  // Fills in the step's old value, and what it saw and missed.
  void start(Step& step, CellId cell, Option option);
  // Once the step's order and new value are known. `number` is what Step::saw will call it.
  void finish(const Step& step, CellId cell, Option option, std::uint32_t number);

  // For the kernel's look at a word that a thread asks to sleep on.
  void see_latest(int thread, CellId cell);
  // The thread is spinning, so the stores that it has seen stale are now behind it.
  void catch_up(int thread);

  // After the thread has acquired what the fence acquires, and before it releases.
  void seq_cst_fence(int thread);
  void heavy_fence(int thread);
  void light_fence(int thread);

 private:
  static constexpr std::uint32_t kNone = 0;
  static constexpr std::int32_t kNever = INT32_MAX;

  struct Store {
    std::uint64_t bits = 0;
    std::uint32_t older = kNone;
    std::uint32_t newer = kNone;
    std::uint32_t number = 0;
    bool read_older = false;  // a read-modify-write
    std::array<std::uint8_t, kMaxCheckedThreads> stale_reads{};
    Clock released{};
    // When each thread first used it; and at kLastFence, the first fence after a seq_cst use.
    Clock used_at{};
  };

  struct Location {
    std::uint32_t latest = kNone;
    std::array<std::uint32_t, kMaxCheckedThreads> last_release{};  // in releases_
  };

  Location& location_of(CellId cell, std::uint64_t first_bits);
  std::uint32_t add_store(std::uint64_t bits);
  std::uint32_t insert_after(std::uint32_t older, Location& location, std::uint64_t bits);
  void note_use(Store& store, int thread, std::memory_order order);
  void carry_on_own_release(const Step& step, Location& location, Store& store);
  [[nodiscard]] Clock knowledge(int thread, std::memory_order order) const;
  [[nodiscard]] bool adds_nothing(const Store& store, const Clock& known) const;
  static bool is_known(const Store& store, const Clock& known);

  RaceDetector& clocks_;
  std::vector<Store> stores_;
  std::vector<Location> locations_;  // by cell
  std::vector<CellId> cells_used_;
  std::vector<Clock> releases_;
  std::vector<Clock> fences_;  // what each seq_cst fence and those before it knew
  Clock light_fences_{};
  std::int32_t last_heavy_fence_ = 0;
  int spurious_failures_ = 0;
  std::array<std::vector<std::uint32_t>, kMaxCheckedThreads> seen_stale_;
  std::vector<Option> options_;
};

}  // namespace chmlab::explorer
