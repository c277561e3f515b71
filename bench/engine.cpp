#include "engine.hpp"

#include <benchmark/benchmark.h>

#include <chm/detail/platform/platform.hpp>
#include <optional>

#include "core/input.hpp"

namespace chmlab::bench {
namespace {

constexpr double kIterationSeconds = 0.02;

Sample iterate(benchmark::State& state, Fixture& fixture, unsigned threads, double seconds) {
  Sample total;
  for ([[maybe_unused]] auto iteration : state) {
    const Sample sample = fixture.run(threads, seconds);
    state.SetIterationTime(sample.seconds);
    total.add(sample);
  }
  state.SetItemsProcessed(static_cast<std::int64_t>(total.operations));
  for (const auto& [name, value] : total.metrics) state.counters[name] = value;
  return total;
}

void warm_up(Fixture& fixture, const Workload& workload, unsigned threads, double seconds) {
  if (!workload.starts_empty()) fixture.run(threads, seconds / 5);
}

class SilentReporter : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& /*runs*/) override {}
};

// Google Benchmark calls a benchmark several times to find its iteration count, and making the
// keys or starting a JVM takes longer than a run.
class FixtureCache {
 public:
  Fixture& get(const Entrant& entrant, const Workload& workload) {
    if (!input_ || input_->workload.name != workload.name) {
      fixture_.reset();
      input_ = make_input(workload);
    }
    if (!fixture_ || entrant_ != &entrant) fixture_ = entrant.make(*input_);
    entrant_ = &entrant;
    return *fixture_;
  }

 private:
  std::optional<Input> input_;
  const Entrant* entrant_ = nullptr;
  std::unique_ptr<Fixture> fixture_;
};

void register_plain(const Entrant& entrant, const Workload& workload, unsigned threads,
                    FixtureCache& cache, bool& failed) {
  const auto body = [&, workload, threads](benchmark::State& state) {
    try {
      Fixture& fixture = cache.get(entrant, workload);
      fixture.set_up();
      warm_up(fixture, workload, threads, kIterationSeconds);
      iterate(state, fixture, threads, kIterationSeconds);
      fixture.check();
    } catch (const std::exception& error) {
      failed = true;
      state.SkipWithError(error.what());
    }
  };
  const auto name = entrant.name + "/" + workload.name + "/threads:" + std::to_string(threads);
  benchmark::RegisterBenchmark(name.c_str(), body)->UseManualTime()->Unit(benchmark::kMillisecond);
}

}  // namespace

void use_calls_of(Leg leg, Input& input) {
  const unsigned percent = leg.workload->update_percent;
  if (percent != input.workload.update_percent) set_update_percent(input, percent);
  input.workload = *leg.workload;
}

std::vector<Sample> run_heat(Fixture& fixture, Input& input, const std::vector<Leg>& legs,
                             double seconds) {
  std::vector<Sample> samples;
  for (const Leg leg : legs) {
    const auto body = [&, leg](benchmark::State& state) {
      use_calls_of(leg, input);
      warm_up(fixture, input.workload, leg.threads, seconds);
      samples.push_back(iterate(state, fixture, leg.threads, seconds));
    };
    benchmark::RegisterBenchmark("heat", body)->UseManualTime()->Iterations(1)->Repetitions(1);
  }
  touch(input);
  fixture.set_up();
  SilentReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter, "heat");
  benchmark::ClearRegisteredBenchmarks();
  fixture.check();
  return samples;
}

int run_benchmarks(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  FixtureCache cache;
  bool failed = false;
  const std::vector<unsigned> sweep = thread_sweep(chm::Native::cpu_count());
  for (const Workload& workload : all_workloads()) {
    if (workload.kind == Kind::memory) continue;  // which needs a fresh process
    for (const Entrant& entrant : all_entrants()) {
      for (const unsigned threads : threads_of(entrant, workload, threads_for(workload, sweep))) {
        register_plain(entrant, workload, threads, cache, failed);
      }
    }
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return failed ? 1 : 0;
}

bool cpu_scaling_enabled() {
  return benchmark::CPUInfo::Get().scaling == benchmark::CPUInfo::ENABLED;
}

}  // namespace chmlab::bench
