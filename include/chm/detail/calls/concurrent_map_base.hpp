// What the two maps with lock-free readers share: the calls that walk the whole map with no lock,
// and those on its garbage. Such a map supplies its `garbage_`, and one more function:
//
//   bool any_entry(test)   calls test(key, word) on each entry, until one returns true
#pragma once

#include <chm/detail/calls/bulk_calls.hpp>
#include <chm/detail/reclamation/epoch.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <concepts>
#include <cstddef>
#include <functional>

namespace chm::detail {

template <class Map, class K, class V, class Hash, class Eq, class P>
class ConcurrentMapBase : public BulkCalls<Map, K, V, Hash, Eq, P> {
 protected:
  using ManyKeyCalls = BulkCalls<Map, K, V, Hash, Eq, P>;
  using typename ManyKeyCalls::Storage;
  using typename ManyKeyCalls::Word;

 public:
  static constexpr bool kReadersLock = false;

  template <std::invocable<const K&, const V&> F>
  void for_each(F&& function) const {
    const ReadGuard<P> guard(this->enter());
    this->map().any_entry([&function](const K& key, Word word) {
      const V& value = Storage::read(word);
      std::invoke(function, key, value);
      return false;
    });
  }

  template <std::predicate<const K&, const V&> Predicate>
  std::size_t remove_if(Predicate&& predicate) {
    Removals all = remove_in_one_walk(predicate, /*only_unfindable=*/false);
    // A key that does not equal itself is found only in the very node that the walk stands on. If
    // that was cloned meanwhile, another walk finds the clone.
    for (Removals last = all; last.missed_an_unfindable_key; all.count += last.count) {
      last = remove_in_one_walk(predicate, /*only_unfindable=*/true);
      if (last.count == 0) break;
    }
    // The walk itself kept all that it removed from being freed.
    if (all.count > 0) WriteGuard<P>(this->map().garbage_, P::this_thread()).collect_at_end();
    return all.count;
  }

  // Nodes, values and tables that are out of the map but not yet freed.
  std::size_t garbage() const {
    this->enter();
    return this->map().garbage_.amount();
  }

  // Frees all of that, whichever thread retired it, as far as readers allow.
  void reclaim() {
    WriteGuard<P> guard(this->map().garbage_, this->enter());
    this->map().garbage_.seal_every_bag(guard.thread());
    guard.collect_at_end();
  }

 protected:
  using ManyKeyCalls::ManyKeyCalls;
  ~ConcurrentMapBase() = default;

  static ReadGuard<P> hold(typename P::Thread& self) noexcept { return ReadGuard<P>(self); }

 private:
  struct Removals {
    std::size_t count = 0;
    bool missed_an_unfindable_key = false;
  };

  template <class Predicate>
  Removals remove_in_one_walk(Predicate& predicate, bool only_unfindable) {
    const ReadGuard<P> guard(this->enter());
    Removals removals;
    this->map().any_entry([&](const K& stored_key, Word word) {
      const typename ManyKeyCalls::KeyArg key = stored_key;
      const auto is_findable = [&]() -> bool { return this->equal()(stored_key, key); };
      const V& value = Storage::read(word);
      if ((only_unfindable && is_findable()) || !std::invoke(predicate, stored_key, value)) {
        return false;
      }
      if (remove_if_unchanged(key, word)) {
        ++removals.count;
      } else if (!is_findable()) {
        removals.missed_an_unfindable_key = true;
      }
      return false;
    });
    return removals;
  }

  // The caller has had its epoch announced since it read the word, so a box at the same address is
  // the same box.
  bool remove_if_unchanged(typename ManyKeyCalls::KeyArg key, Word tested) {
    return this->act_if(key, NewValue<P, V>(), Action::remove,
                        [tested](Word now) { return now == tested; });
  }
};

}  // namespace chm::detail
