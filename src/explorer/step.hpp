// One thing that an explored thread does: what listeners see.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <typeinfo>

#include "chm/detail/platform/events.hpp"
#include "scenario/format/call.hpp"

namespace chmlab::explorer {

enum class StepKind : std::uint8_t {
  // Atomics
  load,
  store,
  exchange,
  compare_exchange,
  fetch_add,  // fetch_sub too, with the amount negated
  fetch_or,
  fetch_and,
  // Plain fields, keys and boxed values
  read,
  write,
  // The rest of the policy
  wait,
  wake,
  pause,
  yield,
  light_fence,
  heavy_fence,
  allocate,
  free,
  event,
  // Calls
  begin_call,
  end_call,
};

constexpr bool is_atomic(StepKind kind) { return kind <= StepKind::fetch_and; }
constexpr bool is_access(StepKind kind) { return kind <= StepKind::write; }

// How to read a step's bits.
enum class Shape : std::uint8_t { unsigned_number, signed_number, pointer, boolean, key };

enum class Phase : std::uint8_t {
  setup,       // the constructor and the scenario's `setup`
  threads,     // the only phase with more than one thread
  after,       // the scenario's `after`
  inspection,  // the explorer's own last calls, and the destructor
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
  std::uint32_t built_at = 0;
  std::uint32_t first_cell = 0;
  bool seen_by_others = false;

  [[nodiscard]] bool live() const { return freed_by < 0; }
};

// Where an atomic was used, for a build that has no debug information.
struct Site {
  const char* file = nullptr;
  const char* function = nullptr;
  int line = 0;
};

// The pointers are valid only while a listener has the step.
struct Step {
  StepKind kind = StepKind::load;
  Phase phase = Phase::setup;
  Shape shape = Shape::unsigned_number;
  std::uint8_t size = 0;
  std::memory_order order = std::memory_order_relaxed;
  // A compare_exchange stored, a wait went to sleep, a wake found a sleeper, or an allocation
  // gave memory.
  bool succeeded = true;
  chm::detail::Event event{};
  int thread = 0;
  int woken = -1;  // by a wake

  const void* address = nullptr;  // or an event's subject
  const Block* block = nullptr;   // null outside the explorer's heap
  // The bits before and after an access; an event's two numbers.
  std::uint64_t old_value = 0;
  std::uint64_t new_value = 0;
  std::uint64_t expected = 0;  // by a compare_exchange or a wait
  const Site* site = nullptr;
  const std::type_info* type = nullptr;  // of an allocation, even one that fails

  const Call* call = nullptr;        // null in the constructor and the destructor
  const Outcome* outcome = nullptr;  // of an end_call

  // True even if the value stays the same.
  [[nodiscard]] bool writes() const {
    return is_access(kind) && kind != StepKind::load && kind != StepKind::read && succeeded;
  }
};

}  // namespace chmlab::explorer
