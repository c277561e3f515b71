// Making and destroying objects and tables with the policy's memory.
#pragma once

#include <atomic>
#include <chm/detail/platform/fail.hpp>
#include <chm/detail/reclamation/retired.hpp>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>

#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

// Runs a function when the scope ends, however it ends, unless dismissed first.
template <class Function>
class [[nodiscard]] AtExit {
 public:
  explicit AtExit(Function function) : function_(std::move(function)) {}
  AtExit(const AtExit&) = delete;
  AtExit& operator=(const AtExit&) = delete;
  CHM_HOT ~AtExit() {
    if (armed_) function_();
  }

  void dismiss() noexcept { armed_ = false; }

 private:
  Function function_;
  bool armed_ = true;
};

template <class P, class T, class... Args>
CHM_HOT T* create(Args&&... args) {
  void* memory = P::template allocate<T>(sizeof(T));
  AtExit give_back([memory] { P::template deallocate<T>(memory, sizeof(T)); });
  T* object = new (memory) T(std::forward<Args>(args)...);
  give_back.dismiss();
  return object;
}

template <class P, class T>
CHM_HOT void destroy(T* object) noexcept {
  object->~T();
  P::template deallocate<T>(object, sizeof(T));
}

template <class P>
struct Destroy {
  template <class T>
  void operator()(T* object) const noexcept {
    destroy<P>(object);
  }
};

// An object that no other thread can see yet.
template <class P, class T>
using Owned = std::unique_ptr<T, Destroy<P>>;

template <class P, class T, class... Args>
CHM_HOT Owned<P, T> make_owned(Args&&... args) {
  return Owned<P, T>(create<P, T>(std::forward<Args>(args)...));
}

// A Java array: a fixed length and then the slots, all null at first, in one allocation. One
// pointer gives a reader both, so it never pairs a new length with old slots.
//
// A class that adds to the header passes itself as `Self`.
template <class P, class Self, class Slot>
class ArrayOf {
 public:
  struct Destroy {
    void operator()(Self* array) const noexcept { ArrayOf::destroy(array); }
  };
  using Owner = std::unique_ptr<Self, Destroy>;
  static constexpr RetiredAs kRetiredAs = RetiredAs::table;

  static Owner create(std::size_t length) {
    static_assert(std::is_trivially_destructible_v<Slot> && sizeof(Self) % alignof(Slot) == 0);
    if (length > (SIZE_MAX - sizeof(Self)) / sizeof(Slot)) fail<std::bad_array_new_length>();
    Owner array(new (P::template allocate_zeroed<Self>(bytes_for(length))) Self(length));
    P::construct_slots(array->begin(), length);
    return array;
  }

  static void destroy(Self* array) noexcept {
    const std::size_t bytes = bytes_for(array->length());
    array->~Self();
    P::template deallocate<Self>(array, bytes);
  }

  explicit ArrayOf(std::size_t length) noexcept : length_(length) {}
  ArrayOf(const ArrayOf&) = delete;
  ArrayOf& operator=(const ArrayOf&) = delete;

  std::size_t length() const noexcept { return length_; }
  Slot* begin() noexcept { return reinterpret_cast<Slot*>(static_cast<Self*>(this) + 1); }
  Slot* end() noexcept { return begin() + length_; }
  Slot& slot(std::size_t index) noexcept { return begin()[index]; }

 private:
  static std::size_t bytes_for(std::size_t length) noexcept {
    return sizeof(Self) + length * sizeof(Slot);
  }

  const std::size_t length_;
};

template <class P, class Slot>
struct Array : ArrayOf<P, Array<P, Slot>, Slot> {
  using ArrayOf<P, Array, Slot>::ArrayOf;
};

// For swapping two maps. Relaxed: no other thread is in either.
template <class Atomic>
void swap_unshared(Atomic& one, Atomic& other) noexcept {
  const auto first = one.load(std::memory_order_relaxed);
  one.store(other.exchange(first, std::memory_order_relaxed), std::memory_order_relaxed);
}

// Call after freeing all the nodes of a table with this many bins.
template <class P>
void trim_after_emptying(std::size_t bins) noexcept {
  constexpr std::size_t kWorthTrimming = 8192;  // fewer nodes fit the thread's own free list
  if (bins >= kWorthTrimming) P::trim_memory();
}

}  // namespace chm::detail
