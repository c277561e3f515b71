#include "support/calls.hpp"

#include <array>
#include <utility>

#include "support/probe.hpp"

namespace chmtest {
namespace {

constexpr std::array<const char*, kOpCount> kOpNames{"get",
                                                     "contains_key",
                                                     "visit",
                                                     "get_or_default",
                                                     "get_many",
                                                     "put",
                                                     "put_if_absent",
                                                     "replace",
                                                     "replace_expected",
                                                     "remove",
                                                     "remove_expected",
                                                     "insert",
                                                     "try_emplace",
                                                     "try_emplace_and_visit",
                                                     "put_all",
                                                     "insert_or_assign",
                                                     "erase",
                                                     "compute_if_absent",
                                                     "compute_if_present",
                                                     "compute_if_present_out",
                                                     "compute",
                                                     "compute_out",
                                                     "merge"};

Maybe flag(bool value) { return value ? 1 : 0; }

// A callback's result, passed through the point at which a test can make the callback throw.
template <class T>
T from_callback(T result) {
  reach(Site::callback);
  return result;
}

Maybe visited(const AnyMap& map, Id key) {
  Maybe seen;
  const bool found = map.visit(key, [&](Id value) { seen = from_callback(value); });
  return found == seen.has_value() ? seen : Maybe(-1);
}

Maybe one_of_many(const AnyMap& map, Id key) {
  std::vector<Maybe> out(1);
  const std::size_t found = map.get_many({key}, out);
  return found == (out[0] ? 1U : 0U) ? out[0] : Maybe(-1);
}

// The value that was there, if the key is not new. Its function cannot throw, as it runs after the
// write.
Maybe emplaced_and_visited(AnyMap& map, Id key, Id value) {
  Maybe seen;
  const bool is_new = map.try_emplace_and_visit(
      key, [&](Id there) { seen = there; }, value);
  if (!seen || (is_new && seen != value)) return -1;
  return is_new ? Maybe() : seen;
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const Call& call) {
  return out << kOpNames.at(static_cast<std::size_t>(call.op)) << "(key " << call.key << ", value "
             << call.value << ", expected " << call.expected << ")";
}

std::vector<Op> all_ops() {
  std::vector<Op> ops;
  ops.reserve(kOpCount);
  for (int op = 0; op < kOpCount; ++op) ops.push_back(static_cast<Op>(op));
  return ops;
}

std::vector<Op> writing_ops() {
  std::vector<Op> ops = all_ops();
  std::erase_if(ops, [](Op op) { return op < Op::put; });
  return ops;
}

Maybe perform(const Call& call, AnyMap& map) {
  const Id key = call.key;
  const Id value = call.value;
  switch (call.op) {
    case Op::get:
      return map.get(key);
    case Op::contains_key:
      return flag(map.contains_key(key));
    case Op::visit:
      return visited(map, key);
    case Op::get_or_default:
      return map.get_or_default(key, value);
    case Op::get_many:
      return one_of_many(map, key);
    case Op::try_emplace:
      return flag(map.try_emplace(key, value));
    case Op::try_emplace_and_visit:
      return emplaced_and_visited(map, key, value);
    case Op::put_all:
      map.put_all({{key, value}});
      return std::nullopt;
    case Op::put:
      return map.put(key, value);
    case Op::put_if_absent:
      return map.put_if_absent(key, value);
    case Op::replace:
      return map.replace(key, value);
    case Op::replace_expected:
      return flag(map.replace(key, call.expected, value));
    case Op::remove:
      return map.remove(key);
    case Op::remove_expected:
      return flag(map.remove(key, call.expected));
    case Op::insert:
      return flag(map.insert(key, value));
    case Op::insert_or_assign:
      return flag(map.insert_or_assign(key, value));
    case Op::erase:
      return flag(map.erase(key));
    case Op::compute_if_absent:
      return map.compute_if_absent(key, [&](Id) { return from_callback(value); });
    case Op::compute_if_present:
      return map.compute_if_present(key, [&](Id, Id old) { return from_callback(old + value); });
    case Op::compute_if_present_out:
      return map.compute_if_present(key, [](Id, Id) { return from_callback(Maybe()); });
    case Op::compute:
      return map.compute(key,
                         [&](Id, Maybe old) { return from_callback(old.value_or(0) + value); });
    case Op::compute_out:
      return map.compute(key, [](Id, Maybe) { return from_callback(Maybe()); });
    case Op::merge:
      return map.merge(key, value, [](Id old, Id more) { return from_callback(old + more); });
  }
  return std::nullopt;
}

Maybe specified(const Call& call, Maybe& entry) {
  const Maybe old = entry;
  const bool matches = old == call.expected;
  switch (call.op) {
    case Op::get:
    case Op::visit:
    case Op::get_many:
      return old;
    case Op::get_or_default:
      return old.value_or(call.value);
    case Op::put_all:
      entry = call.value;
      return std::nullopt;
    case Op::contains_key:
      return flag(old.has_value());
    case Op::put:
      return std::exchange(entry, call.value);
    case Op::put_if_absent:
    case Op::try_emplace_and_visit:
      return std::exchange(entry, old.value_or(call.value));
    case Op::replace:
      return old ? std::exchange(entry, call.value) : old;
    case Op::replace_expected:
      if (matches) entry = call.value;
      return flag(matches);
    case Op::remove:
      return std::exchange(entry, std::nullopt);
    case Op::remove_expected:
      if (matches) entry.reset();
      return flag(matches);
    case Op::insert:
    case Op::try_emplace:
      return flag(!std::exchange(entry, old.value_or(call.value)));
    case Op::insert_or_assign:
      return flag(!std::exchange(entry, call.value));
    case Op::erase:
      return flag(std::exchange(entry, std::nullopt).has_value());
    case Op::compute_if_absent:
      return entry = old.value_or(call.value);
    case Op::compute_if_present:
      return old ? entry = *old + call.value : old;
    case Op::compute_if_present_out:
    case Op::compute_out:
      return entry = std::nullopt;
    case Op::compute:
    case Op::merge:
      return entry = old.value_or(0) + call.value;
  }
  return std::nullopt;
}

}  // namespace chmtest
