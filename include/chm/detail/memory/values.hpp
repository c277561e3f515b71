// How a value is stored. Readers take no lock, so a node's value must be one word that a writer
// can swap. A small plain value is that word. Any other lives in a box that never changes, and
// the word points to it.
//
// A resize clones nodes while readers still walk the originals, so the two share one box. It
// belongs to the node that the map can still reach; destroying a node leaves it alone.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <chm/detail/reclamation/retired.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

// A variable, so that the answer stays what it was when a map first asked.
template <class T, class = void>
inline constexpr bool kComplete = false;
template <class T>
inline constexpr bool kComplete<T, std::void_t<decltype(sizeof(T))>> = true;

template <class V>
concept SmallAndPlain = std::is_trivially_copyable_v<V> && std::is_copy_constructible_v<V> &&
                        std::is_nothrow_move_constructible_v<V> &&
                        sizeof(V) <= sizeof(std::uintptr_t);

template <class V>
concept FitsInWord = kComplete<V> && SmallAndPlain<V>;

// A struct that holds a map of itself asks these before their answers can be known.
template <class V>
concept MayBeCopied = !kComplete<V> || std::copy_constructible<V>;
template <class V>
concept MayBeCompared = !kComplete<V> || std::equality_comparable<V>;

// Asks for a member to be the very object that a function returns, so that it need not move.
struct FromCall {};

template <class V>
struct Box {
  static constexpr RetiredAs kRetiredAs = RetiredAs::box;

  template <class Make>
  Box(FromCall /*tag*/, const Make& make) : value(make()) {}
  const V value;
};

template <class P, class V>
struct Values {
  using Word = Box<V>*;
  static constexpr bool kBoxed = true;

  template <class Make>
  CHM_HOT static Word make(const Make& make_value) {
    return create<P, Box<V>>(FromCall(), make_value);
  }
  static const V& read(Word word) noexcept { return word->value; }
  static void destroy(Word word) noexcept { detail::destroy<P>(word); }
};

template <class P, FitsInWord V>
struct Values<P, V> {
  using Word = std::conditional_t<sizeof(V) <= sizeof(std::uint32_t), std::uint32_t, std::uint64_t>;
  static constexpr bool kBoxed = false;

  template <class Make>
  CHM_HOT static Word make(const Make& make_value) {
    const V value = make_value();
    Word word = 0;
    std::memcpy(&word, std::addressof(value), sizeof(V));
    return word;
  }
  static V read(Word word) noexcept {
    std::array<std::byte, sizeof(V)> bytes;
    std::memcpy(bytes.data(), &word, sizeof(V));
    return std::bit_cast<V>(bytes);
  }
  static void destroy(Word /*word*/) noexcept {}
};

// Whether destroying an entry may run the user's code.
template <class K, class V>
inline constexpr bool kHasDestructors =
    !std::is_trivially_destructible_v<K> || !std::is_trivially_destructible_v<V>;

// Whether an entry may own more memory than its node.
template <class K, class V>
inline constexpr bool kHeavyEntries =
    !FitsInWord<V> || kHasDestructors<K, V> || sizeof(K) > kCacheLine;

// Stands in for a WriteGuard where there are no readers to wait for.
template <class P>
struct DestroyAtOnce {
  template <class T>
  CHM_HOT void retire(T* object, ItsValue value = ItsValue::lives_on_in_a_clone) noexcept {
    if constexpr (T::kRetiredAs == RetiredAs::table) {
      T::destroy(object);
    } else {
      if constexpr (requires { requires std::is_pointer_v<typename T::Word>; }) {
        if (value == ItsValue::goes_too) destroy<P>(object->value.load());
      }
      destroy<P>(object);
    }
  }
};

// For a node that leaves the map and has no clone to carry its value on.
template <class P, class V, class Node, class Guard>
CHM_HOT void retire_with_value(Node* node, Guard& guard) noexcept {
  guard.retire(node, ItsValue::goes_too);
}

template <class P, class V, class Node>
void destroy_with_value(Node* node) noexcept {
  DestroyAtOnce<P>().retire(node, ItsValue::goes_too);
}

// A value on its way into a map. It is boxed only if it is needed, and it owns the box until a
// node has taken it.
template <class P, class V>
class NewValue {
  using Storage = Values<P, V>;

 public:
  using Word = typename Storage::Word;

  NewValue() = default;
  explicit NewValue(V& source) noexcept : source_(std::addressof(source)) {}
  NewValue(const NewValue&) = delete;
  NewValue& operator=(const NewValue&) = delete;
  CHM_HOT ~NewValue() {
    if (word_ != Word{}) Storage::destroy(word_);
    if (replaced_ != Word{}) Storage::destroy(replaced_);
  }

  const V& get() const noexcept {
    if constexpr (Storage::kBoxed) {
      if (word_ != nullptr) return Storage::read(word_);
    }
    return *source_;
  }

  // Takes what the function returns, in place of any value that it had. At most once.
  template <class Make>
  CHM_HOT Word make(const Make& make_value) {
    replaced_ = std::exchange(word_, Storage::make(make_value));
    source_ = nullptr;
    return word_;
  }

  // May throw, so ask for it before changing anything.
  CHM_HOT Word word() {
    if constexpr (std::is_move_constructible_v<V>) {
      if (source_ != nullptr && (!Storage::kBoxed || word_ == Word{})) {
        word_ = Storage::make([this] { return V(std::move(*source_)); });
      }
    }
    return word_;
  }

  // A node in the map holds the word now.
  void handed_over() noexcept { word_ = Word{}; }

 private:
  V* source_ = nullptr;
  Word word_{};
  // Boxed for an insert that lost its race, and then merged. It is kept until the lock is free,
  // as its destructor may use the map.
  Word replaced_{};
};

// Java: a node's `volatile V val`.
template <class P, class V>
class ValueSlot {
  using Storage = Values<P, V>;

 public:
  using Word = typename Storage::Word;

  explicit ValueSlot(Word word) noexcept : word_(word) {}

  // [value] Acquire: whoever sees a box sees the value in it.
  Word load() const noexcept { return word_.load(std::memory_order_acquire); }
  // [value] Release: the box is complete before it can be reached.
  void store(Word word) noexcept { word_.store(word, std::memory_order_release); }

  // With the node's lock held; `current` is the word in the slot.
  template <class Guard>
  CHM_HOT void overwrite(Word current, NewValue<P, V>& value, Guard& guard) {
    const Word word = value.word();
    if constexpr (Storage::kBoxed) guard.reserve(1);
    store(word);
    value.handed_over();
    // A stale clone may still point to the old box, but only for readers that are already in.
    if constexpr (Storage::kBoxed) guard.retire(current);
  }

 private:
  template <class>
  friend struct Inspector;

  typename P::template Atomic<Word> word_;
};

}  // namespace chm::detail
