#include "simulate/validation.hpp"

#include <algorithm>
#include <chm/detail/platform/runtime.hpp>
#include <cmath>

#include "base/bad_input.hpp"
#include "core/statistics.hpp"

namespace chmlab::simulator {
namespace {

// A virtual machine's host may move its cores apart or together at any time, and a measurement
// that spans a move belongs to neither distance.
constexpr double kSteadyWithin = 1.5;
constexpr int kMostAttempts = 3;
// Fitted. The benchmark's handover is two moves, to a writer and on to a reader; in a map, a
// processor hides part of each behind other work.
constexpr double kMoveShareOfHandover = 0.4;

bool is_steady(const Timing& timing) {
  // On a busy machine a look at the handover, before or after, may get no two cores at once.
  if (timing.handover_ns.size() < 2) return false;
  const auto [least, most] = std::ranges::minmax(timing.handover_ns);
  return most <= kSteadyWithin * least;
}

Timing steady_timing(const std::string& map, const bench::Workload& workload,
                     const Stopwatch& stopwatch) {
  for (int attempt = 1;; ++attempt) {
    Timing timing = stopwatch(map, workload);
    if (is_steady(timing) || attempt == kMostAttempts) return timing;
  }
}

Trial run_trial(const std::string& map, const bench::Input& input, Model model,
                const Timing& real) {
  const double handover = bench::estimate(real.handover_ns).median;
  if (handover > 0) model.costs.move = kMoveShareOfHandover * handover;
  const double alone = simulate(map, input, 1, model).mops;
  return {.map = map,
          .workload = input.workload.name,
          .handover_ns = handover,
          .steady = is_steady(real),
          .measured_mops = real.one_thread_mops,
          .modelled_mops = alone,
          .measured_ratio = real.two_threads_mops / real.one_thread_mops,
          .modelled_ratio = simulate(map, input, 2, model).mops / alone};
}

}  // namespace

double Validation::median_error() const {
  std::vector<double> sizes;
  for (const Trial& trial : trials) sizes.push_back(std::abs(trial.error()));
  return bench::estimate(sizes).median;
}

const Trial& Validation::worst() const {
  return *std::ranges::max_element(trials, {},
                                   [](const Trial& trial) { return std::abs(trial.error()); });
}

Validation validate(const std::vector<std::string>& maps,
                    const std::vector<bench::Workload>& workloads, const Model& model,
                    const Stopwatch& stopwatch) {
  if (chm::detail::available_cpus() < 2) {
    throw BadInput("--validate times two threads, and this process has only one core");
  }
  Validation validation;
  for (const bench::Workload& workload : workloads) {
    const bench::Input input = bench::make_input(workload);
    for (const std::string& map : maps) {
      if (!takes_part(map, workload)) continue;
      const Timing real = steady_timing(map, workload, stopwatch);
      validation.trials.push_back(run_trial(map, input, model, real));
      for (const std::string& warning : real.warnings) {
        if (std::ranges::count(validation.warnings, warning) == 0) {
          validation.warnings.push_back(warning);
        }
      }
    }
  }
  return validation;
}

}  // namespace chmlab::simulator
