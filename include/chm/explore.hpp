// Checks concurrent code by running it once for each order in which its threads can take their
// steps. Link with chm-explore. docs/explore-library.md is the manual.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

#include <chm/explore/policy.hpp>
#include <chm/explore/variables.hpp>

namespace chm::explore {

enum class Memory : std::uint8_t {
  sequential,  // a load returns the latest store
  weak,        // a load returns any store that RC11 allows
};

// The most Threads that one run of a body may start.
inline constexpr int kMaxThreads = 8;

struct Options {
  Memory memory = Memory::sequential;
  // The most switches, in one schedule, away from a thread that could have gone on.
  int preemptions = 2;
  // A Result's replay string: run only that schedule, with the memory that it was found with.
  std::string replay{};
  // With weak memory: the most stale loads, late stores and spurious failures in one schedule.
  // By default as many as `preemptions`, and at least 3.
  std::optional<int> stale_loads{};
  // The budget of the exhaustive search. If it runs out, half as many go to random schedules.
  std::uint64_t steps = 16'000'000;
  // A thread that takes more steps than this, or none for this long, is in an endless loop.
  std::uint32_t steps_per_thread = 100'000;
  int milliseconds_per_step = 4'000;
};

struct Result {
  bool ok = true;
  bool exhaustive = false;  // every schedule within the bounds ran, and passed
  std::uint64_t schedules = 0;
  // Empty unless there is a fault.
  std::string kind{};
  std::string replay{};
  std::string report{};
};

// Runs `body` once for each schedule, and stops at the first fault. The body must do the same
// whenever its loads return the same. Throws std::invalid_argument if a bound is out of range, and
// std::logic_error inside another check.
CHM_EXPORT Result check(const std::function<void()>& body, const Options& options = {});

// The fifth template argument of a map that is made inside a body.
using Policy = detail::explored::Explored;

// What follows throws std::logic_error if it is used outside a body. Each `site` is for the trace:
// leave it out. A variable's `name` must outlive the check, as a literal does.
using detail::explored::here;
using detail::explored::Site;

// As std::atomic.
template <class T>
class Atomic : public detail::explored::Atomic<T> {
  using Base = detail::explored::Atomic<T>;

 public:
  Atomic(T value = T(), const char* name = nullptr, const Site& site = here()) noexcept
      : Base(value, {"atomic", name, site}) {}
  ~Atomic() { detail::explored::undeclare(this); }

  using Base::operator=;
};

// A plain variable. Two uses in no fixed order, one of them a set, are a data race.
template <class T>
class Shared {
 public:
  Shared(T value = T(), const char* name = nullptr, const Site& site = here())
      : variable_(std::move(value), {"shared", name, site}) {}

  T get(const Site& site = here()) const { return variable_.get(site); }
  void set(T value, const Site& site = here()) { variable_.set(std::move(value), site); }

 private:
  detail::explored::PlainVariable<T> variable_;
};

// As std::mutex.
class Mutex {
  using Kind = detail::explored::StepKind;

 public:
  Mutex(const char* name = nullptr, const Site& site = here()) noexcept {
    detail::explored::declare(&holder_, {"mutex", name, site});
  }
  Mutex(const Mutex&) = delete;
  Mutex& operator=(const Mutex&) = delete;
  ~Mutex() { detail::explored::undeclare(&holder_); }

  void lock(const Site& site = here()) { use(Kind::lock, site); }
  bool try_lock(const Site& site = here()) { return use(Kind::try_lock, site); }
  void unlock(const Site& site = here()) { use(Kind::unlock, site); }

 private:
  bool use(Kind kind, const Site& site) {
    return detail::explored::running().use_mutex(&holder_, kind, &site);
  }

  std::uint32_t holder_ = 0;
};

// As std::jthread, with no stop token. Starting more than kMaxThreads throws std::length_error.
class Thread {
 public:
  Thread() noexcept = default;

  template <class Function>
  requires std::is_invocable_v<Function&>
  explicit Thread(Function function, const Site& site = here()) : site_(site) {
    auto task = std::make_unique<Function>(std::move(function));
    const auto run = [](void* own) { (*std::unique_ptr<Function>(static_cast<Function*>(own)))(); };
    number_ = detail::explored::running().spawn(run, task.get(), &site);
    static_cast<void>(task.release());  // The thread has it now.
  }

  template <class Function, class First, class... Rest>
  requires std::is_invocable_v<Function&, First, Rest...> Thread(Function function, First first,
                                                                 Rest... rest)
      : Thread([function = std::move(function), first = std::move(first),
                ... rest = std::move(rest)]() mutable {
          std::invoke(function, std::move(first), std::move(rest)...);
        }) {}

  Thread(Thread&& other) noexcept
      : number_(std::exchange(other.number_, kNone)), site_(other.site_) {}
  Thread& operator=(Thread&& other) noexcept {
    Thread taken(std::move(other));
    std::swap(number_, taken.number_);
    std::swap(site_, taken.site_);
    return *this;
  }
  ~Thread() {
    Runtime* engine = detail::explored::runtime;
    if (joinable() && engine != nullptr) engine->join(number_, &site_);
  }

  [[nodiscard]] bool joinable() const noexcept { return number_ != kNone; }

  void join(const Site& site = here()) {
    Runtime& engine = detail::explored::running();
    if (!joinable()) throw std::logic_error("chm::explore: this Thread has nothing to join");
    engine.join(std::exchange(number_, kNone), &site);
  }

 private:
  using Runtime = detail::explored::Runtime;
  static constexpr int kNone = -1;

  int number_ = kNone;
  Site site_;
};

// As std::atomic_thread_fence.
inline void fence(std::memory_order order, const Site& site = here()) {
  detail::explored::running().hint(detail::explored::StepKind::fence, order, &site);
}

// One turn of a spin loop: the other threads run before the next.
inline void yield(const Site& site = here()) {
  detail::explored::running().hint(detail::explored::StepKind::yield, std::memory_order_relaxed,
                                   &site);
}

// A fault of kind "expectation" unless the condition holds.
inline void expect(bool condition, std::string_view message = "", const Site& site = here()) {
  detail::explored::Runtime& engine = detail::explored::running();
  if (!condition) engine.disappoint(message, site);
}

}  // namespace chm::explore
