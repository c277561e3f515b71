// One map on one workload, with its type hidden.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace chmlab::bench {

using Clock = std::chrono::steady_clock;
using Numbers = std::map<std::string, double>;

struct Sample {
  double operations = 0;
  double seconds = 0;
  Numbers metrics = {};  // what the workload measures besides speed
  Numbers counts = {};   // events by name, under chm::Counting
  double runs = 0;       // of a team, summed here

  [[nodiscard]] double mops() const { return seconds > 0 ? operations / seconds / 1e6 : 0; }
  // Sums everything but the metrics, of which the later stand.
  void add(const Sample& other);
};

class WrongContents : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Throws WrongContents, saying what it should have been, unless the two are equal.
void expect_equal(std::uint64_t found, std::uint64_t expected, const char* what);

// Call set_up, then run any number of times, then check. Only part of run is timed.
class Fixture {
 public:
  virtual ~Fixture() = default;

  virtual void set_up() {}
  // Runs for about `seconds`, or for as long as one pass over the input takes.
  virtual Sample run(unsigned threads, double seconds) = 0;
  // Throws WrongContents. A fixture that makes a map in each run checks it there.
  virtual void check() {}
};

struct Input;
// The input must outlive the fixture.
using MakeFixture = std::unique_ptr<Fixture> (*)(const Input&);

// One of the threads of run_team.
struct Worker {
  unsigned index = 0;
  unsigned team_size = 1;
  Clock::time_point deadline = {};

  [[nodiscard]] bool has_time() const { return Clock::now() < deadline; }
  // This thread's part of `total` items is [first, last).
  [[nodiscard]] std::size_t first(std::size_t total) const { return total * index / team_size; }
  [[nodiscard]] std::size_t last(std::size_t total) const {
    return total * (index + 1) / team_size;
  }
};

// Starts the threads together and times them until the last one ends. `work` gives the operations
// it did; the first exception that it throws is passed on.
Sample run_team(unsigned threads, double seconds,
                const std::function<std::uint64_t(const Worker&)>& work);

// Repeats a pass over a small input, so that the total takes roughly `seconds`. The number of
// passes does not depend on the map, as a later pass finds the heap warm.
Sample repeat_passes(std::size_t operations, double seconds, const std::function<Sample()>& pass);

// Percentiles of the times that `threads` threads took over their calls. Reorders them.
Numbers latency_metrics(std::vector<std::uint32_t>& nanoseconds, unsigned threads);

// Two threads pass a cache line back and forth. Gives the quickest of some short rallies, as a
// longer one would include the times when a thread was off its core.
Sample play_ping_pong();

}  // namespace chmlab::bench
