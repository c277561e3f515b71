// The stacks that explored threads run on, and the ways from one to another.
//
// A fiber that is left half way is never unwound: its destructors would touch broken objects. So
// this uses Boost.Context's bare switch, not its fiber class.
#pragma once

#include <array>
#include <csignal>
#include <cstddef>
#include <vector>

#include "explorer/engine/mapping.hpp"

namespace chmlab::explorer {

class Fibers {
 public:
  using Body = void (*)(void* owner, int fiber);

  // Sent to the real thread, it ends the running fiber as a crash does. At other times it does
  // nothing.
  static constexpr int kInterrupt = SIGVTALRM;

  struct Crash {
    int signal = 0;
    const void* address = nullptr;
  };

  // A body never returns: it ends by switching away or by leave().
  Fibers(int count, Body body, void* owner);
  Fibers(const Fibers&) = delete;
  Fibers& operator=(const Fibers&) = delete;
  ~Fibers();

  // Starts every fiber afresh, `first` first. Returns when one leaves, or crashes.
  Crash run(int first);
  void switch_to(int fiber);
  [[noreturn]] void leave();

  [[nodiscard]] bool is_stack_guard(const void* address) const;

 private:
  static constexpr std::array kSignals{SIGSEGV, SIGBUS,  SIGFPE,    SIGILL,
                                       SIGTRAP, SIGABRT, kInterrupt};

  // The C++ runtime's note of the exceptions in flight, which it keeps for each real thread.
  struct ExceptionState {
    void* caught = nullptr;
    unsigned uncaught = 0;
  };

  struct Context {
    void* suspended = nullptr;  // null until the fiber starts
    ExceptionState exceptions;
  };

  static void on_signal(int signal, siginfo_t* info, void* context);
  [[nodiscard]] int host() const { return static_cast<int>(contexts_.size()) - 1; }

  Body body_;
  void* owner_;
  Mapping stacks_;  // a stack for each fiber, and then the signal handler's
  std::vector<Context> contexts_;
  int current_;
  int previous_ = 0;
  void* exceptions_ = nullptr;  // the real thread's ExceptionState
  Crash crash_;
  std::array<struct sigaction, kSignals.size()> old_actions_{};
  stack_t old_signal_stack_{};
};

}  // namespace chmlab::explorer
