// The table's life: making it, and doubling it with the help of every writer that comes by.
//
// A resize never stops the map. Bins move one at a time, each under its own lock, and a moved bin
// holds a forwarding node. A reader that meets one follows it; a writer first helps to finish.
//
// Invariants:
//  1. size_ctl_ admits one thread to make a table, and counts the threads that are moving bins.
//  2. Each stride of bins is claimed once, from the top of the table down.
//  3. The map's table changes only when every bin of the old table is forwarded. So a resize that
//  throws
//     leaves a whole map, spread over two tables, and a later write takes it up.
#pragma once

#include <algorithm>
#include <atomic>
#include <chm/detail/calls/sizing.hpp>
#include <chm/detail/calls/upkeep.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "nodes.hpp"
#include "size_ctl.hpp"
#include "split.hpp"
#include "table.hpp"

namespace chm::detail::binlocked {

// The length that holds `entries` below its threshold, with a little to spare.
constexpr std::size_t length_to_hold(std::size_t entries) {
  return table_size_for(entries + entries / 2 + 1);
}

template <class P, class K, class V, class Eq>
class Resizer {
  template <class T>
  using Atomic = typename P::template Atomic<T>;
  using Table = binlocked::Table<P>;
  using Guard = WriteGuard<P>;

 public:
  // 0 asks for the default.
  Resizer(CurrentTable<P>& current, std::size_t first_length) noexcept
      : current_(current), size_ctl_(SizeCtl::first_length(first_length).word()) {}
  Resizer(const Resizer&) = delete;
  Resizer& operator=(const Resizer&) = delete;

  ~Resizer() {
    for (Table* remaining : {table(), next_table()}) {
      if (remaining != nullptr) Table::destroy(remaining);
    }
  }

  // While no thread is in either map. A resize may have stalled.
  void swap(Resizer& other) noexcept {
    current_.swap(other.current_);
    swap_unshared(size_ctl_, other.size_ctl_);
    swap_unshared(next_table_, other.next_table_);
    swap_unshared(transfer_index_, other.transfer_index_);
  }

  Table* table() const noexcept { return current_.get(); }

  // [next-table] Acquire: a helper sees the new table made, and transfer_index_ set.
  Table* next_table() const noexcept { return next_table_.load(std::memory_order_acquire); }

  // Java: initTable. The table is made by whichever thread first swings size_ctl to -1.
  CHM_APART Table* init_table(Guard& guard, std::size_t at_least = 0) {
    while (table() == nullptr) {
      SizeCtl ctl = size_ctl();
      if (!ctl.is_at_rest()) {
        P::event(Event::table_race_lost);
        P::yield();
      } else if (try_change(ctl, SizeCtl::initializing())) {
        const AtExit reopen([&] { set_size_ctl(ctl); });
        // Look again: what was read as a first length may have been a finished table's threshold.
        if (table() != nullptr) break;
        const std::size_t wanted = std::max(ctl.number(), at_least);
        const std::size_t length = wanted > 0 ? wanted : kDefaultCapacity;
        set_table(Table::create(length).release());
        P::event(Event::table_created, table(), length);
        guard.scale_to(length);
        ctl = SizeCtl::threshold_of(length);
      }
    }
    return table();
  }

  // Java: the second half of addCount. `count` is the map's size, and `recount` reads it again.
  template <class Recount>
  CHM_HOT void grow_if_crowded(std::int64_t count, Recount recount, Guard& guard) noexcept {
    // During a resize the word is negative, so any count sends this thread to help.
    while (count >= size_ctl().word()) [[unlikely]] {
        if (!start_or_help(count, guard)) return;
        count = recount();
      }
  }

  // Java: helpTransfer. Returns the table in which to try again.
  CHM_APART Table* help_transfer(Table* old_table, const Node<P>* forwarding,
                                 Guard& guard) noexcept {
    try_upkeep<P>([&] { join(old_table, guard); });
    return forwarded_to(forwarding);
  }

