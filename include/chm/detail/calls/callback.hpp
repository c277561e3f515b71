// Each thread keeps a stack of the maps under whose locks it is running the user's code. So a map
// can refuse a call that would wait for its own caller, without a word of owner in every lock.
#pragma once

#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

struct CallbackFrame {
  const void* map;
  const CallbackFrame* outer;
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
  ~CallbackScope() { self_.innermost_callback = frame_.outer; }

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

}  // namespace chm::detail
