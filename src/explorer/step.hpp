// One thing that an explored thread does: what listeners see.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <typeinfo>

#include "explorer/explored.hpp"

namespace chmlab::explorer {

// A program's own account of what a thread is doing. The engine only passes them on.
struct Call;
struct Outcome;

enum class Phase : std::uint8_t {
  setup,       // the main thread alone
  threads,     // the only phase with more than one thread
  after,       // the main thread again
  inspection,  // the same, for checks and clearing up, which traces leave out
};

// One allocation.
struct Block {
  std::byte* address = nullptr;
  std::size_t bytes = 0;
  const std::type_info* type = nullptr;
  std::uint32_t number = 0;  // counts an execution's allocations from 0
  int thread = 0;            // that allocated it
  int freed_by = -1;
  std::int64_t key = -1;  // the key that was constructed in it, if any

  // The race detector's.
  std::int32_t built_at = 0;
  std::uint32_t first_cell = 0;
  bool seen_by_others = false;

  [[nodiscard]] bool live() const { return freed_by < 0; }
};

// The pointers are valid only while a listener has the step.
struct Step {
  StepKind kind = StepKind::load;
  Phase phase = Phase::setup;
  Shape shape = Shape::unsigned_number;
  std::uint8_t size = 0;
  std::memory_order order = std::memory_order_relaxed;
  // A compare_exchange stored, a wait went to sleep, a wake found a sleeper, an allocation gave
  // memory, a lock was free, or a thread to be joined had ended.
  bool succeeded = true;
  // Weak memory. A stale access did not see the latest store; if it wrote, that store still stands.
  bool stale = false;
  bool spurious = false;  // a compare_exchange_weak failed on the value that it expected
  bool wakes_all = false;
  bool unordered = false;  // with an earlier access by another thread, and one of the two writes
  chm::detail::Event event{};
  int thread = 0;
  int woken = -1;  // by a wake; or the thread that is started, is joined or holds the mutex

  const void* address = nullptr;  // or an event's subject
  const Block* block = nullptr;   // null outside the explorer's heap
  // The bits before and after an access; an event's two numbers.
  std::uint64_t old_value = 0;
  std::uint64_t new_value = 0;
  std::uint64_t expected = 0;  // by a compare_exchange or a wait
  const Site* site = nullptr;
  const std::type_info* type = nullptr;  // of an allocation, even one that fails

  const Call* call = nullptr;        // null outside any call
  const Outcome* outcome = nullptr;  // of an end_call

  // What Strategy::pick_outcome chose. Unless that is 0: the store that was seen and the latest
  // one, each as the Run::steps just after it, or 0 if it came before Phase::threads.
  std::uint32_t alternative = 0;
  std::uint32_t saw = 0;
  std::uint32_t missed = 0;
  std::uint64_t missed_value = 0;

  // True even if the value stays the same.
  [[nodiscard]] bool writes() const {
    return is_access(kind) && kind != StepKind::load && kind != StepKind::read && succeeded;
  }
};

}  // namespace chmlab::explorer
