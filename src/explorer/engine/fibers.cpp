#include "explorer/engine/fibers.hpp"

#include <cxxabi.h>

#include <boost/context/detail/fcontext.hpp>
#include <cstdlib>
#include <cstring>

// The Itanium ABI has this function, and libc++abi exports it, but its header leaves it out.
#ifndef __GLIBCXX__
namespace __cxxabiv1 {                             // NOLINT(bugprone-reserved-identifier)
struct __cxa_eh_globals;                           // NOLINT(bugprone-reserved-identifier)
extern "C" __cxa_eh_globals* __cxa_get_globals();  // NOLINT(bugprone-reserved-identifier)
}  // namespace __cxxabiv1
#endif

namespace chmlab::explorer {
namespace {

namespace context = boost::context::detail;

constexpr std::size_t kStackBytes = std::size_t{512} << 10U;
constexpr std::size_t kGuardBytes = std::size_t{64} << 10U;  // whole pages on every system

thread_local Fibers* running_fibers = nullptr;

}  // namespace

Fibers::Fibers(int count, Body body, void* owner)
    : body_(body),
      owner_(owner),
      stacks_((count + 1) * kStackBytes),
      contexts_(count + 1),
      current_(count) {
  for (int fiber = 0; fiber < count; ++fiber) {
    mprotect(stacks_.begin() + fiber * kStackBytes, kGuardBytes, PROT_NONE);
  }
  stack_t signal_stack{};
  signal_stack.ss_sp = stacks_.begin() + count * kStackBytes;
  signal_stack.ss_size = kStackBytes;
  sigaltstack(&signal_stack, &old_signal_stack_);

  struct sigaction action {};
  action.sa_sigaction = on_signal;
  // The handler does not return, so it must not leave the signal blocked.
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
  for (std::size_t i = 0; i < kSignals.size(); ++i) {
    sigaction(kSignals[i], &action, &old_actions_[i]);
  }
}

Fibers::~Fibers() {
  for (std::size_t i = 0; i < kSignals.size(); ++i) {
    sigaction(kSignals[i], &old_actions_[i], nullptr);
  }
  sigaltstack(&old_signal_stack_, nullptr);
}

Fibers::Crash Fibers::run(int first) {
  for (Context& fiber : contexts_) fiber = {};
  crash_ = {};
  exceptions_ = __cxxabiv1::__cxa_get_globals();
  running_fibers = this;
  switch_to(first);
  running_fibers = nullptr;
  return crash_;
}

void Fibers::switch_to(int fiber) {
  Context& next = contexts_[fiber];
  if (next.suspended == nullptr) {
    const auto start = [](context::transfer_t from) {
      Fibers& self = *static_cast<Fibers*>(from.data);
      self.contexts_[self.previous_].suspended = from.fctx;
      self.body_(self.owner_, self.current_);
    };
    next.suspended = context::make_fcontext(stacks_.begin() + (fiber + 1) * kStackBytes,
                                            kStackBytes - kGuardBytes, start);
  }
  std::memcpy(static_cast<void*>(&contexts_[current_].exceptions), exceptions_,
              sizeof(ExceptionState));
  std::memcpy(exceptions_, &next.exceptions, sizeof(ExceptionState));

  previous_ = current_;
  current_ = fiber;
  const context::transfer_t from = context::jump_fcontext(next.suspended, this);
  contexts_[previous_].suspended = from.fctx;
}

void Fibers::leave() {
  switch_to(host());
  std::abort();  // Nothing switches back.
}

bool Fibers::is_stack_guard(const void* address) const {
  const auto offset =
      reinterpret_cast<std::uintptr_t>(address) - reinterpret_cast<std::uintptr_t>(stacks_.begin());
  return offset < stacks_.size() && offset % kStackBytes < kGuardBytes;
}

void Fibers::on_signal(int signal, siginfo_t* info, void* /*context*/) {
  if (running_fibers ==
      nullptr) {  // It is not the explored code's fault, so let it end the program.
    if (signal == kInterrupt) return;
    std::signal(signal, SIG_DFL);
    std::raise(signal);
    return;
  }
  running_fibers->crash_ = {signal, info->si_addr};
  running_fibers->leave();
}

}  // namespace chmlab::explorer
