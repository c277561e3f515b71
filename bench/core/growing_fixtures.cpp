// The workloads that take an empty map through a fixed input.
#include <cstdint>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

#include "adapter.hpp"
#include "base/host.hpp"
#include "subject.hpp"

namespace chmlab::bench {
namespace {

// Growth from empty, for its speed, its latency or its memory.
class GrowthFixture : public Fixture {
 public:
  GrowthFixture(const Input& input, NewSubject<NumberSubject> make)
      : workload_(input.workload), keys_(input.numbers), make_(make) {}

  Sample run(unsigned threads, double seconds) override {
    if (workload_.kind != Kind::growth) return pass(threads);
    return repeat_passes(keys_.size(), seconds, [&] { return pass(threads); });
  }

 private:
  Sample pass(unsigned threads) {
    std::vector<std::uint32_t> latencies(workload_.kind == Kind::put_latency ? keys_.size() : 0);
    map_.reset();
    const auto before = workload_.kind == Kind::memory ? host::resident_bytes() : std::nullopt;
    map_ = make_(workload_);
    Sample sample = run_team(threads, 0, [&](const Worker& worker) {
      const std::size_t first = worker.first(keys_.size());
      const auto share = std::span(keys_).subspan(first, worker.last(keys_.size()) - first);
      if (latencies.empty()) {
        map_->insert_all(share);
      } else {
        map_->time_inserts(share, latencies.data() + first);
      }
      return share.size();
    });
    if (!latencies.empty()) sample.metrics = latency_metrics(latencies, threads);
    if (const auto after = before ? host::resident_bytes() : std::nullopt) {
      sample.metrics["bytes_per_entry"] = (*after - *before) / sample.operations;
    }
    const auto key_sum = std::accumulate(keys_.begin(), keys_.end(), std::uint64_t{0});
    expect_contents(*map_, keys_.size(), key_sum);
    return sample;
  }

  const Workload& workload_;
  const std::vector<std::uint64_t>& keys_;
  NewSubject<NumberSubject> make_;
  // Kept, so that a process about to end need not take it apart.
  std::unique_ptr<NumberSubject> map_;
};

class WordCountFixture : public Fixture {
 public:
  WordCountFixture(const Input& input, NewSubject<TextSubject> make)
      : workload_(input.workload), corpus_(*input.corpus), make_(make) {}

  Sample run(unsigned threads, double seconds) override {
    return repeat_passes(corpus_.size(), seconds, [&] { return pass(threads); });
  }

 private:
  Sample pass(unsigned threads) {
    const auto map = make_(workload_);
    Sample sample = run_team(threads, 0, [&](const Worker& worker) {
      const std::size_t first = worker.first(corpus_.size());
      const std::size_t last = worker.last(corpus_.size());
      map->count_words(corpus_, first, last);
      return last - first;
    });
    sample.metrics = checked_totals(*map);
    return sample;
  }

  Numbers checked_totals(TextSubject& map) const {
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
  NewSubject<TextSubject> make_;
};

}  // namespace

std::unique_ptr<Fixture> growth_fixture(const Input& input, NewSubject<NumberSubject> make) {
  return std::make_unique<GrowthFixture>(input, make);
}

std::unique_ptr<Fixture> word_count_fixture(const Input& input, NewSubject<TextSubject> make) {
  return std::make_unique<WordCountFixture>(input, make);
}

}  // namespace chmlab::bench
