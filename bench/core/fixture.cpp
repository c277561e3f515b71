#include "fixture.hpp"

#include <algorithm>
#include <atomic>
#include <chm/detail/platform/platform.hpp>
#include <exception>
#include <thread>
#include <utility>

#include "base/host.hpp"

namespace chmlab::bench {
namespace {

using Seconds = std::chrono::duration<double>;

// Thousands of times an ordinary put, so only a resize or a descheduled thread takes as long.
constexpr std::uint32_t kStallNanoseconds = 100'000;

class StartingGate {
 public:
  explicit StartingGate(unsigned threads) : absent_(threads) {}

  // Spins, as waking from a sleep would take longer than a short run. False if it was called off.
  bool wait() {
    if (absent_.fetch_sub(1) == 1) {
      opened_ = Clock::now();
      state_ = State::open;
    }
    while (state_ == State::closed) std::this_thread::yield();
    return state_ == State::open;
  }

  void call_off() { state_ = State::called_off; }
  [[nodiscard]] Clock::time_point opened() const { return opened_; }

 private:
  enum class State { closed, open, called_off };

  std::atomic<unsigned> absent_;
  std::atomic<State> state_{State::closed};
  Clock::time_point opened_;
};

struct Outcome {
  Sample sample;
  std::exception_ptr error;
};

Numbers this_thread_counts() {
  const chm::Counting::Counts& mine = chm::Counting::counts();
  Numbers counts;
  for (std::size_t event = 0; event < mine.events.size(); ++event) {
    if (mine.events[event] == 0) continue;
    counts[std::string(chm::detail::kEventNames[event])] = static_cast<double>(mine.events[event]);
  }
  if (mine.nodes_reused != 0) counts["nodes_reused"] = static_cast<double>(mine.nodes_reused);
  return counts;
}

}  // namespace

void Sample::add(const Sample& other) {
  operations += other.operations;
  seconds += other.seconds;
  runs += other.runs;
  for (const auto& [name, value] : other.metrics) metrics[name] = value;
  for (const auto& [name, count] : other.counts) counts[name] += count;
}

void expect_equal(std::uint64_t found, std::uint64_t expected, const char* what) {
  if (found == expected) return;
  throw WrongContents(std::string(what) + " is " + std::to_string(found) + ", not " +
                      std::to_string(expected));
}

Sample run_team(unsigned threads, double seconds,
                const std::function<std::uint64_t(const Worker&)>& work) {
  StartingGate gate(threads);
  std::vector<Outcome> outcomes(threads);
  const auto member = [&](unsigned index) {
    host::pin(0, index, threads);
    if (!gate.wait()) return;
    const auto length = std::chrono::duration_cast<Clock::duration>(Seconds(seconds));
    Sample& sample = outcomes[index].sample;
    try {
      sample.operations = static_cast<double>(work({index, threads, gate.opened() + length}));
      sample.seconds = Seconds(Clock::now() - gate.opened()).count();
      sample.counts = this_thread_counts();
    } catch (...) {
      outcomes[index].error = std::current_exception();
    }
  };

  // Even a team of one gets a new thread: glibc skips its atomic instructions until there is one.
  std::vector<std::thread> team;
  try {
    for (unsigned index = 0; index < threads; ++index) team.emplace_back(member, index);
  } catch (...) {
    outcomes.back().error = std::current_exception();
    gate.call_off();
  }
  for (std::thread& thread : team) thread.join();

  Sample total;
  double slowest = 0;
  for (const Outcome& outcome : outcomes) {
    if (outcome.error) std::rethrow_exception(outcome.error);
    total.add(outcome.sample);
    slowest = std::max(slowest, outcome.sample.seconds);
  }
  total.seconds = slowest;
  total.runs = 1;
  return total;
}

Sample repeat_passes(std::size_t operations, double seconds, const std::function<Sample()>& pass) {
  constexpr double kTypicalRate = 25e6;
  const double fitting = seconds * kTypicalRate / static_cast<double>(operations + 1);
  Sample total;
  for (auto left = static_cast<int>(std::clamp(fitting, 1.0, 50.0)); left > 0; --left) {
    total.add(pass());
  }
  return total;
}

Numbers latency_metrics(std::vector<std::uint32_t>& nanoseconds, unsigned threads) {
  double stalled = 0;
  for (const std::uint32_t each : nanoseconds) stalled += each >= kStallNanoseconds ? each : 0;
  Numbers metrics = {{"stalled_ms", stalled / 1e6 / threads}};
  auto sorted_to = nanoseconds.begin();
  for (const auto& [name, share] : {std::pair{"p50_ns", 0.5},
                                    {"p90_ns", 0.9},
                                    {"p99_ns", 0.99},
                                    {"p999_ns", 0.999},
                                    {"p9999_ns", 0.9999},
                                    {"p99999_ns", 0.99999},
                                    {"max_ns", 1.0}}) {
    const auto rank = share * static_cast<double>(nanoseconds.size() - 1);
    const auto place = nanoseconds.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(sorted_to, place, nanoseconds.end());
    metrics[name] = *place;
    sorted_to = place;
  }
  return metrics;
}

Sample play_ping_pong() {
  constexpr std::uint64_t kRally = 200;
  alignas(128) std::atomic<std::uint64_t> strokes{0};
  Sample quickest;
  run_team(2, 0.003, [&](const Worker& player) {
    Clock::time_point served = Clock::now();
    for (std::uint64_t mine = player.index;; mine += 2) {
      for (unsigned spins = 1; strokes.load(std::memory_order_relaxed) != mine; ++spins) {
        if (spins % 4096 == 0 && !player.has_time()) return 0;
      }
      strokes.store(mine + 1, std::memory_order_relaxed);
      if (mine % kRally != 0) continue;  // so only the first player goes on
      const Clock::time_point now = Clock::now();
      const Sample rally{kRally, Seconds(now - std::exchange(served, now)).count()};
      if (mine > 0 && rally.mops() > quickest.mops()) quickest = rally;
      if (now > player.deadline) return 0;
    }
  });
  return quickest;
}

}  // namespace chmlab::bench
