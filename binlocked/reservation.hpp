#pragma once

#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/write_guard.hpp>

#include "nodes.hpp"
#include "table.hpp"

namespace chm::detail::binlocked {

// Java: computeIfAbsent's ReservationNode. The user's function must run at most once, so it needs
// a lock, and an empty bin has none. A placeholder goes in, already locked.
template <class P>
class [[nodiscard]] Reservation {
 public:
  Reservation(Bin<P> bin, WriteGuard<P>& guard)
      : bin_(bin), guard_(guard), placeholder_(make_owned<P, Node<P>>(kReservationHash)) {
    guard.reserve(1);
    placeholder_->lock.lock();
    installed_ = bin.try_install(placeholder_.get());
    if (installed_) P::event(Event::bin_reserved, placeholder_.get());
  }
  Reservation(const Reservation&) = delete;
  Reservation& operator=(const Reservation&) = delete;

  ~Reservation() {
    const BinLock<P> locked(placeholder_.get());
    if (!installed_) return;
    bin_.publish(replacement_);
    guard_.retire(placeholder_.release());
  }

  // False if another thread got into the bin first.
  explicit operator bool() const noexcept { return installed_; }

  // Without this the bin is empty again at the end.
  void give_way_to(Node<P>* node) noexcept { replacement_ = node; }

 private:
  const Bin<P> bin_;
  WriteGuard<P>& guard_;
  Owned<P, Node<P>> placeholder_;
  Node<P>* replacement_ = nullptr;
  bool installed_ = false;
};

}  // namespace chm::detail::binlocked
