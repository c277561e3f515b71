// One map's retired objects: unlinked, but perhaps still in a reader's hands.
//
// An object passes through three stages:
//  1. In an open batch, in the bag of the thread that unlinked it. Only that thread touches the
//     bag, so retiring takes no lock and no atomic read-modify-write.
//  2. In a sealed batch, stamped with an epoch (epoch.hpp), on a list that any writer may take.
//  3. Freed, by a writer at the end of its call, when it holds no lock. So the destructors of keys
//     and values may use the map.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <utility>

#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/epoch.hpp>

namespace chm::detail {

template <class P>
class Garbage {
  template <class T>
  using Atomic = typename P::template Atomic<T>;
  using Thread = typename P::Thread;

 public:
  struct Retired {
    void* object;
    void (*destroy)(void*) noexcept;
  };

  struct Batch : ArrayOf<P, Batch, Retired> {
    using ArrayOf<P, Batch, Retired>::ArrayOf;
    std::size_t room() const noexcept { return this->length() - used; }

    std::size_t used = 0;
    std::uint64_t stamp = 0;
    Batch* next = nullptr;
  };

  struct Bag {
    explicit Bag(const Thread* thread) noexcept : owner(thread) {}
    bool is_due() const noexcept {
      return open != nullptr && (open->room() == 0 || open->next != nullptr);
    }

    // Other threads read these two on the way to their own bags.
    const Thread* const owner;
    Bag* next = nullptr;

    alignas(kCacheLine) Batch* open = nullptr;  // any batches behind it filled up in this call
    std::atomic<std::size_t> retired{0};        // a statistic, so not the policy's Atomic
  };

  // `heavy`: an object may own more memory than the map can see, so fewer should wait.
  explicit Garbage(bool heavy) noexcept : heavy_(heavy) {}
  Garbage(const Garbage&) = delete;
  Garbage& operator=(const Garbage&) = delete;

  ~Garbage() {
    free_everything();
    for_each_bag([](Bag* bag) { destroy<P>(bag); });
  }

  // For a map that is being destroyed. No thread is in it, so there is nobody to wait for.
  void free_everything() noexcept {
    free_all(take_sealed());
    for_each_bag([this](Bag* bag) { free_all(std::exchange(bag->open, nullptr)); });
  }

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

  // Returns this thread's bag, with room in it for `count` objects.
  CHM_APART Bag* make_room(const Thread& self, std::size_t count) {
    Bag* bag = find_bag(self);
    if (bag == nullptr) bag = add_bag(self);
    Batch* batch = Batch::create(std::max(count, batch_size())).release();
    batch->next = std::exchange(bag->open, batch);
    return bag;
  }

  // Stage 1 to 2. Everything in the bag must be unlinked by now.
  CHM_APART void seal(Bag& bag) noexcept {
    Batch* batch = std::exchange(bag.open, nullptr);
    if (batch == nullptr) return;
    const std::uint64_t stamp = close_epoch<P>();
    while (batch != nullptr) {
      batch->stamp = stamp;
      push_sealed(std::exchange(batch, batch->next));
    }
  }

  // Relaxed: a hint; take_sealed decides.
  bool has_sealed() const noexcept { return sealed_.load(std::memory_order_relaxed) != nullptr; }

  // Stage 2 to 3, for the batches that no reader can hold.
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

 private:
  template <class>
  friend struct Inspector;

  static constexpr std::size_t kBagLists = 8;
  static constexpr std::size_t kSmallestBatch = 32;
  static constexpr std::size_t kLargestHeavyBatch = 256;
  static constexpr std::size_t kBinsPerRetiredObject = 8;

  std::size_t batch_size() const noexcept {
    const std::size_t share = bins_.load(std::memory_order_relaxed) / kBinsPerRetiredObject;
    const std::size_t size = std::min(std::max(share, kSmallestBatch), P::limits().retire_batch);
    return heavy_ ? std::min(size, kLargestHeavyBatch) : size;
  }

  // [bag] Acquire: whoever sees a bag sees its owner and its link.
  Bag* first_bag(std::size_t list) const noexcept {
    return bags_[list].load(std::memory_order_acquire);
  }

  Bag* add_bag(const Thread& self) {
    Bag* bag = create<P, Bag>(&self);
    Atomic<Bag*>& list = bags_[self.index % kBagLists];
    // [bag] Acquire and release: the new bag is complete, and so are those behind it.
    while (!list.compare_exchange_strong(bag->next, bag, std::memory_order_acq_rel)) {
    }
    return bag;
  }

  template <class Visit>
  void for_each_bag(Visit visit) const {
    for (std::size_t list = 0; list < kBagLists; ++list) {
      for (Bag* bag = first_bag(list); bag != nullptr;) visit(std::exchange(bag, bag->next));
    }
  }

  void push_sealed(Batch* batch) noexcept {
    batch->next = nullptr;
    // [sealed-batch] Release: the batch is complete before another writer takes it.
    while (!sealed_.compare_exchange_strong(batch->next, batch, std::memory_order_release)) {
    }
  }

  // [sealed-batch] Acquire: the taker sees the batches' contents and stamps.
  Batch* take_sealed() noexcept { return sealed_.exchange(nullptr, std::memory_order_acquire); }

  void free_batch(Batch* batch) noexcept {
    for (std::size_t i = 0; i < batch->used; ++i) batch->slot(i).destroy(batch->slot(i).object);
    P::event(Event::garbage_freed, nullptr, batch->used);
    freed_.fetch_add(batch->used, std::memory_order_relaxed);
    Batch::destroy(batch);
  }

  void free_all(Batch* batch) noexcept {
    while (batch != nullptr) free_batch(std::exchange(batch, batch->next));
  }

  alignas(kCacheLine) std::array<Atomic<Bag*>, kBagLists> bags_{};
  Atomic<Batch*> sealed_{nullptr};
  std::atomic<std::uint64_t> held_up_by_{kNotReading};
  std::atomic<std::size_t> freed_{0};
  std::atomic<std::size_t> bins_{0};
  const bool heavy_;
};

}  // namespace chm::detail
