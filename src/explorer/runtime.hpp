// What the Explored policy asks of the engine. It is an interface, so that a map's translation
// unit refers to no symbol of the engine and can be a shared library of its own.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <typeinfo>

#include "chm/detail/platform/platform.hpp"
#include "explorer/step.hpp"

namespace chmlab::explorer {

struct ExploredThread;
template <class T>
class Atomic;

struct Access {
  StepKind kind;
  std::uint8_t size;
  Shape shape;
  std::memory_order order = std::memory_order_relaxed;
  std::memory_order order_on_failure = std::memory_order_relaxed;
};

class Runtime {
 public:
  // Other threads may run before each of these takes effect.

  // Gives the bits that were there before.
  virtual std::uint64_t access(void* address, const Access& access, std::uint64_t operand,
                               std::uint64_t expected, const Site* site) noexcept = 0;
  virtual void wait(const void* word, std::uint32_t expected) noexcept = 0;
  virtual void wake(const void* word) noexcept = 0;
  // A pause, a yield or a fence.
  virtual void hint(StepKind kind) noexcept = 0;
  virtual void* allocate(const std::type_info& type, std::size_t bytes, std::size_t alignment,
                         bool zeroed) = 0;
  virtual void deallocate(void* memory, std::size_t bytes) noexcept = 0;

  // These two are not scheduling points.
  virtual void constructed(const void* address, Shape shape) noexcept = 0;
  virtual void event(chm::detail::Event what, const void* subject, std::uint64_t first,
                     std::uint64_t second) noexcept = 0;

  ExploredThread* this_thread = nullptr;
  ExploredThread* const* threads = nullptr;  // the last runs the setup
  std::size_t thread_count = 0;
  Atomic<std::uint64_t>* epoch = nullptr;
  unsigned cpus = 1;
  chm::detail::Limits limits;

 protected:
  ~Runtime() = default;
};

// The engine that is running. A shared library has its own copy, which Binding::attach sets.
[[gnu::visibility("hidden")]] inline Runtime* runtime = nullptr;

}  // namespace chmlab::explorer