  // Java: tryPresize. It doubles until the threshold, not just the length, covers what was worked
  // out as a length. Returns false if it met another thread's resize, which it does not join.
  CHM_APART bool try_presize(std::size_t entries, Guard& guard) {
    const std::size_t wanted = length_to_hold(entries);
    init_table(guard, wanted);
    for (SizeCtl ctl = size_ctl(); ctl.is_at_rest(); ctl = size_ctl()) {
      Table* current = table();
      if (wanted <= ctl.number() || current->length() >= kMaximumCapacity) return true;
      try_start(current, ctl, guard);
    }
    return false;
  }

  // Takes part in the resize of `old_table`, if one is running and has work left.
  bool join(Table* old_table, Guard& guard) {
    const std::size_t length = old_table->length();
    for (SizeCtl ctl = size_ctl(); ctl.is_resize_of(length); ctl = size_ctl()) {
      // If the CAS below succeeds, this resize was still running, and so this is its table.
      Table* new_table = next_table();
      if (new_table == nullptr) return false;

      if (ctl == SizeCtl::stalled(length)) {
        if (!try_change(ctl, SizeCtl::sweeping(length))) continue;
        P::event(Event::transfer_resumed, old_table);
        finish(old_table, new_table, guard);
        return true;
      }
      if (!ctl.has_room_for_helper(length) || transfer_index() == 0) return false;
      if (try_change(ctl, ctl.with_one_more_resizer())) {
        P::event(Event::helped_transfer, old_table);
        transfer(old_table, new_table, guard);
        return true;
      }
    }
    return false;
  }

 private:
  template <class>
  friend struct detail::Inspector;

  static constexpr std::size_t kDefaultCapacity = 16;

  struct Stride {
    std::size_t begin;
    std::size_t end;
  };

  // Returns whether it is worth counting again.
  CHM_APART bool start_or_help(std::int64_t count, Guard& guard) noexcept {
    // In this order: if the CAS on `ctl` succeeds, no resize came between the two.
    const SizeCtl ctl = size_ctl();
    Table* current = table();
    if (count < ctl.word() || current->length() >= kMaximumCapacity) return false;
    bool go_on = true;
    const bool finished = try_upkeep<P>([&] {
      if (ctl.is_at_rest()) {
        try_start(current, ctl, guard);
      } else {
        go_on = join(current, guard);
      }
    });
    return finished && go_on;
  }

  // Java: the start of transfer, when nextTab is null.
  void try_start(Table* old_table, SizeCtl ctl, Guard& guard) {
    const std::size_t length = old_table->length();
    if (!try_change(ctl, SizeCtl::resizing(length))) return;
    // Nobody joins before next_table_ is set, so a failed allocation can simply be taken back.
    AtExit take_back([&] { set_size_ctl(ctl); });
    Table* new_table = Table::create(2 * length).release();
    take_back.dismiss();

    // Relaxed: next_table_ publishes it.
    transfer_index_.store(length, std::memory_order_relaxed);
    set_next_table(new_table);
    P::event(Event::resize_started, old_table, length, 2 * length);
    transfer(old_table, new_table, guard);
  }

  // Java: transfer. The caller has counted itself in size_ctl.
  void transfer(Table* old_table, Table* new_table, Guard& guard) {
    // A thread that fails here leaves its bins to the final sweep.
    try_upkeep<P>([&] {
      while (const std::optional<Stride> stride = claim_stride(old_table)) {
        move_bins(old_table, new_table, *stride, guard);
      }
    });
    if (leave_and_was_last(old_table->length())) finish(old_table, new_table, guard);
  }

