// What the maps keep for each thread. The policy owns these records and hands them out.
#pragma once

#include <cstdint>

namespace chm::detail {

struct CallbackFrame;
struct ErrandTicket;

// Announced by a thread that is in no map. Real epochs start above it.
inline constexpr std::uint64_t kNotReading = 0;
inline constexpr std::uint64_t kFirstEpoch = 1;

// A record is never freed: when its thread ends, the next new thread takes it over.
template <template <class> class Atomic>
struct ThreadState {
  // 2^32 divided by the golden ratio: its multiples are spread evenly, and none is zero.
  static constexpr std::uint32_t kProbeStep = 0x9e3779b9;

  explicit ThreadState(std::uint32_t record_index)
      : index(record_index), probe((record_index + 1) * kProbeStep) {}

  // The epoch in which the thread's current call began. Other threads read it, to learn what
  // they may free. The rest is private to the thread.
  Atomic<std::uint64_t> announced{kNotReading};

  std::uint32_t inner_guards = 0;   // ReadGuards beyond the first
  std::uint32_t locking_calls = 0;  // see LocksHeld
  CallbackFrame* innermost_callback = nullptr;
  ErrandTicket* errands = nullptr;
  const std::uint32_t index;  // counts records from 0
  std::uint32_t probe;        // Java: ThreadLocalRandom's probe; it picks a counter cell
  std::uint32_t writes_since_retry = 0;
  std::uint64_t sealing_paid_off_at = 0;  // see Bags::seal
};

}  // namespace chm::detail
