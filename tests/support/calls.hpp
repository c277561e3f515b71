// The calls on one key as data, and what each must do. The property tests, the fault injector and
// the linearizability checker all judge a map by this one specification.
#pragma once

#include <ostream>
#include <vector>

#include "support/any_map.hpp"

namespace chmtest {

enum class Op {
  get,
  contains_key,
  visit,
  get_or_default,  // `value` is the default
  get_many,        // of the one key
  put,
  put_if_absent,
  replace,
  replace_expected,
  remove,
  remove_expected,
  insert,
  try_emplace,
  try_emplace_and_visit,
  put_all,  // of the one pair
  insert_or_assign,
  erase,
  compute_if_absent,
  compute_if_present,      // adds `value`
  compute_if_present_out,  // returns nothing, which removes
  compute,                 // adds `value`, to 0 if absent
  compute_out,             // returns nothing
  merge,                   // adds `value`
};
inline constexpr int kOpCount = static_cast<int>(Op::merge) + 1;

struct Call {
  Op op = Op::get;
  Id key = 0;
  Id value = 0;
  Id expected = 0;
};
std::ostream& operator<<(std::ostream& out, const Call& call);

std::vector<Op> all_ops();
std::vector<Op> writing_ops();

// Makes the call. A bool comes back as 0 or 1.
Maybe perform(const Call& call, AnyMap& map);

// The specification: what the call returns, and does to the `entry` under its key.
Maybe specified(const Call& call, Maybe& entry);

// The same, on a whole standard map.
template <class StandardMap>
Maybe specified_on(const Call& call, StandardMap& model) {
  const auto found = model.find(call.key);
  Maybe entry = found == model.end() ? Maybe() : Maybe(found->second);
  const Maybe result = specified(call, entry);
  if (entry) {
    model[call.key] = *entry;
  } else {
    model.erase(call.key);
  }
  return result;
}

}  // namespace chmtest
