// The explorer's policy: chm::Native's members, each handed to the engine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <typeinfo>

#include <chm/detail/platform/thread_state.hpp>
#include <chm/explore/runtime.hpp>
#include <chm/explore/words.hpp>

namespace chm::detail::explored {

struct alignas(kCacheLine) ExploredThread : ThreadState<Atomic> {
  using ThreadState::ThreadState;
};

struct alignas(kCacheLine) ExploredEpoch {
  Atomic<std::uint64_t> value{kFirstEpoch};
};

struct Explored {
  template <class T>
  using Atomic = explored::Atomic<T>;
  template <class T>
  using Plain = explored::Plain<T>;

  using Thread = ExploredThread;

  static Thread& this_thread() { return *running().this_thread; }

  template <class Visit>
  static void for_each_thread(Visit visit) {
    for (std::size_t i = 0; i < running().thread_count; ++i) visit(*running().threads[i]);
  }

  static Atomic<std::uint64_t>& epoch() noexcept { return *running().epoch; }
  static unsigned cpu_count() noexcept { return running().cpus; }
  static const Limits& limits() noexcept { return running().limits; }

  static void light_fence(Thread& /*self*/) noexcept { hint(StepKind::light_fence); }
  static void heavy_fence() noexcept { hint(StepKind::heavy_fence); }

  static void wait(const Atomic<std::uint32_t>& word, std::uint32_t expected) noexcept {
    running().wait(&word, expected, sizeof expected, nullptr);
  }
  static void wake_one(const Atomic<std::uint32_t>* word) noexcept {
    running().wake(word, /*all=*/false, nullptr);
  }
  static void pause() noexcept { hint(StepKind::pause); }
  static void yield() noexcept { hint(StepKind::yield); }

  template <class T>
  static void* allocate(std::size_t bytes) {
    return running().allocate(typeid(T), bytes, alignof(T), /*zeroed=*/false);
  }
  template <class T>
  static void* allocate_zeroed(std::size_t bytes) {
    return running().allocate(typeid(T), bytes, alignof(T), /*zeroed=*/true);
  }
  // As on the real machine, zeroed memory already holds null slots.
  template <class Slot>
  static void construct_slots(Slot* first, std::size_t count) noexcept {
    if (count > 0) running().constructed(first, Shape::pointer);
  }
  template <class T>
  static void deallocate(void* memory, std::size_t bytes) noexcept {
    running().deallocate(memory, bytes);
  }
  static void trim_memory() noexcept {}

  static void event(Event what, const void* subject = nullptr, std::uint64_t first = 0,
                    std::uint64_t second = 0) noexcept {
    running().event(what, subject, first, second);
  }

 private:
  static void hint(StepKind kind) { running().hint(kind, std::memory_order_relaxed, nullptr); }
};

}  // namespace chm::detail::explored
