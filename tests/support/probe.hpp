// The way inside a map: the real platform, which also tells the test of each step that a thread
// takes. At any of them a test can count, throw, or hold the thread while another overtakes it.
#pragma once

#include <atomic>
#include <chm/chm.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <ostream>
#include <stdexcept>
#include <vector>

namespace chmtest {

using chm::detail::Event;

// Each is reported just before it happens.
enum class Site {
  // These may throw.
  allocation,
  copy,
  move,
  hash,
  comparison,
  callback,
  // These may not.
  load,
  store,  // or any other write that cannot fail
  compare_exchange,
  wait,  // a sleep or a yield that only another thread can end
  wake,
  destruction,  // of a key or value
};
std::ostream& operator<<(std::ostream& out, Site site);

// A site, or one of the maps' named events with its numbers.
struct Step {
  Step(Site site) : code(-1 - static_cast<int>(site)) {}
  Step(Event event, std::uint64_t a = 0, std::uint64_t b = 0)
      : code(static_cast<int>(event)), first(a), second(b) {}

  bool is(Step kind) const { return code == kind.code; }

  int code;
  std::uint64_t first = 0;
  std::uint64_t second = 0;
};

// While it lives, it is told of each step of the thread that made it. Probes nest.
class Probe {
 public:
  explicit Probe(std::function<void(const Step&)> watch);
  Probe(const Probe&) = delete;
  Probe& operator=(const Probe&) = delete;
  ~Probe();

  static void report(const Step& step);

 private:
  std::function<void(const Step&)> watch_;
  Probe* outer_;
};

void reach(Site site);

// Counts this thread's steps.
class Tally {
 public:
  Tally();
  std::size_t operator[](Step kind) const;
  std::vector<Step> of(Step kind) const;

 private:
  std::vector<Step> steps_;
  Probe probe_;
};

// What user code throws. A failed allocation throws std::bad_alloc.
struct InjectedFault : std::runtime_error {
  InjectedFault() : std::runtime_error("injected fault") {}
};

// Throws at the n-th time, from 1, that this thread reaches a site; if `lasting`, from then on.
class Fault {
 public:
  Fault(Site site, int nth, bool lasting = false);
  bool fired() const { return left_ <= 0; }

  // Faults that have fired in this process.
  static std::size_t total();

 private:
  int left_;
  Probe probe_;
};

// Gives up the core at random steps, so that threads interleave closely even on one core.
class Jitter {
 public:
  explicit Jitter(std::uint64_t seed);

 private:
  Probe probe_;
};

// What Probed says of the machine. Change it only while no other thread runs.
struct Machine {
  unsigned cpus = 4;
  chm::detail::Limits limits;
  std::size_t largest_allocation = std::size_t{1} << 26;  // a larger one throws std::bad_alloc
  std::uint64_t nanoseconds = 0;  // time stands still unless a test moves it
};
Machine& machine();

// So low that a few keys reach helping, sleeping and freeing.
inline constexpr chm::detail::Limits kSmallLimits{.min_transfer_stride = 4,
                                                  .max_scan_retries = 2,
                                                  .lock_spins = 2,
                                                  .retire_batch = 16,
                                                  .writes_between_retries = 4};

// What is allocated through Probed and not yet freed.
struct Heap {
  static void add(std::size_t bytes);
  static void remove(std::size_t bytes) noexcept;
  static std::ptrdiff_t blocks();
  static std::ptrdiff_t bytes();
  static std::size_t last_refused();
};

struct Probed : chm::Native {
  template <class T>
  struct Atomic : std::atomic<T> {
    using Base = std::atomic<T>;
    using Base::Base;

    T load(std::memory_order order) const noexcept {
      reach(Site::load);
      return Base::load(order);
    }
    void store(T value, std::memory_order order) noexcept {
      reach(Site::store);
      Base::store(value, order);
    }
    T exchange(T value, std::memory_order order) noexcept {
      reach(Site::store);
      return Base::exchange(value, order);
    }
    T fetch_add(T amount, std::memory_order order) noexcept {
      reach(Site::store);
      return Base::fetch_add(amount, order);
    }
    T fetch_sub(T amount, std::memory_order order) noexcept {
      reach(Site::store);
      return Base::fetch_sub(amount, order);
    }
    template <class... Orders>
    bool compare_exchange_strong(T& expected, T desired, Orders... orders) noexcept {
      reach(Site::compare_exchange);
      return Base::compare_exchange_strong(expected, desired, orders...);
    }
  };

  static unsigned cpu_count() noexcept { return machine().cpus; }
  static chm::detail::Limits limits() noexcept { return machine().limits; }

  // Under the sanitizers too, as Heap counts the leaks.
  static bool may_use_spare_bits() noexcept { return true; }
  static std::uint64_t nanoseconds() noexcept { return machine().nanoseconds; }

  static void wait(const std::atomic<std::uint32_t>& word, std::uint32_t expected) noexcept {
    reach(Site::wait);
    Native::wait(word, expected);
  }
  static void wake_one(const std::atomic<std::uint32_t>* word) noexcept {
    reach(Site::wake);
    Native::wake_one(word);
  }
  static void yield() noexcept {
    reach(Site::wait);
    Native::yield();
  }

  template <class T>
  CHM_APART static void* allocate(std::size_t bytes) {
    Heap::add(bytes);
    return Native::allocate<T>(bytes);
  }
  template <class T>
  CHM_APART static void* allocate_zeroed(std::size_t bytes) {
    Heap::add(bytes);
    return Native::allocate_zeroed<T>(bytes);
  }
  template <class T>
  CHM_APART static void deallocate(void* memory, std::size_t bytes) noexcept {
    Heap::remove(bytes);
    Native::deallocate<T>(memory, bytes);
  }

  static void event(Event what, const void* subject = nullptr, std::uint64_t first = 0,
                    std::uint64_t second = 0) noexcept;
};

}  // namespace chmtest
