// Small changes to one function, each a slip that a student could make.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace chmlab::labs {

struct Mutation {
  std::string_view place;  // in the function's body
  std::string change;  // "negate `head() != node`". No two are alike, and none has a line number
  std::string body;    // the whole of it, changed
};

// Drops a statement, negates or drops a condition, swaps two neighbouring statements, weakens a
// memory order, or moves a bound by one. Some may not compile. P::event calls are left alone, as a
// student need write none.
std::vector<Mutation> mutations_of(std::string_view body);

}  // namespace chmlab::labs
