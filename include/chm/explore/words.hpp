// Fields whose every access goes through the engine. Each has peek(), for tools that look at one
// without being among the explored threads.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include <chm/explore/runtime.hpp>

namespace chm::detail::explored {

template <class T>
inline constexpr Shape kShapeOf = std::is_pointer_v<T>          ? Shape::pointer
                                  : std::is_same_v<T, bool>     ? Shape::boolean
                                  : std::is_floating_point_v<T> ? Shape::opaque
                                  : std::is_signed_v<T>         ? Shape::signed_number
                                                                : Shape::unsigned_number;

// The storage under Atomic and Plain.
template <class T>
class Word {
  static_assert(std::is_trivially_copyable_v<T> && sizeof(T) <= sizeof(std::uint64_t),
                "the explorer's atomics hold trivially copyable values of up to 8 bytes");

 public:
  explicit Word(T value) noexcept : value_(value) {
    // A static one is constructed before any engine runs.
    if (runtime != nullptr) runtime->constructed(this, kShapeOf<T>);
  }

  T peek() const noexcept { return value_; }

 protected:
  T perform(StepKind kind, std::uint64_t operand = 0,
            std::memory_order order = std::memory_order_relaxed, const Site* site = nullptr) const {
    return from_bits(
        running().access(address(), {kind, sizeof(T), kShapeOf<T>, order}, operand, 0, site).bits);
  }

  [[gnu::always_inline]] void* address() const noexcept { return const_cast<Word*>(this); }

  [[gnu::always_inline]] static std::uint64_t to_bits(T value) noexcept {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof(T));
    return bits;
  }

  [[gnu::always_inline]] static T from_bits(std::uint64_t bits) noexcept {
    struct Bytes {
      unsigned char bytes[sizeof(T)];
    } bytes;
    std::memcpy(&bytes, &bits, sizeof(T));
    return __builtin_bit_cast(T, bytes);
  }

 private:
  T value_;
};

// std::atomic, in no more bytes than its value.
template <class T>
class Atomic : public Word<T> {
  using Order = std::memory_order;
  using Amount = std::conditional_t<std::is_pointer_v<T>, std::ptrdiff_t, T>;
  static constexpr Order kDefault = std::memory_order_seq_cst;

 public:
  using value_type = T;
  static constexpr bool is_always_lock_free = true;

  Atomic() noexcept : Atomic(T()) {}
  Atomic(T value, const Declaration& declaration = {"field"}) noexcept : Word<T>(value) {
    if (runtime != nullptr) runtime->declare(this, declaration);
  }
  Atomic(const Atomic&) = delete;
  Atomic& operator=(const Atomic&) = delete;

  bool is_lock_free() const noexcept { return true; }

  T load(Order order = kDefault, const Site& site = here()) const {
    return this->perform(StepKind::load, 0, order, &site);
  }
  void store(T value, Order order = kDefault, const Site& site = here()) {
    this->perform(StepKind::store, this->to_bits(value), order, &site);
  }
  T exchange(T value, Order order = kDefault, const Site& site = here()) {
    return this->perform(StepKind::exchange, this->to_bits(value), order, &site);
  }
  T fetch_add(Amount amount, Order order = kDefault, const Site& site = here()) {
    return this->perform(StepKind::fetch_add, scaled(amount), order, &site);
  }
  T fetch_sub(Amount amount, Order order = kDefault, const Site& site = here()) {
    return this->perform(StepKind::fetch_add, -scaled(amount), order, &site);
  }
  T fetch_or(T bits, Order order = kDefault, const Site& site = here()) {
    return this->perform(StepKind::fetch_or, this->to_bits(bits), order, &site);
  }
  T fetch_and(T bits, Order order = kDefault, const Site& site = here()) {
    return this->perform(StepKind::fetch_and, this->to_bits(bits), order, &site);
  }
  T fetch_xor(T bits, Order order = kDefault, const Site& site = here()) {
    return this->perform(StepKind::fetch_xor, this->to_bits(bits), order, &site);
  }

