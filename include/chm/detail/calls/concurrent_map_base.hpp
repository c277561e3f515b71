// What the two maps with lock-free readers share beyond the calls on one key: their garbage, and
// the calls that walk the whole map with no lock. Such a map supplies one more function:
//
//   bool any_entry(test)   calls test(key, word) on each entry, until one returns true
#pragma once

#include <concepts>
#include <cstddef>
#include <functional>

#include <chm/detail/calls/map_interface.hpp>
#include <chm/detail/reclamation/epoch.hpp>
#include <chm/detail/reclamation/garbage.hpp>
#include <chm/detail/reclamation/write_guard.hpp>

namespace chm::detail {

template <class Map, class K, class V, class Hash, class Eq, class P>
class ConcurrentMapBase : public MapInterface<Map, K, V, Hash, Eq, P> {
 protected:
  using KeyCalls = MapInterface<Map, K, V, Hash, Eq, P>;
  using typename KeyCalls::Storage;
  using typename KeyCalls::Word;

 public:
  template <std::invocable<const K&, const V&> F>
  void for_each(F&& function) const {
    const ReadGuard<P> guard(this->enter());
    static_cast<const Map&>(*this).any_entry([&function](const K& key, Word word) {
      const V& value = Storage::read(word);
      std::invoke(function, key, value);
      return false;
    });
  }

  template <std::predicate<const K&, const V&> Predicate>
  std::size_t remove_if(Predicate&& predicate) {
    WriteGuard<P> guard(garbage_, this->enter());
    std::size_t removed = 0;
    static_cast<const Map&>(*this).any_entry([&](const K& key, Word word) {
      const V& value = Storage::read(word);
      if (std::invoke(predicate, key, value) && this->remove_if_unchanged(key, word)) ++removed;
      return false;
    });
    // The walk itself kept all that it removed from being freed.
    if (removed > 0) guard.collect_at_end();
    return removed;
  }

  // Nodes, values and tables that are out of the map but not yet freed.
  std::size_t garbage() const {
    this->enter();
    return garbage_.amount();
  }

  // Frees what this thread has retired, and other threads' full batches, as far as readers allow.
  void reclaim() {
    WriteGuard<P> guard(garbage_, this->enter());
    guard.collect_at_end();
  }

 protected:
  using KeyCalls::KeyCalls;
  ~ConcurrentMapBase() = default;

  Garbage<P> garbage_{kHeavyEntries<K, V>};

 private:
  template <class>
  friend struct Inspector;
};

}  // namespace chm::detail
