// The number of entries, kept so that writers do not all fight over one word.
//
// While there is no contention it is one word, base_count_. The first failed CAS brings in counter
// cells, and from then on each thread adds to the cell that its probe picks. Threads that collide
// move on, and if they keep colliding the cells double, up to one for each CPU. The count is the
// sum of all these, which is exact only while nobody is adding.
//
// Every access to a number here is relaxed: no other data depends on one.
#pragma once

#include <atomic>
#include <chm/detail/calls/upkeep.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

namespace chm::detail::binlocked {

template <class P>
class Counter {
  template <class T>
  using Atomic = typename P::template Atomic<T>;
  using Thread = typename P::Thread;
  using Number = Atomic<std::int64_t>;

 public:
  // Java: CounterCell. Alone on its cache line, or neighbouring cells would contend after all.
  struct alignas(kCacheLine) Cell {
    explicit Cell(std::int64_t first) noexcept : value(first) {}
    Number value;
  };

  // Java: counterCells. A thread may still be using an outgrown array. There are only log2(CPUs)
  // of those, so they are kept, which spares size() an epoch.
  struct Cells : ArrayOf<P, Cells, Atomic<Cell*>> {
    using ArrayOf<P, Cells, Atomic<Cell*>>::ArrayOf;

    std::size_t index_for(std::uint32_t probe) const noexcept {
      return probe & (this->length() - 1);
    }
    // [cell] Acquire: whoever sees a cell sees its first value.
    Cell* at(std::size_t index) noexcept {
      return this->slot(index).load(std::memory_order_acquire);
    }
    // [cell] Release: the cell is complete before it can be reached.
    void set(std::size_t index, Cell* cell) noexcept {
      this->slot(index).store(cell, std::memory_order_release);
    }

    Cells* outgrown = nullptr;
  };

  Counter() = default;
  Counter(const Counter&) = delete;
  Counter& operator=(const Counter&) = delete;

  ~Counter() {
    for_each_cell([](Cell* cell) { destroy<P>(cell); });
    for (Cells* array = cells(); array != nullptr;) {
      Cells::destroy(std::exchange(array, array->outgrown));
    }
  }

  // While no thread is in either map.
  void swap(Counter& other) noexcept {
    swap_unshared(base_count_, other.base_count_);
    swap_unshared(cells_, other.cells_);
  }

  // What add_count returns in place of a count, when the caller need not test for a resize.
  static constexpr std::int64_t kNotSummed = std::numeric_limits<std::int64_t>::min();

  // Java: the first half of addCount. Returns the new count, or kNotSummed. Summing the cells
  // reads every other thread's cache line, so an insert that counted in a cell does that only if
  // its bin was already crowded, which a full table makes likely.
  CHM_HOT std::int64_t add_count(std::int64_t delta, int bin_count, Thread& self) noexcept {
    Cells* array = cells();
    if (std::int64_t count = 0; array == nullptr && try_add(base_count_, delta, &count)) {
      return count;
    }
    Cell* cell = array == nullptr ? nullptr : array->at(array->index_for(self.probe));
    if (cell == nullptr || !try_add(cell->value, delta)) [[unlikely]] {
      full_add_count(delta, /*just_collided=*/cell != nullptr, self);
      return kNotSummed;
    }
    P::event(Event::counted_in_cell, cell);
    return bin_count <= 1 ? kNotSummed : sum_count();
  }

  // Java: sumCount. It can be negative: a removal may be counted before its entry's insert is.
  std::int64_t sum_count() const noexcept {
    std::int64_t sum = base_count_.load(std::memory_order_relaxed);
    for_each_cell([&sum](const Cell* cell) { sum += cell->value.load(std::memory_order_relaxed); });
    return sum;
  }

 private:
  template <class>
  friend struct detail::Inspector;

  static constexpr std::size_t kFirstCells = 2;

  // A CAS, though fetch_add would never fail: failing is how contention is noticed.
  CHM_HOT static bool try_add(Number& number, std::int64_t delta,
                              std::int64_t* sum = nullptr) noexcept {
    std::int64_t seen = number.load(std::memory_order_relaxed);
    if (!number.compare_exchange_strong(seen, seen + delta, std::memory_order_relaxed)) {
      P::event(Event::cas_failed, &number);
      return false;
    }
    if (sum != nullptr) *sum = seen + delta;
    return true;
  }