  bool compare_exchange_strong(T& expected, T desired, Order order, Order on_failure,
                               const Site& site = here()) {
    return compare_exchange(expected, desired, order, on_failure, /*weak=*/false, site);
  }
  bool compare_exchange_strong(T& expected, T desired, Order order = kDefault,
                               const Site& site = here()) {
    return compare_exchange(expected, desired, order, order, /*weak=*/false, site);
  }
  bool compare_exchange_weak(T& expected, T desired, Order order, Order on_failure,
                             const Site& site = here()) {
    return compare_exchange(expected, desired, order, on_failure, /*weak=*/true, site);
  }
  bool compare_exchange_weak(T& expected, T desired, Order order = kDefault,
                             const Site& site = here()) {
    return compare_exchange(expected, desired, order, order, /*weak=*/true, site);
  }

  void wait(T old, Order order = kDefault, const Site& site = here()) const {
    const std::uint64_t bits = this->to_bits(old);
    while (this->to_bits(load(order, site)) == bits) running().wait(this, bits, sizeof(T), &site);
  }
  void notify_one(const Site& site = here()) { running().wake(this, /*all=*/false, &site); }
  void notify_all(const Site& site = here()) { running().wake(this, /*all=*/true, &site); }

  // An operator cannot know its caller, so a trace takes its place from the call stack.
  operator T() const { return load(); }
  T operator=(T value) {
    store(value);
    return value;
  }
  T operator+=(Amount amount) { return plus(fetch_add(amount), scaled(amount)); }
  T operator-=(Amount amount) { return plus(fetch_sub(amount), -scaled(amount)); }
  T operator|=(T bits) { return static_cast<T>(fetch_or(bits) | bits); }
  T operator&=(T bits) { return static_cast<T>(fetch_and(bits) & bits); }
  T operator^=(T bits) { return static_cast<T>(fetch_xor(bits) ^ bits); }
  T operator++() { return *this += 1; }
  T operator--() { return *this -= 1; }
  T operator++(int) { return fetch_add(1); }
  T operator--(int) { return fetch_sub(1); }

 private:
  static std::uint64_t scaled(Amount amount) noexcept {
    static_assert(std::is_integral_v<Amount>, "only integers and pointers can be added to");
    if constexpr (std::is_pointer_v<T>) {
      return static_cast<std::uint64_t>(amount) * sizeof(std::remove_pointer_t<T>);
    } else {
      return static_cast<std::uint64_t>(amount);
    }
  }

  // It wraps round, as atomics do.
  static T plus(T value, std::uint64_t amount) noexcept {
    return Word<T>::from_bits(Word<T>::to_bits(value) + amount);
  }

  bool compare_exchange(T& expected, T desired, Order order, Order on_failure, bool weak,
                        const Site& site) {
    const Found found = running().access(
        this->address(),
        {StepKind::compare_exchange, sizeof(T), kShapeOf<T>, order, on_failure, weak},
        this->to_bits(desired), this->to_bits(expected), &site);
    if (!found.succeeded) expected = this->from_bits(found.bits);
    return found.succeeded;
  }
};

template <class T>
class Plain : public Word<T> {
 public:
  Plain() noexcept : Word<T>(T()) {}
  Plain(T value) noexcept : Word<T>(value) {}
  Plain(const Plain& other) noexcept : Word<T>(other.get()) {}

  operator T() const noexcept { return get(); }
  T operator->() const noexcept { return get(); }

  Plain& operator=(T value) noexcept {
    this->perform(StepKind::write, this->to_bits(value));
    return *this;
  }
  Plain& operator=(const Plain& other) noexcept { return *this = other.get(); }
  Plain& operator+=(T amount) noexcept { return *this = get() + amount; }
  Plain& operator-=(T amount) noexcept { return *this = get() - amount; }
  Plain& operator++() noexcept { return *this += 1; }
  Plain& operator--() noexcept { return *this -= 1; }
  T operator++(int) noexcept { return (*this += 1).peek() - 1; }
  T operator--(int) noexcept { return (*this -= 1).peek() + 1; }

 private:
  T get() const noexcept { return this->perform(StepKind::read); }
};

}  // namespace chm::detail::explored
