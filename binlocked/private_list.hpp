// A list of clones that is being built, and that no other thread can see yet. Resizing, making a
// tree and giving one up all build theirs in full before they change anything, so a throw on the
// way loses nothing. The caller has reserved room to retire the originals, and after a throw the
// clones take that room.
#pragma once

#include <chm/detail/memory/chain.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/write_guard.hpp>

namespace chm::detail::binlocked {

template <class P, class ListNode>
class PrivateList {
 public:
  // The list may end in nodes that it does not own: a lastRun.
  explicit PrivateList(WriteGuard<P>& guard, ListNode* shared_tail = nullptr) noexcept
      : guard_(guard), head_(shared_tail), shared_tail_(shared_tail) {}
  PrivateList(const PrivateList&) = delete;
  PrivateList& operator=(const PrivateList&) = delete;
  CHM_HOT ~PrivateList() { discard_clones(head_, shared_tail_, guard_); }

  template <class Original>
  CHM_HOT void prepend_clone_of(const Original* original) {
    head_ = clone(original, head_);
  }

  // Only on a list that started empty, and is built by appending alone.
  template <class Original>
  void append_clone_of(const Original* original) {
    ListNode* node = clone(original, nullptr);
    if (tail_ == nullptr) {
      head_ = node;
    } else {
      tail_->set_next(node);
    }
    tail_ = node;
  }

  ListNode* head() const noexcept { return head_; }

  // The caller owns the nodes from here on.
  ListNode* release() noexcept {
    shared_tail_ = head_;
    return head_;
  }

 private:
  // The clone shares the original's value.
  template <class Original>
  CHM_HOT static ListNode* clone(const Original* original, ListNode* next) {
    auto* node = create<P, ListNode>(original->hash, original->key, original->value.load(), next);
    P::event(Event::node_cloned, original);
    return node;
  }

  WriteGuard<P>& guard_;
  ListNode* head_;
  ListNode* shared_tail_;
  ListNode* tail_ = nullptr;
};

}  // namespace chm::detail::binlocked
