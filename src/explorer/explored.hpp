// The Explored policy: chm::Native's members, each handed to the engine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <typeinfo>

#include "chm/detail/platform/thread_state.hpp"
#include "explorer/runtime.hpp"
#include "explorer/shared_memory.hpp"

namespace chmlab::explorer {

struct alignas(chm::detail::kCacheLine) ExploredThread : chm::detail::ThreadState<Atomic> {
  using ThreadState::ThreadState;
};

struct alignas(chm::detail::kCacheLine) ExploredEpoch {
  Atomic<std::uint64_t> value{chm::detail::kFirstEpoch};
};

struct Explored {
  template <class T>
  using Atomic = explorer::Atomic<T>;
  template <class T>
  using Plain = explorer::Plain<T>;

  using Thread = ExploredThread;

  static Thread& this_thread() noexcept { return *runtime->this_thread; }

  template <class Visit>
  static void for_each_thread(Visit visit) {
    for (std::size_t i = 0; i < runtime->thread_count; ++i) visit(*runtime->threads[i]);
  }

  static Atomic<std::uint64_t>& epoch() noexcept { return *runtime->epoch; }
  static unsigned cpu_count() noexcept { return runtime->cpus; }
  static const chm::detail::Limits& limits() noexcept { return runtime->limits; }

  static void light_fence(Thread& /*self*/) noexcept { runtime->hint(StepKind::light_fence); }
  static void heavy_fence() noexcept { runtime->hint(StepKind::heavy_fence); }

  static void wait(const Atomic<std::uint32_t>& word, std::uint32_t expected) noexcept {
    runtime->wait(&word, expected);
  }
  static void wake_one(const Atomic<std::uint32_t>* word) noexcept { runtime->wake(word); }
  static void pause() noexcept { runtime->hint(StepKind::pause); }
  static void yield() noexcept { runtime->hint(StepKind::yield); }

  template <class T>
  static void* allocate(std::size_t bytes) {
    return runtime->allocate(typeid(T), bytes, alignof(T), /*zeroed=*/false);
  }
  template <class T>
  static void* allocate_zeroed(std::size_t bytes) {
    return runtime->allocate(typeid(T), bytes, alignof(T), /*zeroed=*/true);
  }
  // As on the real machine, zeroed memory already holds null slots.
  template <class Slot>
  static void construct_slots(Slot* first, std::size_t count) noexcept {
    if (count > 0) runtime->constructed(first, Shape::pointer);
  }
  template <class T>
  static void deallocate(void* memory, std::size_t bytes) noexcept {
    runtime->deallocate(memory, bytes);
  }
  static void trim_memory() noexcept {}

  static void event(chm::detail::Event what, const void* subject = nullptr, std::uint64_t first = 0,
                    std::uint64_t second = 0) noexcept {
    runtime->event(what, subject, first, second);
  }
};

}  // namespace chmlab::explorer
