// What a call has taken out of the table. It is destroyed once the thread holds no lock, so that
// the destructor of a key or value may use any map.
#pragma once

#include <chm/detail/calls/callback.hpp>
#include <chm/detail/memory/values.hpp>
#include <chm/detail/reclamation/postponed.hpp>
#include <utility>

#include "entry.hpp"

namespace chm::detail::hashtable {

// Declared before the lock, it is destroyed after the unlock.
template <class P, class K, class V>
class Leftovers {
  using Word = typename Values<P, V>::Word;
  using Later = Postponed<P, Leftovers>;

 public:
  Leftovers() = default;

  // A thread that holds a lock already must leave them for later. That takes memory, which is
  // found now, while nothing has changed.
  CHM_HOT Leftovers(Later& later, const typename P::Thread& self) : later_(&later) {
    if (kHasDestructors<K, V> && may_hold_a_lock(self)) [[unlikely]] {
      parcel_ = later.new_parcel();
    }
  }

  Leftovers(const Leftovers&) = delete;
  Leftovers& operator=(const Leftovers&) = delete;

  CHM_HOT ~Leftovers() {
    if (parcel_ != nullptr) [[unlikely]] {
      postpone(*later_, parcel_, std::exchange(entries_, nullptr), std::exchange(value_, Word{}));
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
  // Static, so that the usual Leftovers can live in registers.
  CHM_APART static void postpone(Later& later, typename Later::Parcel* parcel,
                                 Entry<P, K, V>* entries, Word value) noexcept {
    parcel->contents.entries_ = entries;
    parcel->contents.value_ = value;
    parcel->objects = Values<P, V>::kBoxed && value != Word{} ? 1 : 0;
    for (; entries != nullptr; entries = entries->next) ++parcel->objects;
    later.keep(parcel);
  }

  Entry<P, K, V>* entries_ = nullptr;
  Word value_{};
  Later* later_ = nullptr;
  typename Later::Parcel* parcel_ = nullptr;
};

}  // namespace chm::detail::hashtable
