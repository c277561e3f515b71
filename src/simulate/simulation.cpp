#include "simulate/simulation.hpp"

#include <algorithm>
#include <optional>

#include "core/adapter.hpp"
#include "explorer/explored.hpp"
#include "simulate/cores.hpp"
#include "simulate/maps.hpp"

namespace chmlab::simulator {
namespace {

using bench::Kind;

// The warm-up has to write most lines of the map, for the caches to reach their steady state.
constexpr std::uint64_t kCallsPerEntry = 20;
constexpr std::uint64_t kFewestEntries = 1000;
// Where threads mostly spin, a stretch ends early, as each turn of a loop costs real time.
constexpr std::uint64_t kMostStepsPerCall = 60;
// A growth is short, and one unlucky resize can decide it, so it is repeated in other key orders.
constexpr unsigned kGrowthPasses = 4;

void add_difference(Tally& sum, const Tally& start, const Tally& end) {
  sum.time += end.time - start.time;
  sum.calls += end.calls - start.calls;
  sum.line_moves += end.line_moves - start.line_moves;
  sum.sleeps += end.sleeps - start.sleeps;
}

// The threads' work, which is that of the benchmark's fixtures. A workload with no end of its own
// runs for two equal stretches: one to warm up, and one that counts.
class Team {
 public:
  Team(const bench::Input& input, unsigned size, const Model& model)
      : input_(input),
        size_(size),
        stretch_(model.length * kCallsPerEntry *
                 std::max<std::uint64_t>(input.workload.entries, kFewestEntries)),
        cores_(size, model.costs) {}

  Cores& cores() { return cores_; }

  void fill(SimulatedMap& map) {
    for (const std::uint32_t rank : input_.initial) insert(map, input_.numbers[rank]);
  }

  void work(SimulatedMap& map, int core) {
    if (input_.workload.starts_empty()) {
      const bench::Worker worker{static_cast<unsigned>(core), size_};
      const std::size_t keys = input_.numbers.size();
      for (std::size_t i = worker.first(keys); i < worker.last(keys); ++i) {
        insert(map, input_.numbers[i]);
        cores_.count_call();
      }
      return;
    }
    for (bench::Random random(core); !end_; watch_the_stretch()) {
      call(map, input_.ops[random.below(input_.ops.size())], random);
      cores_.count_call();
    }
  }

  void check(SimulatedMap& map) const {
    if (input_.workload.kind != Kind::hot_key) {
      bench::expect_contents(map, entries_, key_sum_);
      return;
    }
    std::uint64_t value = 0;
    map.get(input_.numbers[0], value);
    bench::expect_equal(value - input_.numbers[0], merges_, "the hot key's count");
  }

  // Adds the part of the run that counts.
  void add_to(Tally& sum) const {
    Tally end = end_.value_or(cores_.tally());
    if (!end_) end.time = cores_.latest_clock();
    add_difference(sum, start_.value_or(Tally()), end);
  }

 private:
  void call(SimulatedMap& map, bench::Op op, bench::Random& random) {
    const bool hot = input_.workload.kind == Kind::hot_key;
    const std::uint64_t key =
        hot ? input_.numbers[0] : input_.stream[random.below(input_.stream.size())];
    if (std::uint64_t value = 0; op == bench::Op::get) {
      map.get(key, value);
    } else if (hot) {
      map.increment(key);
      ++merges_;
    } else if (op == bench::Op::insert) {
      insert(map, key);
    } else if (map.erase(key)) {
      --entries_;
      key_sum_ -= key;
    }
  }

  void insert(SimulatedMap& map, std::uint64_t key) {
    if (!map.insert(key, key)) return;
    ++entries_;
    key_sum_ += key;
  }

  void watch_the_stretch() {
    const Tally now = cores_.tally();
    const Tally from = start_.value_or(Tally());
    const bool over = now.calls - from.calls >= stretch_ ||
                      now.steps - from.steps >= kMostStepsPerCall * stretch_;
    if (over && !end_) (start_ ? end_ : start_) = now;
  }

