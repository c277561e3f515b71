// Where a map's retired objects wait: unlinked, but perhaps still in a reader's hands.
//
// An object passes through three stages:
//  1. In an open batch, in the bag of the thread that unlinked it. Only that thread adds to the
//     batch, so retiring takes no lock and no atomic read-modify-write.
//  2. In a sealed batch, stamped with an epoch (epoch.hpp), on a list that any writer may take.
//  3. Freed (garbage.hpp).
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/reclamation/epoch.hpp>
#include <chm/detail/reclamation/retired.hpp>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace chm::detail {

template <class P>
class Bags {
  template <class T>
  using Atomic = typename P::template Atomic<T>;
  using Thread = typename P::Thread;

 public:
  struct Batch : ArrayOf<P, Batch, Retired> {
    using ArrayOf<P, Batch, Retired>::ArrayOf;
    std::size_t room() const noexcept { return this->length() - used; }
    // Not through slot(), which GCC 11 takes for a write past the end of the base class.
    void add(Retired note) noexcept { reinterpret_cast<Retired*>(this + 1)[used++] = note; }

    // Written by the bag's owner.
    std::size_t used = 0;
    Batch* filled = nullptr;  // the batch before this one, if it filled up in the same call

    // Written by whoever seals it.
    std::uint64_t stamp = 0;
    Batch* next = nullptr;
    bool may_still_grow = false;  // see seal_every_bag
  };

  struct Bag {
    explicit Bag(const Thread* thread) noexcept : owner(thread) {}

    // Relaxed: only the owner puts a batch here, so it sees its own or none.
    Batch* open_batch() const noexcept { return open.load(std::memory_order_relaxed); }
    // [open-batch] Acquire and release: a batch is made before another thread can take it.
    // Why acquire and release: its fields are ordinary ones, which the explorer does not watch.
    Batch* swap_open(Batch* batch) noexcept {
      return open.exchange(batch, std::memory_order_acq_rel);
    }

    // Other threads read these two on the way to their own bags.
    const Thread* const owner;
    Bag* next = nullptr;

    alignas(kCacheLine) Atomic<Batch*> open{nullptr};
    std::atomic<std::size_t> retired{0};  // a statistic, so not the policy's Atomic
    std::uint64_t sealed_at = 0;          // by now()
    std::uint32_t calls_since_sealed = 0;
  };

  Bags(const Bags&) = delete;
  Bags& operator=(const Bags&) = delete;

  // Objects retired and not yet freed. Relaxed, here and where they are counted: a statistic.
  std::size_t amount() const noexcept {
    std::size_t retired = 0;
    for_each_bag([&](Bag* bag) { retired += bag->retired.load(std::memory_order_relaxed); });
    return retired - std::min(retired, freed_.load(std::memory_order_relaxed));
  }

  // Larger maps take larger batches, so that garbage stays a small part of any map.
  // Relaxed: a hint.
  void scale_to(std::size_t bins) noexcept { bins_.store(bins, std::memory_order_relaxed); }

  CHM_HOT Bag* find_bag(const Thread& self) const noexcept {
    Bag* bag = first_bag(self.index % kBagLists);
    while (bag != nullptr && bag->owner != &self) bag = bag->next;
    return bag;
  }

  CHM_APART Bag* add_bag(const Thread& self) {
    Bag* bag = create<P, Bag>(&self);
    Atomic<Bag*>& list = bags_[self.index % kBagLists];
    // [bag] Release: the new bag is complete. A CAS carries on the releases of those behind it.
    while (!list.compare_exchange_strong(bag->next, bag, std::memory_order_release)) {
    }
    return bag;
  }

  // Opens a new batch in this thread's bag, with room for `count` objects.
  CHM_APART Batch* make_room(Bag& bag, std::size_t count) {
    Batch* batch = Batch::create(std::max(count, batch_size())).release();
    batch->filled = bag.swap_open(batch);
    return batch;
  }

  // Whether to seal a batch that is not full, at the end of a call that added to it. The map
  // cannot see what a value owns, but filling memory takes time. So a bound on a batch's age is a
  // bound on its bytes.
  CHM_HOT bool has_waited_long(Bag& bag, const Thread& self) const noexcept {
    if (!heavy_ || bag.calls_since_sealed++ % kCallsBetweenLooks != 0) return false;
    const std::uint64_t time = now();
    return time - bag.sealed_at > kLongWait && self.sealing_paid_off_at < time + kMostDebt;
  }

