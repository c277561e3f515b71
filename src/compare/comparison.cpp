#include "compare/comparison.hpp"

#include <algorithm>

namespace chmlab::bench {

Estimate Result::mops() const {
  std::vector<double> values;
  for (const Sample& sample : samples) values.push_back(sample.mops());
  return estimate(values);
}

Estimate Result::metric(const std::string& name) const {
  std::vector<double> values;
  for (const Sample& sample : samples) {
    if (sample.metrics.contains(name)) values.push_back(sample.metrics.at(name));
  }
  return estimate(values);
}

std::optional<double> Result::bytes_per_entry() const {
  const Estimate bytes = metric("bytes_per_entry");
  return bytes.repetitions > 0 ? std::optional(bytes.median) : std::nullopt;
}

Estimate Result::gain() const {
  std::vector<double> values;
  for (const Sample& sample : samples) {
    for (const char* plain : {"get_loop_mops", "for_each_mops"}) {
      if (sample.metrics.contains(plain))
        values.push_back(sample.mops() / sample.metrics.at(plain));
    }
  }
  return estimate(values);
}

const Result* Race::find(const std::string& map, unsigned thread_count) const {
  for (const Result& result : results) {
    if (result.entrant->name == map && result.threads == thread_count) return &result;
  }
  return nullptr;
}

const Result* Race::baseline(unsigned thread_count) const {
  return find("hashtable", thread_count);
}

const Race* Comparison::find(const std::string& workload) const {
  for (const Race& race : races) {
    if (race.workload.name == workload) return &race;
  }
  return nullptr;
}

bool Comparison::failed() const {
  return std::any_of(races.begin(), races.end(),
                     [](const Race& race) { return !race.failures.empty(); });
}

}  // namespace chmlab::bench
