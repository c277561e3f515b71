#pragma once

#include <chm/detail/platform/events.hpp>
#include <chm/detail/platform/fail.hpp>

namespace chm::detail {

// Runs work that the map can do without, such as growing. If it throws, for memory or from a
// key's copy, the caller's write stands, and a later one tries again. Returns whether it finished.
template <class P, class Work>
bool try_upkeep(Work work) noexcept {
#if CHM_EXCEPTIONS
  try {
    work();
    return true;
  } catch (...) {
    // Nothing more in here: explored threads are fibers, which must not switch inside a handler.
  }
  P::event(Event::upkeep_failed);
  return false;
#else
  work();
  return true;
#endif
}

}  // namespace chm::detail
