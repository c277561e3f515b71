// A limit on how often a thread may do something. Rules are how a lab grades a mechanism: they
// look at what the code does to shared memory, so they hold however the code is written.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace chmlab::labs {

// One step can be several of these.
enum class Deed : std::uint8_t {
  read,
  write,
  change,  // a write of another value
  access,
  failed_cas,
  unordered,        // an access that races with another thread's, though both may be atomic
  without_acquire,  // an atomic access that reads, with a weaker order
  without_release,  // likewise, one that writes
  allocate,
  failed_allocation,
  free,
  free_past_reader,  // though the last announcement that the thread read was a live one
  lock,
  sleep,
  wake,
  yield,
  spin,  // a yield, or a loop that only another thread can end
  wait,  // a sleep or a spin
  light_fence,
  heavy_fence,
  finish_call,
  fail_call,
  event,  // of the library's; its name is its place
};

inline constexpr std::array<std::string_view, 23> kDeedNames{"read",
                                                             "write",
                                                             "change",
                                                             "access",
                                                             "failed-cas",
                                                             "unordered",
                                                             "without-acquire",
                                                             "without-release",
                                                             "allocate",
                                                             "failed-allocation",
                                                             "free",
                                                             "free-past-reader",
                                                             "lock",
                                                             "sleep",
                                                             "wake",
                                                             "yield",
                                                             "spin",
                                                             "wait",
                                                             "light-fence",
                                                             "heavy-fence",
                                                             "return",
                                                             "throw",
                                                             "event"};

// A deed at some places: "node", "node.next" or "*.lock".
struct Pattern {
  Deed deed = Deed::read;
  std::vector<std::string> on;  // anywhere, if empty
  std::vector<std::string> except;
};

struct Rule {
  // Which steps count
  Pattern counts;
  std::string thread;                 // any, if empty
  std::optional<bool> locked;         // whether the thread holds one of the map's locks
  std::optional<bool> guarded;        // whether it has an epoch announced
  std::string asleep;                 // only while this thread sleeps, if it is given
  std::optional<std::int64_t> value;  // that a call returns

  // Which schedules count
  std::optional<Pattern> when;    // those in which the thread does this
  std::optional<Pattern> before;  // the same, and only up to that step
  std::optional<Pattern> after;   // the same, and only from the next step on
  bool in_every_schedule = true;

  std::int64_t at_least = 0;
  std::int64_t at_most = INT64_MAX;
  std::string why;
  std::string invariant;  // as a Trial's
};

}  // namespace chmlab::labs
