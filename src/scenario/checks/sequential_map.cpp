// The specification: what each call on one key does when nothing else is going on.
#include "scenario/checks/history.hpp"

namespace chmlab::explorer {
namespace {

Held truth(bool value) { return value ? 1 : 0; }

// Gives the value that the entry has afterwards.
Held next_value(const Call& call, Held old) {
  switch (call.op) {
    case Op::put:
    case Op::insert_or_assign:
      return call.value;
    case Op::put_if_absent:
    case Op::insert:
    case Op::try_emplace:
    case Op::compute_if_absent:
      return old.value_or(call.value);
    case Op::replace:
      return old ? Held(call.value) : old;
    case Op::replace_expected:
      return old == call.expected ? Held(call.value) : old;
    case Op::remove:
    case Op::erase:
      return std::nullopt;
    case Op::remove_expected:
      return old == call.expected ? Held() : old;
    case Op::compute_if_present:
      return old ? computed(call, old) : old;
    case Op::compute:
    case Op::merge:
      return computed(call, old);
    default:
      return old;
  }
}

Held returned(const Call& call, Held old, Held now) {
  switch (call.op) {
    case Op::contains_key:
    case Op::visit:
    case Op::erase:
      return truth(old.has_value());
    case Op::insert:
    case Op::try_emplace:
    case Op::insert_or_assign:
      return truth(!old);
    case Op::replace_expected:
    case Op::remove_expected:
      return truth(old == call.expected);
    case Op::compute_if_absent:
    case Op::compute_if_present:
    case Op::compute:
    case Op::merge:
      return now;
    default:
      return old;
  }
}

bool runs_function(Op op, bool present) {
  if (op == Op::compute_if_absent) return !present;
  if (op == Op::visit || op == Op::compute_if_present || op == Op::merge) return present;
  return op == Op::compute;
}

}  // namespace

Outcome apply(const Call& call, Held& held) {
  const Held old = held;
  held = next_value(call, old);
  Outcome outcome;
  outcome.returned = returned(call, old, held);
  if (runs_function(call.op, old.has_value())) {
    outcome.function_runs = 1;
    outcome.function_saw = old;
  }
  return outcome;
}

bool found_key(const Call& call, const Outcome& outcome) {
  switch (call.op) {
    case Op::contains_key:
    case Op::visit:
    case Op::erase:
    case Op::replace_expected:
    case Op::remove_expected:
      return outcome.returned == 1;
    case Op::insert:
    case Op::try_emplace:
    case Op::insert_or_assign:
      return outcome.returned == 0;
    case Op::compute_if_absent:
      return outcome.function_runs == 0;
    case Op::compute_if_present:
    case Op::compute:
    case Op::merge:
      return outcome.function_saw.has_value();
    default:
      return outcome.returned.has_value();
  }
}

}  // namespace chmlab::explorer
