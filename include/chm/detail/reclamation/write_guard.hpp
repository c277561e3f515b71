// What a writing call holds from start to finish. It protects the call's own reading, takes in
// what the call unlinks, and frees old garbage when the call ends.
//
// Retiring must not fail, because the unlinking cannot be undone. So the order is always:
//
//   guard.reserve(1);       // may throw; nothing has changed yet
//   bin.publish(next);      // unlink
//   guard.retire(node);     // cannot throw
#pragma once

#include <atomic>
#include <cstddef>

#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/epoch.hpp>
#include <chm/detail/reclamation/garbage.hpp>

namespace chm::detail {

template <class P>
class WriteGuard {
  using Thread = typename P::Thread;

 public:
  CHM_HOT WriteGuard(Garbage<P>& garbage, Thread& self) noexcept
      : end_{garbage, self}, reading_(self) {}

  Thread& thread() const noexcept { return end_.self; }

  // Makes sure that the next `count` objects can be retired.
  CHM_HOT void reserve(std::size_t count) {
    if (count == 0) return;
    auto* bag = end_.bag != nullptr ? end_.bag : end_.garbage.find_bag(end_.self);
    if (bag == nullptr || bag->open == nullptr || bag->open->room() < count) [[unlikely]] {
      bag = end_.garbage.make_room(end_.self, count);
    }
    end_.bag = bag;
  }

  // Calls `kDestroy(object)` once no reader can hold the object.
  template <auto kDestroy, class T>
  CHM_HOT void retire_with(T* object) noexcept {
    auto& bag = *end_.bag;
    bag.open->slot(bag.open->used++) = {
        object, [](void* retired) noexcept { kDestroy(static_cast<T*>(retired)); }};
    // Relaxed: a statistic, and only this thread writes it.
    bag.retired.store(bag.retired.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    P::event(Event::retired, object);
  }

  template <class T>
  CHM_HOT void retire(T* object) noexcept {
    retire_with<&destroy<P, T>>(object);
  }

  template <class Table>
  void retire_table(Table* table) noexcept {
    constexpr std::size_t kWorthHurrying = 64;  // smaller tables may wait for a full batch
    retire_with<&Table::destroy>(table);
    if (table->length() >= kWorthHurrying) collect_at_end();
  }

  // `bins`: about how many the whole map has from now on.
  void scale_to(std::size_t bins) noexcept { end_.garbage.scale_to(bins); }

  // Free what can be freed when this call ends, however little it is.
  void collect_at_end() noexcept {
    end_.bag = end_.garbage.find_bag(end_.self);
    end_.hurry = true;
  }

 private:
  struct EndOfCall {
    CHM_HOT ~EndOfCall() {
      if (bag != nullptr && (hurry || bag->is_due())) [[unlikely]] {
        garbage.seal(*bag);
        garbage.free_unreachable();
      } else if (garbage.has_sealed() && (hurry || time_to_retry())) [[unlikely]] {
        garbage.free_unreachable();
      }
    }

    bool time_to_retry() noexcept {
      if (++self.writes_since_retry < P::limits().writes_between_retries) return false;
      self.writes_since_retry = 0;
      return true;
    }

    Garbage<P>& garbage;
    Thread& self;
    typename Garbage<P>::Bag* bag = nullptr;
    bool hurry = false;
  };

  // Destroyed in reverse order: the thread withdraws its own announcement, and then collects.
  EndOfCall end_;
  ReadGuard<P> reading_;
};

// Stands in for a WriteGuard in a map's destructor, where there are no readers to wait for.
struct DestroyAtOnce {
  template <auto kDestroy, class T>
  void retire_with(T* object) noexcept {
    kDestroy(object);
  }
};

}  // namespace chm::detail
