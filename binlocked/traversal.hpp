// Java: Traverser. Walking every bin while the table may be doubling, perhaps more than once.
//
// The keys of bin i are in that bin or, once it is forwarded, in bins i and i + n of the next
// table, and never anywhere else. So a walk that goes into both halves, and then comes back to
// the table it left, meets each key's bin exactly once. Java keeps a stack of the tables to come
// back to; here that is the call stack.
#pragma once

#include <chm/detail/platform/events.hpp>
#include <cstddef>
#include <cstdint>

#include "nodes.hpp"
#include "table.hpp"

namespace chm::detail::binlocked {

// What a visitor says of a bin.
enum class Walk : std::uint8_t { next_bin, same_bin_again, stop };

template <class P, class Visit>
Walk traverse_bin(Table<P>* table, std::size_t index, Visit& visit) {
  const Bin<P> bin = table->bin_at(index);
  while (Node<P>* head = bin.head()) {
    if (head->is_forwarding()) {
      Table<P>* next = forwarded_to(head);
      P::event(Event::traversal_forwarded, next);
      if (traverse_bin(next, index, visit) == Walk::stop) return Walk::stop;
      return traverse_bin(next, index + table->length(), visit);
    }
    if (const Walk said = visit(bin, head); said != Walk::same_bin_again) return said;
  }
  return Walk::next_bin;
}

// Calls visit(bin, head) for each bin that is neither empty nor forwarded. Returns whether the
// visitor stopped the walk.
template <class P, class Visit>
bool traverse(Table<P>* table, Visit visit) {
  for (std::size_t index = 0; table != nullptr && index < table->length(); ++index) {
    prefetch_heads_ahead(table, index);
    if (traverse_bin(table, index, visit) == Walk::stop) return true;
  }
  return false;
}

}  // namespace chm::detail::binlocked
