// Runs a plan, a workload at a time. Within a workload the entrants take turns, so that a slow
// moment of the machine falls on them alike.
#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "base/host.hpp"
#include "base/process.hpp"
#include "base/terminal.hpp"
#include "compare/comparison.hpp"
#include "compare/isolation.hpp"
#include "compare/machine.hpp"
#include "core/input.hpp"
#include "engine.hpp"

namespace chmlab::bench {
namespace {

// Filling a large map takes ten times as long as timing it. So one filled map serves every thread
// count, every mix that differs only in its share of updates, and the bulk workloads.
bool share_a_map(const Workload& a, const Workload& b) {
  const auto can_share = [](const Workload& each) { return each.group == "mix" || each.is_bulk(); };
  return can_share(a) && can_share(b) && a.entries == b.entries && a.distribution == b.distribution;
}

std::vector<std::vector<Workload>> rounds_of(const std::vector<Workload>& workloads) {
  std::vector<std::vector<Workload>> rounds;
  for (const Workload& workload : workloads) {
    auto round = std::ranges::find_if(
        rounds, [&](const auto& each) { return share_a_map(each.front(), workload); });
    if (round == rounds.end()) round = rounds.emplace(round);
    round->push_back(workload);
  }
  return rounds;
}

// Some hundred times what a repetition takes on an idle machine, so that a busy one is no hang.
double patience_for(const Plan& plan, std::span<const Workload> workloads) {
  double seconds = 30 + 30e-6 * static_cast<double>(workloads.front().entries);
  for (const Workload& workload : workloads) {
    for (const unsigned threads : threads_for(workload, plan.threads)) {
      seconds += 3 * plan.seconds + 0.1 * threads;
    }
  }
  return plan.timeout.value_or(seconds);
}

// Waiting a hang out on every workload would cost the others their time.
constexpr int kMostHangs = 2;
using Hangs = std::map<const Entrant*, int>;

// One entrant's part in a round, with a result for each leg.
struct Lane {
  const Entrant* entrant = nullptr;
  std::vector<Leg> legs = {};
  std::vector<Result> results = {};
  std::unique_ptr<Fixture> fixture = {};
  std::string failure = {};
};

// Every entrant on workloads that share a map.
class Round {
 public:
  Round(const Plan& plan, std::span<const Workload> workloads, std::string label, Hangs& hangs)
      : plan_(plan),
        input_(plan.corpus ? Input{.workload = workloads.front(), .corpus = plan.corpus}
                           : make_input(workloads.front())),
        label_(std::move(label)),
        hangs_(hangs) {
    input_.patience = patience_for(plan, workloads);
    for (const Entrant* entrant : plan.entrants) {
      if (!entrant->adapts_to_calls) {
        add_lane(*entrant, workloads);
        continue;
      }
      for (const Workload& workload : workloads) add_lane(*entrant, {&workload, 1});
    }
  }

  void run() {
    const bool timed = input_.workload.kind != Kind::memory;
    for (Lane& lane : lanes_) {
      use_calls_of(lane.legs.front(), input_);
      attempt(lane, "preparing", [&] { lane.fixture = maker_of(*lane.entrant)(input_); });
    }
    const unsigned repetitions = timed ? plan_.repetitions : 1;
    for (unsigned repetition = 0; repetition < repetitions; ++repetition) {
      for (std::size_t turn = 0; turn < lanes_.size(); ++turn) {
        Lane& lane = lanes_[(turn + repetition) % lanes_.size()];
        attempt(lane, fmt::format("run {} of {}", repetition + 1, repetitions),
                [&] { time(lane, repetition); });
      }
    }
    for (Lane& lane : lanes_) {
      if (timed && plan_.explain && lane.entrant->make_counted != nullptr) {
        attempt(lane, "counting events", [&] { count(lane); });
      }
    }
  }

  [[nodiscard]] Race race_of(const Workload& workload) const {
    Race race{workload, threads_for(workload, plan_.threads)};
    for (const Lane& lane : lanes_) {
      for (std::size_t i = 0; i < lane.legs.size(); ++i) {
        if (lane.legs[i].workload != &workload) continue;
        if (!lane.failure.empty()) {
          race.failures.push_back({lane.entrant, lane.failure});
          break;
        }
        race.results.push_back(lane.results[i]);
      }
    }
    return race;
  }

