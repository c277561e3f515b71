// The workloads that take an empty map through a fixed input.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

#include "adapter.hpp"
#include "base/host.hpp"
#include "fixture.hpp"
#include "input.hpp"

namespace chmlab::bench {

// Growth from empty, for its speed, its latency or its memory.
template <class Map>
class GrowthFixture : public Fixture {
 public:
  explicit GrowthFixture(const Input& input) : workload_(input.workload), keys_(input.numbers) {}

  Sample run(unsigned threads, double seconds) override {
    if (workload_.kind != Kind::growth) return pass(threads);
    return repeat_passes(keys_.size(), seconds, [&] { return pass(threads); });
  }

 private:
  Sample pass(unsigned threads) {
    std::vector<std::uint32_t> latencies(workload_.kind == Kind::put_latency ? keys_.size() : 0);
    map_.reset();
    const auto before = workload_.kind == Kind::memory ? host::resident_bytes() : std::nullopt;
    map_ = new_map<Map>(workload_);
    Sample sample = run_team(threads, 0, [&](const Worker& worker) {
      return insert_share(*map_, worker, latencies.empty() ? nullptr : latencies.data());
    });
    if (!latencies.empty()) sample.metrics = latency_metrics(latencies, threads);
    if (const auto after = before ? host::resident_bytes() : std::nullopt) {
      sample.metrics["bytes_per_entry"] = (*after - *before) / sample.operations;
    }
    const auto key_sum = std::accumulate(keys_.begin(), keys_.end(), std::uint64_t{0});
    expect_contents(*map_, keys_.size(), key_sum);
    return sample;
  }

  std::uint64_t insert_share(Map& map, const Worker& worker, std::uint32_t* latencies) const {
    const std::uint64_t* keys = keys_.data();
    const std::size_t first = worker.first(keys_.size());
    const std::size_t last = worker.last(keys_.size());
    Clock::time_point before = Clock::now();
    for (std::size_t i = first; i < last; ++i) {
      map.insert(keys[i], keys[i]);
      if (latencies == nullptr) continue;
      const Clock::time_point after = Clock::now();
      latencies[i] = static_cast<std::uint32_t>(
          std::min<std::int64_t>(std::chrono::nanoseconds(after - before).count(),
                                 std::numeric_limits<std::uint32_t>::max()));
      before = after;
    }
    return last - first;
  }

  const Workload& workload_;
  const std::vector<std::uint64_t>& keys_;
  std::unique_ptr<Map> map_;  // kept, so that a process about to end need not take it apart
};

template <class Map>
class WordCountFixture : public Fixture {
 public:
  explicit WordCountFixture(const Input& input)
      : workload_(input.workload), corpus_(*input.corpus) {}

  Sample run(unsigned threads, double seconds) override {
    return repeat_passes(corpus_.size(), seconds, [&] { return pass(threads); });
  }

 private:
  Sample pass(unsigned threads) {
    const auto owner = new_map<Map>(workload_);
    Sample sample = run_team(threads, 0, [&](const Worker& worker) {
      Map& map = *owner;
      const std::size_t first = worker.first(corpus_.size());
      const std::size_t last = worker.last(corpus_.size());
      for (std::size_t i = first; i < last; ++i) map.increment(corpus_[i]);
      return last - first;
    });
    sample.metrics = checked_totals(*owner);
    return sample;
  }

  Numbers checked_totals(Map& map) const {
    const Corpus::Counts& expected = corpus_.counts();
    std::uint64_t words = 0;
    std::uint64_t distinct = 0;
    map.for_each([&](const std::string& word, std::uint64_t count) {
      const auto found = expected.find(word);
      expect_equal(count, found == expected.end() ? 0 : found->second, "the count of a word");
      words += count;
      ++distinct;
    });
    expect_equal(distinct, expected.size(), "the number of distinct words");
    expect_equal(words, corpus_.size(), "the number of words");
    return {{"words", static_cast<double>(words)}, {"distinct", static_cast<double>(distinct)}};
  }

  const Workload& workload_;
  const Corpus& corpus_;
};

}  // namespace chmlab::bench
