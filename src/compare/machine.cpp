#include "compare/machine.hpp"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <algorithm>
#include <array>
#include <chm/detail/platform/runtime.hpp>
#include <ctime>

#include "base/host.hpp"
#include "compare/isolation.hpp"
#include "engine.hpp"

namespace chmlab::bench {
namespace {

constexpr std::string_view kOptimization = CHMLAB_OPTIMIZATION;

std::string today() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 16> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%F", gmtime_r(&now, &parts))};
}

double typical_spread(const Comparison& comparison) {
  std::vector<double> spreads;
  for (const Race& race : comparison.races) {
    for (const Result& result : race.results) spreads.push_back(result.mops().spread());
  }
  return estimate(spreads).median;
}

}  // namespace

Machine describe_machine() {
  utsname system{};
  uname(&system);
  return {.cpu = host::cpu_model().value_or("Unnamed processor"),
          .cores = chm::detail::available_cpus(),
          .cpu_quota = chm::detail::cpu_quota(),
          .system = fmt::format("{} {} {}", system.sysname, system.release, system.machine),
          .compiler = fmt::format("{} -O{}", CHMLAB_COMPILER, kOptimization),
          .huge_pages = host::huge_page_mode(),
          .date = today(),
          .scales_clock = cpu_scaling_enabled()};
}

std::string processor_text(const Machine& machine) {
  std::string text =
      fmt::format("{}, {} core{}", machine.cpu, machine.cores, machine.cores == 1 ? "" : "s");
  if (machine.cpu_quota > 0) text += fmt::format(", under a CPU quota of {:g}", machine.cpu_quota);
  return text;
}

void measure_handover(Machine& machine) {
  if (machine.cores < 2) return;
  const Sample rally = run_isolated([] { return std::vector{play_ping_pong()}; }).at(0);
  if (rally.operations > 0) machine.handover_ns.push_back(1e9 * rally.seconds / rally.operations);
}

std::string handover_text(const Machine& machine) {
  if (machine.handover_ns.empty()) return "";
  const auto [least, most] =
      std::minmax_element(machine.handover_ns.begin(), machine.handover_ns.end());
  return fmt::format("A cache line passed between cores in {:.0f} to {:.0f} ns.", *least, *most);
}

std::vector<std::string> warnings_about(const Comparison& comparison) {
  const Plan& plan = comparison.plan;
  std::vector<std::string> warnings;
  if (kOptimization == "0" || kOptimization == "g") {
    warnings.emplace_back("This build is not optimised, so its speeds say little.");
  }
  if (plan.quick) warnings.emplace_back("--quick checks that all runs; its speeds are rough.");
  if (!plan.huge_pages) warnings.emplace_back("Huge pages were denied to every map.");
  if (plan.repetitions < 3 && !plan.quick) {
    warnings.emplace_back("With fewer than 3 repetitions, noise can pass for a difference.");
  }
  if (plan.threads.back() > comparison.machine.cores) {
    warnings.push_back(fmt::format("{} threads are more than this machine can run at once ({}).",
                                   plan.threads.back(), comparison.machine.cores));
  }
  if (plan.corpus && plan.corpus->size() > 0 && plan.corpus->size() < 10'000) {
    warnings.emplace_back("The text is too short to time well; the counts are exact.");
  } else if (typical_spread(comparison) > 0.2 && !plan.quick) {
    warnings.push_back(fmt::format("Repetitions typically differ by ±{:.0f}%: is the machine busy?",
                                   100 * typical_spread(comparison)));
  }
  const std::vector<double>& handovers = comparison.machine.handover_ns;
  const auto [least, most] = std::minmax_element(handovers.begin(), handovers.end());
  if (!handovers.empty() && *most > 2 * *least) {
    warnings.emplace_back(
        "The time a cache line takes between cores changed during the run, so compare maps only "
        "within a workload.");
  }
  if (comparison.machine.scales_clock) {
    warnings.emplace_back("The processor scales its clock speed, which adds noise.");
  }
  return warnings;
}

}  // namespace chmlab::bench