  // Java: fullAddCount. It never waits: whatever is busy, it tries somewhere else.
  CHM_APART void full_add_count(std::int64_t delta, bool just_collided, Thread& self) noexcept {
    P::event(Event::full_add_count);
    if (just_collided) advance_probe(self);
    const bool counted = try_upkeep<P>([&] {
      bool collided_before = false;
      for (;;) {
        Cells* array = cells();
        if (array == nullptr) {
          if (try_create_cells(delta, self) || try_add(base_count_, delta)) return;
          continue;
        }
        Cell* cell = array->at(array->index_for(self.probe));
        if (cell == nullptr && try_attach_cell(delta, self)) return;
        if (cell != nullptr && try_add(cell->value, delta)) return;

        // More cells would help only against a real collision, and only while there are CPUs
        // to run more threads at once.
        const bool more_would_help =
            cell != nullptr && array == cells() && array->length() < P::cpu_count();
        if (more_would_help && collided_before && try_double_cells(array)) {
          collided_before = false;
          continue;  // the same probe, with twice the cells
        }
        collided_before = more_would_help;
        advance_probe(self);
      }
    });
    // With no memory for cells, the base still counts.
    if (!counted) base_count_.fetch_add(delta, std::memory_order_relaxed);
  }

  bool try_create_cells(std::int64_t delta, const Thread& self) {
    return try_while_busy([&] {
      if (cells() != nullptr) return false;
      typename Cells::Owner array = Cells::create(kFirstCells);
      array->set(array->index_for(self.probe), create<P, Cell>(delta));
      P::event(Event::cells_created, array.get(), kFirstCells);
      publish(array.release());
      return true;
    });
  }

  bool try_attach_cell(std::int64_t delta, const Thread& self) {
    return try_while_busy([&] {
      Cells* array = cells();
      const std::size_t index = array->index_for(self.probe);
      if (array->at(index) != nullptr) return false;
      array->set(index, create<P, Cell>(delta));
      return true;
    });
  }

  // The cells themselves stay where they are, so adding to them goes on meanwhile.
  bool try_double_cells(Cells* array) {
    return try_while_busy([&] {
      if (cells() != array) return true;
      Cells* doubled = Cells::create(2 * array->length()).release();
      for (std::size_t i = 0; i < array->length(); ++i) doubled->set(i, array->at(i));
      doubled->outgrown = array;
      publish(doubled);
      P::event(Event::cells_grown, doubled, doubled->length());
      return true;
    });
  }

  // Java: cellsBusy, a lock that is only ever tried. It guards changes to the array.
  template <class Change>
  bool try_while_busy(Change change) {
    bool busy = false;
    // [cells-busy] Acquire: the holder sees the array as the last holder left it.
    if (!cells_busy_.compare_exchange_strong(busy, true, std::memory_order_acquire)) return false;
    // [cells-busy] Release: likewise.
    const AtExit done([this] { cells_busy_.store(false, std::memory_order_release); });
    return change();
  }

  // Java: advanceProbe, a xorshift step.
  static void advance_probe(Thread& self) noexcept {
    std::uint32_t probe = self.probe;
    probe ^= probe << 13;
    probe ^= probe >> 17;
    probe ^= probe << 5;
    P::event(Event::probe_moved, nullptr, self.probe, probe);
    self.probe = probe;
  }

  template <class Visit>
  void for_each_cell(Visit visit) const {
    Cells* array = cells();
    for (std::size_t i = 0; array != nullptr && i < array->length(); ++i) {
      if (Cell* cell = array->at(i)) visit(cell);
    }
  }

  // [cells] Acquire: whoever sees the array sees its cells.
  Cells* cells() const noexcept { return cells_.load(std::memory_order_acquire); }
  // [cells] Release: the array is complete before it can be reached.
  void publish(Cells* array) noexcept { cells_.store(array, std::memory_order_release); }

  // Away from the table pointer, which every reader needs.
  alignas(kCacheLine) Number base_count_{0};
  Atomic<Cells*> cells_{nullptr};
  Atomic<bool> cells_busy_{false};
};

}  // namespace chm::detail::binlocked
