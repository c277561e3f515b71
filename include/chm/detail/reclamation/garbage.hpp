// Freeing one map's retired objects (bags.hpp), once no reader can hold them. A writer does it at
// the end of its call, when it holds no lock. So the destructors of keys and values may use a map.
#pragma once

#include <atomic>
#include <chm/detail/calls/callback.hpp>
#include <chm/detail/memory/values.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/bags.hpp>
#include <chm/detail/reclamation/epoch.hpp>
#include <chm/detail/reclamation/errand.hpp>
#include <chm/detail/reclamation/retired.hpp>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace chm::detail {

// `Kinds`: every type that the map retires, but for the boxes of its values.
template <class P, class K, class V, class... Kinds>
class Garbage : public Bags<P> {
  using Base = Bags<P>;
  using Base::freed_;
  using Base::held_up_by_;
  using Base::push_sealed;
  using Base::take_sealed;
  using typename Base::Bag;
  using typename Base::Batch;

 public:
  Garbage() noexcept : Base(kHeavyEntries<K, V>) {}
  ~Garbage() { free_everything(); }

  // For a map that is being destroyed. No thread is in it, so there is nobody to wait for.
  void free_everything() noexcept {
    errand_.cancel();
    for (Batch* batch = take_sealed(); batch != nullptr;) {
      free_all(std::exchange(batch, batch->next));
    }
    this->for_each_bag([this](Bag* bag) { free_all(bag->swap_open(nullptr)); });
  }

  void collect_when_safe(typename P::Thread& self) noexcept {
    if (kHasDestructors<K, V> && may_hold_a_lock(self)) {
      errand_.leave_for(self, this);
    } else {
      collect();
    }
  }

  void collect() noexcept {
    free_unreachable();
    // Relaxed: a hint, that a second look may free more.
    if (stamped_again_.exchange(false, std::memory_order_relaxed)) free_unreachable();
  }

 private:
  static constexpr std::size_t kObjectsAhead = 16;  // about one trip to memory

  // Frees the sealed batches that no reader can hold.
  CHM_APART void free_unreachable() noexcept {
    // A stalled reader lets the list grow long. Do not walk it again until that reader has moved.
    // Relaxed: a hint.
    if (oldest_announced_epoch<P>() == held_up_by_.load(std::memory_order_relaxed)) return;

    // Take the batches first: the announcements must be read after they were stamped.
    Batch* batch = take_sealed();
    const std::uint64_t oldest = oldest_announced_epoch<P>();
    while (batch != nullptr) {
      Batch* next = batch->next;
      if (batch->stamp < oldest) {
        free_batch(batch);
      } else {
        P::event(Event::freeing_delayed, nullptr, oldest);
        held_up_by_.store(oldest, std::memory_order_relaxed);
        push_sealed(batch);
      }
      batch = next;
    }
  }

  // Every thread that was in a map when the batch was stamped has left.
  void free_batch(Batch* batch) noexcept {
    if (std::exchange(batch->may_still_grow, false)) {
      // Its owner may have unlinked more after that stamp, under the eyes of newer readers.
      this->stamp_and_push(batch);
      stamped_again_.store(true, std::memory_order_relaxed);
    } else {
      free_all(batch);
    }
  }

  void free_all(Batch* batch) noexcept {
    while (batch != nullptr) {
      for (std::size_t i = 0; i < batch->used; ++i) {
        if (i + kObjectsAhead < batch->used) prefetch(batch->slot(i + kObjectsAhead).object);
        const Retired retired = batch->slot(i);
        (destroy_if_it_is<Kinds>(retired) || ... || destroy_if_it_is<Box<V>>(retired));
      }
      P::event(Event::garbage_freed, nullptr, batch->used);
      // Relaxed: a statistic.
      freed_.fetch_add(batch->used, std::memory_order_relaxed);
      Batch::destroy(std::exchange(batch, batch->filled));
    }
  }

  template <class T>
  CHM_HOT static bool destroy_if_it_is(Retired retired) noexcept {
    if (retired.kind != T::kRetiredAs) return false;
    DestroyAtOnce<P>().retire(static_cast<T*>(retired.object), retired.value);
    return true;
  }

  Errand<P> errand_;
  std::atomic<bool> stamped_again_{false};
};

}  // namespace chm::detail