  // Stage 1 to 2, by the bag's owner. Everything in the bag must be unlinked by now.
  CHM_APART void seal(Bag& bag, Thread& self) noexcept {
    const std::uint64_t start = heavy_ ? now() : 0;
    if (Batch* batch = bag.swap_open(nullptr)) stamp_and_push(batch);
    if (!heavy_) return;
    bag.calls_since_sealed = 0;
    bag.sealed_at = now();
    // A thread that writes to many maps finds every batch old. It must not fence all day.
    const std::uint64_t debt = std::min(kWorkPerSealing * (bag.sealed_at - start), kMostDebt);
    self.sealing_paid_off_at = std::max(self.sealing_paid_off_at, start) + debt;
    self.sealing_paid_off_at = std::min(self.sealing_paid_off_at, start + 2 * kMostDebt);
  }

  // The same for other threads' bags, as an owner may have ended, or may never write again. It may
  // also be in a call, and adding to its batch still. So this stamp only tells when the batch is
  // complete, and it then takes another.
  void seal_every_bag(const Thread& self) noexcept {
    for_each_bag([&](Bag* bag) {
      if (Batch* batch = bag->owner == &self ? nullptr : bag->swap_open(nullptr)) {
        batch->may_still_grow = true;
        stamp_and_push(batch);
      }
    });
  }

  // Relaxed: a hint; take_sealed decides.
  bool has_sealed() const noexcept { return sealed_.load(std::memory_order_relaxed) != nullptr; }

  // While no thread is in either map.
  void swap(Bags& other) noexcept {
    for (std::size_t list = 0; list < kBagLists; ++list) {
      swap_unshared(bags_[list], other.bags_[list]);
    }
    swap_unshared(sealed_, other.sealed_);
    swap_unshared(held_up_by_, other.held_up_by_);
    swap_unshared(freed_, other.freed_);
    swap_unshared(bins_, other.bins_);
  }

 protected:
  // `heavy`: an object may own more memory than the map can see, so fewer should wait.
  explicit Bags(bool heavy) noexcept : heavy_(heavy) {}
  ~Bags() {
    for_each_bag([](Bag* bag) { destroy<P>(bag); });
  }

  template <class Visit>
  void for_each_bag(Visit visit) const {
    for (std::size_t list = 0; list < kBagLists; ++list) {
      for (Bag* bag = first_bag(list); bag != nullptr;) visit(std::exchange(bag, bag->next));
    }
  }

  void stamp_and_push(Batch* batch) noexcept {
    batch->stamp = close_epoch<P>();
    push_sealed(batch);
  }

  void push_sealed(Batch* batch) noexcept {
    batch->next = nullptr;
    // [sealed-batch] Release: the batch is complete before another writer takes it.
    // Why release: its stamp and link are ordinary fields, written after the heavy fence.
    while (!sealed_.compare_exchange_strong(batch->next, batch, std::memory_order_release)) {
    }
  }

  // [sealed-batch] Acquire: the taker sees the batches' contents and stamps.
  Batch* take_sealed() noexcept { return sealed_.exchange(nullptr, std::memory_order_acquire); }

 private:
  template <class>
  friend struct Inspector;
  template <class, class, class, class...>
  friend class Garbage;

  static constexpr std::size_t kBagLists = 8;
  static constexpr std::size_t kSmallestBatch = 32;
  static constexpr std::size_t kLargestHeavyBatch = 256;
  static constexpr std::size_t kBinsPerRetiredObject = 8;
  // In nanoseconds: enough to fill a few megabytes, and over ten times what sealing can cost.
  static constexpr std::uint64_t kLongWait = 250'000;
  // Sealing early may take one part in this many of a thread's time, and this much in advance.
  static constexpr std::uint64_t kWorkPerSealing = 16;
  static constexpr std::uint64_t kMostDebt = 4 * kLongWait;
  // Reading the clock costs half as much as a write.
  static constexpr std::uint32_t kCallsBetweenLooks = 4;

  // Under a policy with no clock, such as the explorer's, time stands still.
  static std::uint64_t now() noexcept {
    if constexpr (requires { P::nanoseconds(); }) return P::nanoseconds();
    return 0;
  }

  std::size_t batch_size() const noexcept {
    const std::size_t share = bins_.load(std::memory_order_relaxed) / kBinsPerRetiredObject;
    const std::size_t size = std::min(std::max(share, kSmallestBatch), P::limits().retire_batch);
    return heavy_ ? std::min(size, kLargestHeavyBatch) : size;
  }

  // [bag] Acquire: whoever sees a bag sees its owner and its link.
  Bag* first_bag(std::size_t list) const noexcept {
    return bags_[list].load(std::memory_order_acquire);
  }

  alignas(kCacheLine) std::array<Atomic<Bag*>, kBagLists> bags_{};
  Atomic<Batch*> sealed_{nullptr};
  std::atomic<std::uint64_t> held_up_by_{kNotReading};
  std::atomic<std::size_t> freed_{0};
  std::atomic<std::size_t> bins_{0};
  const bool heavy_;
};

}  // namespace chm::detail
