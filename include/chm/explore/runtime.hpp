// What explored code asks of the engine. It is an interface, so that such code refers to no symbol
// of the engine and can be a shared library of its own.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string_view>
#include <typeinfo>

#include <chm/detail/platform/platform.hpp>

namespace chm::detail::explored {

// A kind's number is part of every replay string, so new ones go at the end.
enum class StepKind : std::uint8_t {
  // Atomics
  load,
  store,
  exchange,
  compare_exchange,
  fetch_add,  // fetch_sub too, with the amount negated
  fetch_or,
  fetch_and,
  // Plain fields and variables
  read,
  write,
  // The rest of the policy
  wait,
  wake,
  pause,
  yield,
  light_fence,
  heavy_fence,
  allocate,
  free,  // or the end of a variable
  event,
  // Calls
  begin_call,
  end_call,
  // Only <chm/explore.hpp> has these
  fetch_xor,
  fence,
  lock,
  try_lock,
  unlock,
  spawn,
  join,
  exit,
};

constexpr bool is_atomic(StepKind kind) {
  return kind <= StepKind::fetch_and || kind == StepKind::fetch_xor;
}
constexpr bool is_access(StepKind kind) { return kind <= StepKind::write || is_atomic(kind); }

// How to read a step's bits.
enum class Shape : std::uint8_t {
  unsigned_number,
  signed_number,
  pointer,
  boolean,
  key,     // its first four bytes number it
  opaque,  // they only stand in for a value
};

// A place in the source, known even to a build that has no debug information.
struct Site {
  const char* file = nullptr;
  const char* function = nullptr;
  int line = 0;
};

// As a default argument, it is the caller's place.
constexpr Site here(const char* file = __builtin_FILE(),
                    const char* function = __builtin_FUNCTION(), int line = __builtin_LINE()) {
  return {file, function, line};
}

struct Access {
  StepKind kind;
  std::uint8_t size;
  Shape shape;
  std::memory_order order = std::memory_order_relaxed;
  std::memory_order order_on_failure = std::memory_order_relaxed;
  bool may_fail_spuriously = false;
  bool declared = false;  // a plain access to a variable, which counts wherever that lies
};

struct Found {
  std::uint64_t bits;  // before the access
  bool succeeded;
};

// What traces call a variable: its name if it has one, and otherwise "atomic#2".
struct Declaration {
  const char* kind;
  const char* name = nullptr;
  Site site{};
};

struct ExploredThread;
template <class T>
class Atomic;

class Runtime {
 public:
  // ---- Other threads may run before each of these takes effect. A site may be null.
  virtual Found access(void* address, const Access& access, std::uint64_t operand,
                       std::uint64_t expected, const Site* site) noexcept = 0;
  virtual void wait(const void* word, std::uint64_t expected, std::uint8_t size,
                    const Site* site) noexcept = 0;
  virtual void wake(const void* word, bool all, const Site* site) noexcept = 0;
  // A pause, a yield or a fence. Only StepKind::fence has an order.
  virtual void hint(StepKind kind, std::memory_order order, const Site* site) noexcept = 0;
  virtual void* allocate(const std::type_info& type, std::size_t bytes, std::size_t alignment,
                         bool zeroed) = 0;
  virtual void deallocate(void* memory, std::size_t bytes) noexcept = 0;
  virtual void undeclare(const void* variable) noexcept = 0;

  // A lock, try_lock or unlock. The word is 0 while the mutex is free. False if it was not taken.
  virtual bool use_mutex(std::uint32_t* word, StepKind kind, const Site* site) noexcept = 0;
  // Gives the new thread's number. Throws std::length_error if there is no room for it.
  virtual int spawn(void (*run)(void* task), void* task, const Site* site) = 0;
  virtual void join(int thread, const Site* site) noexcept = 0;

  // ---- These are not scheduling points.
  virtual void constructed(const void* address, Shape shape) noexcept = 0;
  virtual void declare(const void* variable, const Declaration& declaration) noexcept = 0;
  virtual void event(Event what, const void* subject, std::uint64_t first,
                     std::uint64_t second) noexcept = 0;
  // Ends the execution.
  virtual void disappoint(std::string_view message, const Site& site) noexcept = 0;

  ExploredThread* this_thread = nullptr;
  ExploredThread* const* threads = nullptr;  // the last runs the setup
  std::size_t thread_count = 0;
  Atomic<std::uint64_t>* epoch = nullptr;
  unsigned cpus = 1;
  Limits limits;

 protected:
  ~Runtime() = default;
};

// The engine that is running on this real thread. A library that is loaded with dlopen may have a
// copy of its own, which its loader must then set.
CHM_EXPORT inline constinit thread_local Runtime* runtime = nullptr;

[[noreturn]] inline void refuse_outside_check() {
  throw std::logic_error(
      "chm::explore: its types, and maps with its Policy, work only inside the body of "
      "chm::explore::check and the chm::explore::Threads that the body starts");
}

// Inlined even where nothing else is, as every step passes here.
[[gnu::always_inline]] inline Runtime& running() {
  Runtime* const engine = runtime;
  if (engine == nullptr) refuse_outside_check();
  return *engine;
}

}  // namespace chm::detail::explored
