// Freeing that has to wait until a thread holds no lock.
//
// A function that runs under one map's lock may write to another map. What that write removes
// cannot be destroyed yet, and there may never be another kind of write to free it. So the inner
// map leaves the thread an errand, which the thread runs once its last lock is free.
//
// The inner map may be destroyed first, even by another thread. So the two share a ticket, and
// whichever is the last to let go of it deletes it. All of this is rare, so it uses plain
// sequentially consistent atomics.
#pragma once

#include <atomic>
#include <chm/detail/calls/callback.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <cstdint>
#include <new>
#include <utility>

namespace chm::detail {

struct ErrandTicket {
  static constexpr std::uint32_t kListed = 1;     // by one thread, which owns the fields below
  static constexpr std::uint32_t kCancelled = 2;  // the map is gone
  static constexpr std::uint32_t kRunning = 4;    // for each thread

  std::atomic<std::uint32_t> state{0};
  void (*run)(void* owner) noexcept = nullptr;
  void* owner = nullptr;
  ErrandTicket* next = nullptr;
};

template <class P>
class Errand {
  using Ticket = ErrandTicket;

 public:
  Errand() = default;
  Errand(const Errand&) = delete;
  Errand& operator=(const Errand&) = delete;
  ~Errand() { cancel(); }

  // Has `owner->collect()` called when this thread, or one that asked earlier, holds no lock. With
  // no memory for a ticket, the garbage waits for reclaim().
  template <class Owner>
  CHM_APART void leave_for(typename P::Thread& self, Owner* owner) noexcept {
    Ticket* ticket = ticket_or_new();
    if (ticket == nullptr || (ticket->state.fetch_or(Ticket::kListed) & Ticket::kListed) != 0) {
      return;
    }
    ticket->run = [](void* asker) noexcept { static_cast<Owner*>(asker)->collect(); };
    ticket->owner = owner;
    ticket->next = std::exchange(self.errands, ticket);
  }

  // A map's destructor begins with this. It waits for any thread that is running the errand.
  void cancel() noexcept {
    Ticket* ticket = ticket_.exchange(nullptr);
    if (ticket == nullptr) return;
    std::uint32_t idle = ticket->state.load() & Ticket::kListed;
    while (!ticket->state.compare_exchange_strong(idle, Ticket::kCancelled)) {
      idle &= Ticket::kListed;
      P::yield();
    }
    if (idle == 0) delete ticket;
  }

 private:
  Ticket* ticket_or_new() noexcept {
    Ticket* ticket = ticket_.load();
    if (ticket != nullptr) return ticket;
    auto* fresh = new (std::nothrow) Ticket;
    if (ticket_.compare_exchange_strong(ticket, fresh)) return fresh;
    delete fresh;
    return ticket;
  }

  std::atomic<Ticket*> ticket_{nullptr};
};

template <class Thread>
CHM_APART void run_listed_errands(Thread& self) noexcept {
  while (self.errands != nullptr && !may_hold_a_lock(self)) {
    ErrandTicket* ticket = std::exchange(self.errands, self.errands->next);
    const auto run = ticket->run;
    void* owner = ticket->owner;
    const auto was = ticket->state.fetch_add(ErrandTicket::kRunning - ErrandTicket::kListed);
    if (was == ErrandTicket::kCancelled) {
      delete ticket;
    } else {
      run(owner);
      ticket->state.fetch_sub(ErrandTicket::kRunning);
    }
  }
}

// For the end of every scope that may have held a lock.
template <class Thread>
CHM_HOT void run_errands(Thread& self) noexcept {
  if (self.errands != nullptr) [[unlikely]] {
    run_listed_errands(self);
  }
}

// Marks a scope in which the thread may take locks, and run the user's code under them.
template <class Thread>
class LocksHeld {
 public:
  CHM_HOT explicit LocksHeld(Thread& self) noexcept : self_(self) { ++self_.locking_calls; }
  LocksHeld(const LocksHeld&) = delete;
  LocksHeld& operator=(const LocksHeld&) = delete;
  CHM_HOT ~LocksHeld() {
    --self_.locking_calls;
    run_errands(self_);
  }

 private:
  Thread& self_;
};

}  // namespace chm::detail