  std::optional<Stride> claim_stride(const Table* old_table) noexcept {
    const std::size_t width = stride_for(old_table->length());
    for (std::size_t end = transfer_index(); end > 0;) {
      const std::size_t begin = end - std::min(end, width);
      // Relaxed: it only shares out the work. Each bin is guarded by its own lock.
      if (transfer_index_.compare_exchange_strong(end, begin, std::memory_order_relaxed)) {
        P::event(Event::stride_claimed, old_table, begin, end);
        return Stride{begin, end};
      }
      P::event(Event::cas_failed, &transfer_index_);
    }
    return std::nullopt;
  }

  // Eight strides for each CPU, so that a thread which comes late still finds some.
  static std::size_t stride_for(std::size_t length) noexcept {
    const std::size_t cpus = P::cpu_count();
    return std::max(cpus > 1 ? length / 8 / cpus : length, P::limits().min_transfer_stride);
  }

  static void move_bins(Table* old_table, Table* new_table, Stride stride, Guard& guard) {
    BinMover<P, K, V, Eq> mover(old_table, new_table, guard);
    for (std::size_t index = stride.end; index-- > stride.begin;) {
      prefetch_lists_below<K, V>(old_table, index);
      mover.move_bin(index);
    }
  }

  bool leave_and_was_last(std::size_t length) noexcept {
    SizeCtl ctl = size_ctl();
    while (!try_change(ctl, ctl.with_one_less_resizer())) ctl = size_ctl();
    return ctl.with_one_less_resizer() == SizeCtl::sweeping(length);
  }

  // The last thread out goes over every bin once more. In Java that finds nothing to do. Here it
  // moves the bins that a throw left behind; if it throws too, the resize stalls.
  void finish(Table* old_table, Table* new_table, Guard& guard) {
    const std::size_t length = old_table->length();
    AtExit stall([&] {
      P::event(Event::transfer_stalled, old_table);
      set_size_ctl(SizeCtl::stalled(length));
    });
    P::event(Event::final_sweep, old_table);
    BinMover<P, K, V, Eq> mover(old_table, new_table, guard);
    for (std::size_t index = length; index-- > 0;) mover.move_bin(index);
    guard.reserve(1);
    stall.dismiss();

    set_next_table(nullptr);
    set_table(new_table);
    set_size_ctl(SizeCtl::threshold_of(2 * length));
    P::event(Event::resize_finished, new_table, 2 * length);
    guard.retire_table(old_table);
    guard.scale_to(2 * length);
  }

  // [size-ctl] Acquire: whoever sees a state sees the tables as they were when it was set.
  SizeCtl size_ctl() const noexcept { return SizeCtl(size_ctl_.load(std::memory_order_acquire)); }
  // [size-ctl] Release: the tables are in place first.
  void set_size_ctl(SizeCtl ctl) noexcept {
    size_ctl_.store(ctl.word(), std::memory_order_release);
  }
  bool try_change(SizeCtl from, SizeCtl to) noexcept {
    std::int32_t expected = from.word();
    // [size-ctl] Acquire and release: the last resizer out sees every other one's bins.
    // Why acquire and release: else its sweep would find old heads, and lock each to learn better.
    if (size_ctl_.compare_exchange_strong(expected, to.word(), std::memory_order_acq_rel)) {
      return true;
    }
    P::event(Event::cas_failed, &size_ctl_);
    return false;
  }

  void set_table(Table* table) noexcept { current_.set(table); }

  // [next-table] Release: the new table is made, and transfer_index_ set, first.
  void set_next_table(Table* table) noexcept {
    next_table_.store(table, std::memory_order_release);
  }

  // Relaxed: as in claim_stride.
  std::size_t transfer_index() const noexcept {
    return transfer_index_.load(std::memory_order_relaxed);
  }

  CurrentTable<P>& current_;
  Atomic<std::int32_t> size_ctl_;
  Atomic<Table*> next_table_{nullptr};     // during a resize only
  Atomic<std::size_t> transfer_index_{0};  // the bins below it are unclaimed
};

}  // namespace chm::detail::binlocked
