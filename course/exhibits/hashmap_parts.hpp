// What the two HashMap exhibits share: a node, a table, and a stand-in for the garbage collector.
//
// The exhibits are here to be broken by two threads. They are not part of the library's interface.
#pragma once

#include <chm/detail/memory/memory.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

namespace chm::detail::exhibit {

struct Collectable {
  Collectable* older = nullptr;
  void (*dispose)(Collectable*) noexcept = nullptr;
};

// Keeps everything that a map ever made, until the map goes. In Java a thread that loses a race
// still holds live objects, so the harm is a lost key or a cycle. Freeing early would turn each of
// those into a crash.
template <class P>
class Collector {
 public:
  Collector() = default;
  Collector(const Collector&) = delete;
  Collector& operator=(const Collector&) = delete;
  ~Collector() {
    while (Collectable* object = newest_) {
      newest_ = object->older;
      object->dispose(object);
    }
  }

  template <class T, class... Args>
  T* make(Args&&... args) {
    return keep<T, &destroy<P, T>>(create<P, T>(std::forward<Args>(args)...));
  }

  template <class Table>
  Table* make_table(std::size_t length) {
    return keep<Table, &Table::destroy>(Table::create(length).release());
  }

 private:
  template <class T, auto kDestroy>
  T* keep(T* object) noexcept {
    object->dispose = [](Collectable* kept) noexcept { kDestroy(static_cast<T*>(kept)); };
    object->older = std::exchange(newest_, object);
    return object;
  }

  Collectable* newest_ = nullptr;
};

// What a bin points to: the first node of a chain or, in JDK 8, a tree.
struct Head : Collectable {
  bool is_tree = false;
};

// Java: Entry in JDK 7, Node in JDK 8. An empty optional is Java's null key. Nothing is atomic.
template <class P, class K, class V>
struct Node : Head {
  Node(std::int32_t key_hash, const std::optional<K>& new_key, const V& new_value, Node* after)
      : hash(key_hash), key(new_key), value(new_value), next(after) {}

  bool holds(const std::optional<K>& wanted, std::int32_t wanted_hash) const {
    return hash == wanted_hash && key == wanted;
  }

  V swap_value(const V& new_value) {
    V old = value;
    value = new_value;
    return old;
  }

  const std::int32_t hash;
  const std::optional<K> key;
  typename P::template Plain<V> value;
  typename P::template Plain<Node*> next;
};

template <class P, class First>
struct Table : ArrayOf<P, Table<P, First>, typename P::template Plain<First*>>, Collectable {
  using ArrayOf<P, Table, typename P::template Plain<First*>>::ArrayOf;

  // Java: indexFor. The length is a power of two, so the remainder is a mask.
  std::size_t index_for(std::int32_t hash) const noexcept {
    return static_cast<std::uint32_t>(hash) & (this->length() - 1);
  }
  auto& bin_for(std::int32_t hash) noexcept { return this->slot(index_for(hash)); }
};

}  // namespace chm::detail::exhibit
