// Each thread keeps a list of the maps under whose locks it is running the user's code. So a map
// can refuse a call that would wait for its own caller, without a word of owner in every lock.
#pragma once

#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

struct CallbackFrame {
  const void* map;
  CallbackFrame* outer;
};

template <class Thread>
class CallbackScope {
 public:
  CallbackScope(Thread& self, const void* map) noexcept
      : self_(self), frame_{map, self.innermost_callback} {
    self_.innermost_callback = &frame_;
  }
  CallbackScope(const CallbackScope&) = delete;
  CallbackScope& operator=(const CallbackScope&) = delete;

  // Usually it is the innermost, but fibers and entries() may end their scopes in any order.
  ~CallbackScope() {
    CallbackFrame** link = &self_.innermost_callback;
    while (*link != &frame_) link = &(*link)->outer;
    *link = frame_.outer;
  }

 private:
  Thread& self_;
  CallbackFrame frame_;
};

template <class Thread>
CHM_HOT bool in_callback_of(const Thread& self, const void* map) noexcept {
  for (auto* frame = self.innermost_callback; frame != nullptr; frame = frame->outer) [[unlikely]] {
      if (frame->map == map) return true;
    }
  return false;
}

// Of any map. While it may, no key or value is destroyed, as its destructor could want that lock.
template <class Thread>
CHM_HOT bool may_hold_a_lock(const Thread& self) noexcept {
  return self.locking_calls != 0 || self.innermost_callback != nullptr;
}

}  // namespace chm::detail
