// What a writing call holds from start to finish. It protects the call's own reading, takes in
// what the call unlinks, and frees old garbage when the call ends.
//
// Retiring must not fail, because the unlinking cannot be undone. So the order is always:
//
//   guard.reserve(1);       // may throw; nothing has changed yet
//   bin.publish(next);      // unlink
//   guard.retire(node);     // cannot throw
#pragma once

#include <atomic>
#include <chm/detail/platform/compiler.hpp>
#include <chm/detail/platform/events.hpp>
#include <chm/detail/reclamation/bags.hpp>
#include <chm/detail/reclamation/epoch.hpp>
#include <chm/detail/reclamation/errand.hpp>
#include <chm/detail/reclamation/garbage.hpp>
#include <chm/detail/reclamation/retired.hpp>
#include <cstddef>

namespace chm::detail {

template <class P>
class WriteGuard {
  using Thread = typename P::Thread;
  using Bag = typename Bags<P>::Bag;
  using Batch = typename Bags<P>::Batch;

 public:
  template <class Garbage>
  CHM_HOT WriteGuard(Garbage& garbage, Thread& self) noexcept
      : end_{garbage, self, &collect_as<Garbage>}, locks_(self), reading_(self) {}
  CHM_HOT ~WriteGuard() = default;

  Thread& thread() const noexcept { return end_.self; }

  // Makes sure that the next `count` objects can be retired.
  CHM_HOT void reserve(std::size_t count) {
    if (count == 0) return;
    if (end_.bag == nullptr) {
      end_.bag = end_.bags.find_bag(end_.self);
      if (end_.bag == nullptr) end_.bag = end_.bags.add_bag(end_.self);
    }
    if (batch_ == nullptr) batch_ = end_.bag->open_batch();
    if (batch_ == nullptr || batch_->room() < count) [[unlikely]] {
      end_.hurry |= batch_ != nullptr;
      batch_ = end_.bags.make_room(*end_.bag, count);
    }
  }

  // Destroys the object once no reader can hold it.
  template <class T>
  CHM_HOT void retire(T* object, ItsValue value = ItsValue::lives_on_in_a_clone) noexcept {
    retire_with({object, T::kRetiredAs, value});
  }

  template <class Table>
  void retire_table(Table* table) noexcept {
    constexpr std::size_t kWorthHurrying = 64;  // smaller tables may wait for a full batch
    retire(table);
    if (table->length() >= kWorthHurrying) collect_at_end();
  }

  // `bins`: about how many the whole map has from now on.
  void scale_to(std::size_t bins) noexcept { end_.bags.scale_to(bins); }

  // Free what can be freed when this call ends, however little it is.
  void collect_at_end() noexcept {
    end_.bag = end_.bags.find_bag(end_.self);
    end_.hurry = true;
  }

 private:
  CHM_HOT void retire_with(Retired note) noexcept {
    batch_->add(note);
    end_.hurry |= batch_->room() == 0;
    // Relaxed: a statistic, and only this thread writes it.
    auto& retired = end_.bag->retired;
    retired.store(retired.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    P::event(Event::retired, note.object);
  }

  // The map's code knows no Garbage by its full type, only a WriteGuard<P>.
  template <class Garbage>
  static void collect_as(Bags<P>& bags, Thread& self) noexcept {
    static_cast<Garbage&>(bags).collect_when_safe(self);
  }

  struct EndOfCall {
    CHM_HOT ~EndOfCall() {
      if (bag != nullptr && (hurry || bags.has_waited_long(*bag, self))) [[unlikely]] {
        bags.seal(*bag, self);
        collect(bags, self);
      } else if (bags.has_sealed() && (hurry || time_to_retry())) [[unlikely]] {
        collect(bags, self);
      }
    }

    bool time_to_retry() noexcept {
      if (++self.writes_since_retry < P::limits().writes_between_retries) return false;
      self.writes_since_retry = 0;
      return true;
    }

    Bags<P>& bags;
    Thread& self;
    void (*collect)(Bags<P>&, Thread&) noexcept;
    Bag* bag = nullptr;
    bool hurry = false;
  };

  // Destroyed in reverse order: the thread withdraws its own announcement, and then collects.
  EndOfCall end_;
  LocksHeld<Thread> locks_;
  ReadGuard<P> reading_;
  Batch* batch_ = nullptr;  // another thread may seal it, but not free it while reading_ lives
};

}  // namespace chm::detail