  const bench::Input& input_;
  const unsigned size_;
  const std::uint64_t stretch_;  // in calls
  Cores cores_;
  std::optional<Tally> start_;
  std::optional<Tally> end_;

  // What the map should hold.
  std::uint64_t entries_ = 0;
  std::uint64_t key_sum_ = 0;
  std::uint64_t merges_ = 0;
};

// To the explorer each thread makes one call, which is all of its work. So a run can end for all
// threads at one moment, as a timed one does.
class TeamBinding final : public explorer::Binding {
 public:
  TeamBinding(const std::string& map, int level, Team& team)
      : map_(map), level_(level), team_(team) {}

  [[nodiscard]] const char* name() const override { return map_.c_str(); }
  [[nodiscard]] explorer::Promise promise() const override { return explorer::Promise::concurrent; }
  [[nodiscard]] bool supports(explorer::Op /*op*/) const override { return true; }
  void attach(explorer::Runtime* engine) const override { explorer::runtime = engine; }

  [[nodiscard]] void* create(const explorer::Construction& /*how*/) const override {
    std::unique_ptr<SimulatedMap> map = make_map(map_, level_);
    team_.fill(*map);
    return map.release();
  }
  void perform(void* map, const explorer::Call& /*call*/, explorer::KeyBits /*key*/,
               explorer::Outcome& /*outcome*/) const override {
    team_.work(*static_cast<SimulatedMap*>(map),
               static_cast<int>(explorer::Explored::this_thread().index));
  }
  void destroy(void* map) const override {
    team_.check(*std::unique_ptr<SimulatedMap>(static_cast<SimulatedMap*>(map)));
  }

  // Only the explorer's checks and traces use these.
  void audit(void* /*map*/, explorer::Audit& /*audit*/) const override {}
  void label(const explorer::Block& /*block*/, explorer::Labels& /*labels*/) const override {}

 private:
  const std::string& map_;
  const int level_;
  Team& team_;
};

void run_once(const std::string& map, const bench::Input& input, unsigned cores, const Model& model,
              Tally& sum) {
  explorer::Scenario scenario;
  scenario.cpus = cores;
  scenario.threads.assign(cores, {"worker", {explorer::Call{.op = explorer::Op::size}}});
  Team team(input, cores, model);
  const TeamBinding binding(map, input.workload.concurrency_level, team);
  explorer::Machine machine(scenario, binding, {.checks = false});
  if (const auto& fault = machine.run(team.cores(), &team.cores()).fault) {
    throw bench::WrongContents(map + " on " + input.workload.name + ": " + fault->message);
  }
  team.add_to(sum);
}

}  // namespace

std::vector<bench::Workload> simulated_workloads() {
  std::vector<bench::Workload> all =
      bench::all_workloads({.sizes = {1000, 10'000}, .large = 10'000});
  std::erase_if(all, [](const bench::Workload& each) {
    const bool known_kind =
        each.kind == Kind::mix || each.kind == Kind::hot_key || each.kind == Kind::growth;
    return !known_kind || each.key_type != bench::KeyType::integer ||
           each.group == "oversubscribed";
  });
  return all;
}

Result simulate(const std::string& map, const bench::Input& input, unsigned cores,
                const Model& model) {
  Tally sum;
  run_once(map, input, cores, model, sum);
  if (input.workload.starts_empty()) {
    bench::Input shuffled = input;
    for (unsigned pass = 1; pass < kGrowthPasses * model.length; ++pass) {
      bench::Random(pass).shuffle(shuffled.numbers);
      run_once(map, shuffled, cores, model, sum);
    }
  }
  const auto calls = static_cast<double>(sum.calls);
  return {.map = map,
          .workload = input.workload.name,
          .cores = cores,
          .mops = 1e6 * calls / static_cast<double>(sum.time),
          .line_moves_per_call = static_cast<double>(sum.line_moves) / calls,
          .sleeps_per_call = static_cast<double>(sum.sleeps) / calls};
}

}  // namespace chmlab::simulator
