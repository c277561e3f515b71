// What a call has taken out of the table. It is destroyed once the thread holds no lock, so that
// the destructor of a key or value may use any map.
#pragma once

#include <atomic>
#include <chm/detail/calls/callback.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/memory/values.hpp>
#include <chm/detail/reclamation/errand.hpp>
#include <cstddef>
#include <utility>

#include "entry.hpp"

namespace chm::detail::hashtable {

template <class P, class K, class V>
class Postponed;

// Declared before the lock, it is destroyed after the unlock.
template <class P, class K, class V>
class Leftovers {
  using Word = typename Values<P, V>::Word;

 public:
  Leftovers() = default;

  // A thread that holds a lock already must leave them for later. That takes memory, which is
  // found now, while nothing has changed.
  CHM_HOT Leftovers(Postponed<P, K, V>& later, const typename P::Thread& self) {
    if (kHasDestructors<K, V> && may_hold_a_lock(self)) [[unlikely]] {
      parcel_ = later.new_parcel();
    }
  }

  Leftovers(const Leftovers&) = delete;
  Leftovers& operator=(const Leftovers&) = delete;

  CHM_HOT ~Leftovers() {
    if (parcel_ != nullptr) [[unlikely]] {
      parcel_->send(std::exchange(entries_, nullptr), std::exchange(value_, Word{}));
    }
    destroy_chain(entries_);
    if (value_ != Word{}) Values<P, V>::destroy(value_);
  }

  void add_entry(Entry<P, K, V>* entry) noexcept {
    entry->next = entries_;
    entries_ = entry;
  }

  // A call overwrites at most one value.
  void add_value(Word value) noexcept { value_ = value; }

 private:
  friend Postponed<P, K, V>;

  Entry<P, K, V>* entries_ = nullptr;
  Word value_{};
  typename Postponed<P, K, V>::Parcel* parcel_ = nullptr;
};

// One map's leftovers from calls that were made under some lock. They are rare, so this uses plain
// sequentially consistent atomics.
template <class P, class K, class V>
class Postponed {
 public:
  struct Parcel {
    explicit Parcel(Postponed& postponed) noexcept : home(postponed) {}

    CHM_APART void send(Entry<P, K, V>* entries, typename Values<P, V>::Word value) noexcept {
      contents.entries_ = entries;
      contents.value_ = value;
      objects = Values<P, V>::kBoxed && value != decltype(value){} ? 1 : 0;
      for (; entries != nullptr; entries = entries->next) ++objects;
      if (objects == 0) return destroy<P>(this);

      Postponed& owner = home;  // once it is on the list, another thread may destroy this parcel
      owner.amount_ += objects;
      while (!owner.parcels_.compare_exchange_strong(next, this)) {
      }
      owner.errand_.leave_for(P::this_thread(), &owner);
    }

    Postponed& home;
    Leftovers<P, K, V> contents;
    std::size_t objects = 0;
    Parcel* next = nullptr;
  };

  Postponed() = default;
  ~Postponed() { free_everything(); }

  CHM_APART Parcel* new_parcel() { return create<P, Parcel>(*this); }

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

}  // namespace chm::detail::hashtable
