// Java: Traverser. Walking every bin while the table may be doubling, perhaps more than once.
//
// The keys of bin i are in that bin or, once it is forwarded, in bins i and i + n of the next
// table, and never anywhere else. So a walk that goes into both halves, and then comes back to
// the table it left, meets each key's bin exactly once. Java keeps a stack of the tables to come
// back to; here that is the call stack.
#pragma once

#include <chm/detail/calls/entries.hpp>
#include <chm/detail/platform/events.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "nodes.hpp"
#include "table.hpp"
#include "tree_bin.hpp"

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

// The start of a bin's `next` list. An empty or reserved bin has none.
template <class K, class V, class Eq, class P>
CHM_HOT Entry<P, K, V>* list_in(Node<P>* head) noexcept {
  if (head == nullptr) return nullptr;
  if (head->is_entry()) return static_cast<Entry<P, K, V>*>(head);
  return head->is_tree_bin() ? static_cast<TreeBin<P, K, V, Eq>*>(head)->first() : nullptr;
}

// The same walk for entries(), which must stop after each list. It cannot stop on the call stack,
// so it notes all the lists that a forwarded bin leads to, and then hands them out.
template <class P, class K, class V, class Eq>
class Chains {
  using List = const Entry<P, K, V>*;

 public:
  Chains() = default;
  Chains(Table<P>* table, Share share) noexcept
      : table_(table), length_(table == nullptr ? 0 : table->length()), share_(share) {}

  CHM_HOT List next() {
    while (noted_.empty()) {
      const std::size_t index = index_ + share_.bins_to_skip_up(index_, length_);
      if (index >= length_) return nullptr;
      index_ = index + 1;
      prefetch_heads_ahead(table_, index);
      Node<P>* head = table_->bin_at(index).head();
      if (head == nullptr) continue;
      if (head->is_entry()) return static_cast<List>(head);
      note_lists_of(index);
    }
    const List list = noted_.back();
    noted_.pop_back();
    return list;
  }

 private:
  CHM_APART void note_lists_of(std::size_t index) {
    auto note = [this](Bin<P> /*bin*/, Node<P>* head) {
      if (const List list = list_in<K, V, Eq>(head)) noted_.push_back(list);
      return Walk::next_bin;
    };
    traverse_bin(table_, index, note);
  }

  Table<P>* table_ = nullptr;
  std::size_t length_ = 0;
  Share share_;
  std::size_t index_ = 0;
  std::vector<List> noted_;
};

}  // namespace chm::detail::binlocked
