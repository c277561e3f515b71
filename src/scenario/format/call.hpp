// One call on a map, and what came of it.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace chmlab::explorer {

enum class Op : std::uint8_t {
  // On one key
  get,
  contains_key,
  visit,
  put,
  put_if_absent,
  replace,
  replace_expected,
  remove,
  remove_expected,
  insert,
  try_emplace,
  insert_or_assign,
  erase,
  compute_if_absent,
  compute_if_present,
  compute,
  merge,
  // On the whole map
  contains_value,
  for_each,
  entries,
  remove_if,
  size,
  empty,
  clear,
  reserve,
  reclaim,
};

constexpr bool has_key(Op op) { return op <= Op::merge; }
constexpr bool writes_key(Op op) { return op >= Op::put && op <= Op::merge; }

enum class Returns : std::uint8_t { nothing, number, truth, entries };

struct Signature {
  Op op;
  std::string_view name;
  // A letter for each argument: Key, Expected value, Value, Amount (a value or "none"), Number.
  std::string_view arguments;
  Returns returns;
};

// In the order of Op.
const std::vector<Signature>& signatures();
const Signature& signature_of(Op op);

// A call may depend on the contains_key just before it.
enum class When : std::uint8_t { always, if_found, if_not_found };

struct Call {
  Op op = Op::get;
  std::uint32_t key = 0;
  std::int64_t value = 0;
  std::int64_t expected = 0;
  bool removes = false;  // a compute function that gives an empty optional
  When when = When::always;
};

// An entry's value, or nothing if the key is absent.
using Held = std::optional<std::int64_t>;

// What the functions of compute, compute_if_present and merge give: they add.
constexpr Held computed(const Call& call, Held old) {
  if (call.removes) return std::nullopt;
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(old.value_or(0)) +
                                   static_cast<std::uint64_t>(call.value));
}

struct Entry {
  std::uint32_t key = 0;
  std::int64_t value = 0;
};

struct Outcome {
  Held returned;  // false and true are 0 and 1
  bool out_of_memory = false;
  int function_runs = 0;
  Held function_saw;
  std::vector<Entry> seen;  // by for_each, entries and remove_if
};

}  // namespace chmlab::explorer
