#include "single_map.hpp"

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <optional>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string_view>

#include "statistics.hpp"

namespace chmlab::bench {
namespace {

constexpr int kRepetitions = 5;
constexpr double kSeconds = 0.04;
constexpr std::string_view kOnly = "--only=";

struct Request {
  std::vector<Workload> workloads;
  std::vector<unsigned> threads = thread_sweep(chm::Native::cpu_count());
  std::optional<std::string> only;  // the figures to show beside each speed, between commas
};

std::vector<unsigned> parse_threads(const std::string& list) {
  std::set<unsigned> counts;
  std::istringstream items(list + ",");
  for (std::string item; std::getline(items, item, ',');) {
    unsigned count = 0;
    const char* end = item.data() + item.size();
    if (std::from_chars(item.data(), end, count).ptr != end || count < 1 || count > 1024) {
      throw std::invalid_argument("--threads takes numbers from 1 to 1024, as in 1,2");
    }
    counts.insert(count);
  }
  return {counts.begin(), counts.end()};
}

void add_named(std::vector<Workload>& chosen, const std::string& name) {
  const std::size_t before = chosen.size();
  std::string known;
  for (const Workload& workload : all_workloads()) {
    // Memory can be measured only in a fresh process.
    if (workload.key_type == KeyType::string || workload.kind == Kind::memory) continue;
    if (workload.is_bulk()) continue;
    if (workload.name == name || workload.group == name) chosen.push_back(workload);
    known.append(" ").append(workload.name);
  }
  if (chosen.size() == before) throw std::invalid_argument("no workload " + name + "; try" + known);
}

Request parse(const std::vector<std::string>& arguments) {
  Request request;
  for (auto argument = arguments.begin(); argument != arguments.end(); ++argument) {
    if (argument->starts_with(kOnly)) {
      request.only = "," + argument->substr(kOnly.size()) + ",";
    } else if (*argument != "--threads") {
      add_named(request.workloads, *argument);
    } else {
      request.threads = parse_threads(argument + 1 == arguments.end() ? "" : *++argument);
    }
  }
  if (request.workloads.empty()) add_named(request.workloads, "mix-10k-u10-uniform");
  return request;
}

Sample checked_run(MakeFixture make, const Input& input, unsigned threads) {
  const auto fixture = make(input);
  fixture->set_up();
  Sample sample = fixture->run(threads, kSeconds);
  fixture->check();
  return sample;
}

void report(const Input& input, unsigned threads, const std::optional<std::string>& only,
            MakeFixture timed, MakeFixture counted) {
  std::vector<double> mops;
  std::map<std::string, std::vector<double>> metrics;
  for (int repetition = 0; repetition < kRepetitions; ++repetition) {
    const Sample sample = checked_run(timed, input, threads);
    mops.push_back(sample.mops());
    for (const auto& [name, value] : sample.metrics) metrics[name].push_back(value);
  }
  const Estimate speed = estimate(mops);
  std::printf("%s, %u thread%s: %.1f Mops/s (%.1f to %.1f)", input.workload.name.c_str(), threads,
              threads == 1 ? "" : "s", speed.median, speed.low, speed.high);
  const auto is_wanted = [&](const std::string& name) {
    return only->find("," + name + ",") != std::string::npos;
  };
  for (const auto& [name, values] : metrics) {
    const double median = estimate(values).median;
    if (!only) std::printf("\n  %-22s %14.2f", name.c_str(), median);
    if (only && is_wanted(name)) std::printf("  %s %.0f", name.c_str(), median);
  }
  const Sample events = checked_run(counted, input, threads);
  for (const auto& [name, count] : events.counts) {
    const double rate = 1000 * count / events.operations;
    if (!only)
      std::printf("\n  %-22s %14.3f per 1,000 calls (%.0f in all)", name.c_str(), rate, count);
    if (only && is_wanted(name)) std::printf("  %s %.4g", name.c_str(), rate);
  }
  std::printf("\n");
}

}  // namespace

int benchmark_one(const std::vector<std::string>& arguments, MakeFixture timed,
                  MakeFixture counted) {
  try {
    const Request request = parse(arguments);
    for (const Workload& workload : request.workloads) {
      const Input input = make_input(workload);
      for (const unsigned threads : threads_for(workload, request.threads)) {
        report(input, threads, request.only, timed, counted);
      }
    }
    return 0;
  } catch (const WrongContents& error) {
    std::fprintf(stderr, "The map went wrong: %s\n", error.what());
    return 1;
  } catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}

}  // namespace chmlab::bench
