#include "compare/explain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace chmlab::bench {
namespace {

struct Standing {
  const Entrant* entrant = nullptr;
  Estimate mops;
};

std::string times(const Standing& a, const Standing& b) {
  return figure(a.mops.median / b.mops.median) + "× " + b.entrant->name;
}

// The ceiling is not thread-safe, so it does not compete.
std::string name_the_winner(std::vector<Standing> field, unsigned threads) {
  std::erase_if(field, [](const Standing& each) { return each.entrant->role == Role::ceiling; });
  std::stable_sort(field.begin(), field.end(), [](const Standing& a, const Standing& b) {
    return a.mops.median > b.mops.median;
  });
  if (field.empty() || field.back().mops.median <= 0) return "";
  const Standing& best = field.front();
  std::vector<std::string> leaders;
  std::vector<std::string> margins;
  for (const Standing& each : field) {
    if (is_tie(best.mops, each.mops)) {
      leaders.push_back(each.entrant->name);
    } else if (margins.empty() || each.entrant->role == Role::baseline) {
      margins.push_back(times(best, each));
    }
  }
  const std::string at = "At " + threads_text(threads) + ", " + listed(leaders);
  const std::string speed = figure(best.mops.median) + " Mops/s";
  if (field.size() == 1) return at + " runs at " + speed + ".";
  if (leaders.size() == 1) return at + " is fastest, at " + speed + ": " + listed(margins) + ".";
  return at + " tie within the noise. " + best.entrant->name + " reaches " + speed +
         (margins.empty() ? "" : ": " + listed(margins)) + ".";
}

std::string percent(double share) {
  if (share > 0 && share < 0.0001) return "under 0.01%";
  return fmt::format("{:.{}f}%", 100 * share, share >= 0.1 ? 0 : (share >= 0.001 ? 1 : 2));
}

std::string scaling(const Race& race, const Result& result) {
  const Result* first = race.find(result.entrant->name, race.threads.front());
  if (first == nullptr || first == &result || first->mops().median <= 0) return "";
  const std::string fewer = threads_text(first->threads);
  if (is_tie(result.mops(), first->mops())) return "Ties with its speed at " + fewer + ".";
  return figure(result.mops().median / first->mops().median) + "× its speed at " + fewer + ".";
}

std::string locking(Numbers& rates, unsigned threads) {
  if (rates["locks_per_1000"] == 0) return "Takes no lock.";
  const auto count = [&](const char* name) {
    return rates[name] == 0 ? "no" : figure(rates[name]);
  };
  const bool writes_only = rates.contains("size_retries_per_call");
  std::string text = fmt::format("Per 1,000 {}: {} locks", writes_only ? "writes" : "calls",
                                 count("locks_per_1000"));
  if (threads > 1) text += ", " + count("waits_per_1000") + " waits";
  if (rates["waits_per_1000"] > 0) text += ", " + count("blocks_per_1000") + " sleeps";
  if (rates["failed_cas_per_1000"] >= 1)
    text += ", " + count("failed_cas_per_1000") + " failed CAS";
  return text + ".";
}

std::string resizing(Numbers& rates) {
  if (rates["resizes"] == 0) return "";
  std::string text = fmt::format("Resizes {} times", figure(rates["resizes"]));
  const double moved = rates["nodes_cloned"] + rates["nodes_reused"];
  if (moved > 0) text += ", cloning " + percent(rates["nodes_cloned"] / moved) + " of the nodes";
  if (rates["helpers"] > 0) {
    text += fmt::format("; another thread joins in {} times", figure(rates["helpers"]));
  }
  return text + ".";
}

std::string sizing(Numbers& rates) {
  if (rates["size_retries_per_call"] == 0) return "";
  return fmt::format("size() retries {} times a call, and {} of calls lock every segment.",
                     figure(rates["size_retries_per_call"]),
                     percent(rates["size_fallbacks_per_call"]));
}

std::string measured_extra(const Result& result) {
  const auto median = [&](const char* name) { return result.metric(name).median; };
  if (median("max_ns") > 0) {
    return fmt::format("The slowest put takes {}; a thread spends {} in puts of over 100 µs.",
                       duration_text(median("max_ns")), duration_text(1e6 * median("stalled_ms")));
  }
  if (median("size_ns") > 0) {
    return fmt::format("size() takes {}, and leaves the writers {} of their speed without it.",
                       duration_text(median("size_ns")),
                       percent(result.mops().median / median("writers_alone_mops")));
  }
  if (median("get_loop_mops") > 0) return figure(result.gain().median) + "× a loop of get.";
  if (median("for_each_mops") > 0) return figure(result.gain().median) + "× the speed of for_each.";
  return median("get_ns") > 0 ? "A get takes " + duration_text(median("get_ns")) + "." : "";
}

// The two ends of a metric that is a time.
std::string time_range(const Race& race, const char* metric) {
  const auto [least, most] = std::minmax_element(
      race.results.begin(), race.results.end(), [&](const Result& a, const Result& b) {
        return a.metric(metric).median < b.metric(metric).median;
      });
  const auto end = [&](const Result& result) {
    return duration_text(result.metric(metric).median) + " (" + result.entrant->name + ")";
  };
  return "from " + end(*least) + " to " + end(*most);
}

}  // namespace

