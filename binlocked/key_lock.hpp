// put_val (map.hpp) in two halves, for the one kind of call that must do something between taking
// the lock and writing: see ComputeCalls::return_then_write.
#pragma once

#include <chm/detail/calls/upkeep.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <cstdint>
#include <optional>

#include "bin_write.hpp"
#include "nodes.hpp"
#include "reservation.hpp"
#include "table.hpp"

namespace chm::detail::binlocked {

template <class Map, class P>
class KeyLock {
 public:
  KeyLock(Map& map, typename Map::KeyArg key, typename P::Thread& self)
      : map_(map),
        hash_(spread(map.hash_code(key))),
        guard_(map.garbage_, self),
        table_(map.resizer_.init_table(guard_)) {
    while (!try_lock()) {
    }
  }
  KeyLock(const KeyLock&) = delete;
  KeyLock& operator=(const KeyLock&) = delete;

  ~KeyLock() {
    reservation_.reset();
    lock_.reset();
    if (outcome_.bin_count >= kTreeifyThreshold) {
      try_upkeep<P>([this] { map_.treeify_bin(table_, hash_, guard_); });
    }
    if (outcome_.added != 0) map_.add_count(outcome_.added, outcome_.bin_count, guard_);
  }

  template <class Update>
  void carry_out(Update& update) {
    BinWrite<P, typename Map::key_type, typename Map::mapped_type, typename Map::key_equal, Update>
        work(update, hash_, map_.equal(), guard_);
    if (head_ == nullptr) {
      work.in_reserved_bin(*reservation_);
    } else {
      work.in_locked_bin(table_->bin_for(hash_), head_);
    }
    outcome_ = work.outcome();
  }

 private:
  struct Locked {
    Locked(Bin<P> bin, Node<P>* head) noexcept : lock(bin.lock_if_head_is(head)) {}
    BinLock<P> lock;
  };

  bool try_lock() {
    const Bin<P> bin = table_->bin_for(hash_);
    head_ = bin.head();
    if (head_ == nullptr) return static_cast<bool>(reservation_.emplace(bin, guard_));
    if (!head_->is_forwarding()) return static_cast<bool>(lock_.emplace(bin, head_).lock);
    table_ = map_.resizer_.help_transfer(table_, head_, guard_);
    return false;
  }

  Map& map_;
  const std::int32_t hash_;
  WriteGuard<P> guard_;
  Table<P>* table_;
  Node<P>* head_ = nullptr;
  std::optional<Reservation<P>> reservation_;
  std::optional<Locked> lock_;
  Outcome outcome_;
};

}  // namespace chm::detail::binlocked