 private:
  [[nodiscard]] MakeFixture maker_of(const Entrant& entrant) const {
    return plan_.same_hash && entrant.make_same_hash != nullptr ? entrant.make_same_hash
                                                                : entrant.make;
  }

  void add_lane(const Entrant& entrant, std::span<const Workload> workloads) {
    Lane lane{&entrant};
    for (const Workload& workload : workloads) {
      const std::vector<unsigned> counts = threads_for(workload, plan_.threads);
      for (const unsigned threads : threads_of(entrant, workload, counts)) {
        lane.legs.push_back({threads, &workload});
        lane.results.push_back({&entrant, threads});
      }
    }
    if (!lane.legs.empty()) lanes_.push_back(std::move(lane));
  }

  void attempt(Lane& lane, const std::string& stage, const std::function<void()>& step) {
    if (lane.failure.empty() && hangs_[lane.entrant] >= kMostHangs)
      lane.failure = "not run, as it hung twice";
    if (!lane.failure.empty()) return;
    progress_.show(fmt::format("{}: {}, {}", label_, lane.entrant->name, stage));
    try {
      step();
    } catch (const TimedOut&) {
      ++hangs_[lane.entrant];
      lane.failure = fmt::format("it hung, and was stopped after {:.0f} s", input_.patience);
    } catch (const std::exception& error) {
      lane.failure = error.what();
    }
    if (!lane.failure.empty()) lane.fixture.reset();  // a JVM gone wrong may be using a core
  }

  // Each repetition starts at another leg, so that none always has the newest map.
  void time(Lane& lane, unsigned repetition) {
    const std::size_t count = lane.legs.size();
    std::vector<Leg> order;
    for (std::size_t i = 0; i < count; ++i) order.push_back(lane.legs[(i + repetition) % count]);
    const std::vector<Sample> samples = run_legs(*lane.fixture, order, plan_.seconds);
    for (std::size_t i = 0; i < count; ++i) {
      lane.results[(i + repetition) % count].samples.push_back(samples.at(i));
    }
  }

  // The bulk workloads, whose legs come last, have no events to tell of.
  void count(Lane& lane) {
    std::vector<Leg> legs = lane.legs;
    std::erase_if(legs, [](const Leg& leg) { return leg.workload->is_bulk(); });
    if (legs.empty()) return;
    const auto fixture = lane.entrant->make_counted(input_);
    const std::vector<Sample> samples = run_legs(*fixture, legs, plan_.seconds / 4);
    for (std::size_t i = 0; i < legs.size(); ++i) lane.results[i].counted = samples.at(i);
  }

  std::vector<Sample> run_legs(Fixture& fixture, const std::vector<Leg>& legs, double seconds) {
    const auto heat = [&](const std::vector<Leg>& some) {
      return run_isolated([&] { return run_heat(fixture, input_, some, seconds); },
                          input_.patience);
    };
    if (!input_.workload.starts_empty()) return heat(legs);
    // A map that starts empty must find a fresh heap each time.
    std::vector<Sample> samples;
    for (const Leg leg : legs) samples.push_back(heat({leg}).at(0));
    return samples;
  }

  const Plan& plan_;
  Input input_;
  std::string label_;
  Hangs& hangs_;
  Progress progress_;
  std::vector<Lane> lanes_;
};

}  // namespace

Comparison run_comparison(Plan plan) {
  const Clock::time_point start = Clock::now();
  if (!plan.huge_pages) host::forbid_huge_pages();
  Comparison comparison{std::move(plan), describe_machine()};
  const std::vector<Workload>& all = comparison.plan.workloads;
  std::map<std::string, Race> races;
  Hangs hangs;
  for (const std::vector<Workload>& workloads : rounds_of(all)) {
    measure_handover(comparison.machine);
    Round round(comparison.plan, workloads,
                fmt::format("[{}/{}] {}", races.size() + 1, all.size(), workloads.front().name),
                hangs);
    round.run();
    for (const Workload& workload : workloads)
      races.emplace(workload.name, round.race_of(workload));
  }
  for (const Workload& workload : all) {
    const Race& race = races.at(workload.name);
    if (!race.results.empty() || !race.failures.empty()) comparison.races.push_back(race);
  }
  measure_handover(comparison.machine);
  comparison.warnings = warnings_about(comparison);
  comparison.seconds = std::chrono::duration<double>(Clock::now() - start).count();
  return comparison;
}

}  // namespace chmlab::bench
