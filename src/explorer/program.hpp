// What an Engine runs.
#pragma once

#include <cstdint>
#include <string>

#include "explorer/run.hpp"

namespace chmlab::explorer {

class Program {
 public:
  // The main thread's work, from Phase::setup on. It calls Engine::run_threads once.
  virtual void run_main() = 0;
  // The work of a thread that run_threads starts.
  virtual void run_thread(int thread) = 0;
  // Any chm::detail::Event, before the listener hears of it.
  virtual void on_event(int /*thread*/, chm::detail::Event /*what*/) {}

  // ---- Words for messages and traces
  [[nodiscard]] virtual std::string thread_name(int thread) const = 0;
  // The subject of a fault's message: "A's put(1, 10)".
  [[nodiscard]] virtual std::string who(int thread) const { return thread_name(thread); }
  // `block` is null outside the explorer's heap.
  [[nodiscard]] virtual Place place_in(const Block* block, const void* address) const = 0;
  // A value of Shape::pointer or Shape::key.
  [[nodiscard]] virtual std::string spell_value(Shape shape, std::uint64_t bits) const = 0;

 protected:
  ~Program() = default;
};

}  // namespace chmlab::explorer
