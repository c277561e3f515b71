// Whether a sequential map could have done what was seen.
#pragma once

#include <vector>

#include "scenario/checks/history.hpp"

namespace chmlab::explorer {

// Something that must have been so at one moment during a call.
struct Claim {
  enum class Kind : std::uint8_t {
    as_recorded,  // the call happened, with the recorded outcome
    holds,        // the key had `value`, or was absent if that is empty
    differs,      // the key did not have `value`
    took,         // the key had `value`, and was removed
    erased,       // the key was removed if it was there
    may_take,     // as `took`, or nothing happened
    may_erase,    // the key may have been removed, any number of times
  };

  const Record* record = nullptr;
  Kind kind = Kind::as_recorded;
  std::uint32_t key = 0;
  Held value{};
};

// Whether all the claims can hold, starting from an empty map.
bool can_linearize(std::vector<Claim> claims);

}  // namespace chmlab::explorer
