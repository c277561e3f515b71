// One writing call, as a map sees it. put, remove, merge and the rest differ only in what they do
// with a key that is present and with one that is absent. So each map has a single write path: it
// finds the key's place, locks it, and asks the Update.
#pragma once

#include <chm/detail/memory/values.hpp>
#include <cstdint>

namespace chm::detail {

enum class IfAbsent : std::uint8_t {
  skip,    // remove, replace: there is nothing to do, and no table need exist
  insert,  // put, merge: the value is at hand, so a node can be built with no lock
  ask,     // compute: the user's function decides, and it must run under the lock
};

enum class IfPresent : std::uint8_t {
  keep,  // put_if_absent: the call only reads
  ask,
};

enum class Action : std::uint8_t { keep, assign, remove };

template <IfAbsent kAbsent, IfPresent kPresent, class KeyArg, class Value, class Found,
          class Missing>
struct Update {
  static constexpr IfAbsent if_absent = kAbsent;
  static constexpr IfPresent if_present = kPresent;

  KeyArg key;
  Value& value;  // a NewValue: what to store, on Action::assign or an insert

  // Action found(const K& key, Word current): called at most once.
  Found found;
  // bool missing(): whether to insert. With IfAbsent::insert it says yes, and may be asked again
  // if the map has to retry.
  Missing missing;
};

}  // namespace chm::detail