std::string figure(double value) {
  if (value == std::round(value) || value >= 99.95) {
    return with_commas(static_cast<std::uint64_t>(std::llround(std::max(value, 0.0))));
  }
  const int significant = value < 1 ? 2 : 3;
  const int before_point = value > 0 ? 1 + static_cast<int>(std::floor(std::log10(value))) : 1;
  return fmt::format("{:.{}f}", value, significant - before_point);
}

std::string duration_text(double nanoseconds) {
  if (nanoseconds < 1e3) return figure(nanoseconds) + " ns";
  if (nanoseconds < 1e6) return figure(nanoseconds / 1e3) + " µs";
  return nanoseconds < 1e9 ? figure(nanoseconds / 1e6) + " ms" : figure(nanoseconds / 1e9) + " s";
}

std::string listed(std::vector<std::string> names) {
  const std::string last = names.back();
  names.pop_back();
  return names.empty() ? last : join(names, ", ") + " and " + last;
}

std::string threads_text(unsigned threads) {
  return threads == 1 ? "1 thread" : std::to_string(threads) + " threads";
}

const char* verdict(const Estimate& speed, const Estimate& baseline) {
  if (is_tie(speed, baseline)) return "tie";
  return speed.median > baseline.median ? "faster" : "slower";
}

Numbers event_rates(const Result& result) {
  const Sample& counted = result.counted;
  if (counted.operations == 0) return {};
  Numbers counts = counted.counts;
  const auto per_1000 = [&](const char* event) {
    return 1000 * counts[event] / counted.operations;
  };
  const auto per_pass = [&](const char* event) { return counts[event] / counted.runs; };
  Numbers rates = {{"locks_per_1000", per_1000("lock_acquired")},
                   {"waits_per_1000", per_1000("lock_contended")},
                   {"spins_per_1000", per_1000("lock_spun")},
                   {"blocks_per_1000", per_1000("lock_blocked")},
                   {"failed_cas_per_1000", per_1000("cas_failed")},
                   {"resizes", per_pass("resize_started")},
                   {"nodes_cloned", per_pass("node_cloned")},
                   {"nodes_reused", per_pass("nodes_reused")},
                   {"helpers", per_pass("helped_transfer")}};
  if (counts["size_calls"] > 0) {
    rates["size_retries_per_call"] = counts["size_retried"] / counts["size_calls"];
    rates["size_fallbacks_per_call"] = counts["size_locked_all"] / counts["size_calls"];
  }
  if (counted.metrics.contains("probes_per_lookup")) {
    rates["probes_per_lookup"] = counted.metrics.at("probes_per_lookup");
  } else if (counts["lookup"] == counted.operations) {
    rates["probes_per_lookup"] = counts["node_probed"] / counts["lookup"];
  }
  return rates;
}

std::string explain_result(const Race& race, const Result& result) {
  std::vector<std::string> sentences = {scaling(race, result), measured_extra(result)};
  if (Numbers rates = event_rates(result); !rates.empty()) {
    sentences.push_back(locking(rates, result.threads));
    sentences.push_back(sizing(rates));
    if (race.workload.starts_empty()) sentences.push_back(resizing(rates));
    if (rates["probes_per_lookup"] > 0) {
      sentences.push_back("A get looks at " + figure(rates["probes_per_lookup"]) + " nodes.");
    }
  }
  std::erase(sentences, "");
  return join(sentences, " ");
}

std::string summarise_race(const Race& race) {
  if (race.workload.kind == Kind::put_latency && race.results.size() > 1) {
    return fmt::format("At {}, the 99.9th percentile runs {}, and the slowest put {}.",
                       threads_text(race.threads.back()), time_range(race, "p999_ns"),
                       time_range(race, "max_ns"));
  }
  std::vector<Standing> field;
  for (const Result& result : race.results) {
    if (result.threads == race.threads.back()) field.push_back({result.entrant, result.mops()});
  }
  return name_the_winner(field, race.threads.back());
}

std::string summarise_means(const std::vector<MeanSpeed>& means) {
  unsigned most = 0;
  for (const MeanSpeed& mean : means) most = std::max(most, mean.threads);
  std::vector<Standing> field;
  for (const MeanSpeed& mean : means) {
    if (mean.threads == most) field.push_back({mean.entrant, mean.mops});
  }
  return name_the_winner(field, most);
}

}  // namespace chmlab::bench
