// For a map that has no readers to wait for, but whose caller holds some lock: what a call removed
// waits here until that lock is free. It is rare, so this uses sequentially consistent atomics.
#pragma once

#include <atomic>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/reclamation/errand.hpp>
#include <cstddef>
#include <utility>

namespace chm::detail {

// Destroying a `Contents` destroys what was removed.
template <class P, class Contents>
class Postponed {
 public:
  struct Parcel {
    Contents contents;
    std::size_t objects = 0;
    Parcel* next = nullptr;
  };

  Postponed() = default;
  ~Postponed() { free_everything(); }

  CHM_APART static Parcel* new_parcel() { return create<P, Parcel>(); }

  CHM_APART void keep(Parcel* parcel) noexcept {
    if (parcel->objects == 0) return destroy<P>(parcel);
    amount_ += parcel->objects;
    while (!parcels_.compare_exchange_strong(parcel->next, parcel)) {
    }
    errand_.leave_for(P::this_thread(), this);
  }

  std::size_t amount() const noexcept { return amount_; }

  void collect() noexcept {
    for (Parcel* parcel = parcels_.exchange(nullptr); parcel != nullptr;) {
      amount_ -= parcel->objects;
      destroy<P>(std::exchange(parcel, parcel->next));
    }
  }

  void free_everything() noexcept {
    errand_.cancel();
    collect();
  }

  // While no thread is in either map.
  void swap(Postponed& other) noexcept {
    swap_unshared(parcels_, other.parcels_);
    swap_unshared(amount_, other.amount_);
  }

 private:
  std::atomic<Parcel*> parcels_{nullptr};
  std::atomic<std::size_t> amount_{0};
  Errand<P> errand_;
};

}  // namespace chm::detail
