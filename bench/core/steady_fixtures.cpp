// The workloads that fill a map once and then run on it for a set time.
#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>

#include "adapter.hpp"
#include "subject.hpp"

namespace chmlab::bench {
namespace {

const Op* any_ops(const Input& input, Random& random) {
  return &input.ops[random.below(input.ops.size() - kBatch)];
}

// A mix, with or without a thread that calls size(), and the bulk calls on its map.
template <class Key>
class MixFixture : public Fixture {
 public:
  MixFixture(const Input& input, NewSubject<Subject<Key>> make) : input_(input), make_(make) {}

  void set_up() override {
    map_ = make_(input_.workload);
    std::uint64_t key_sum = 0;
    run_team(1, 0, [&](const Worker& /*worker*/) {
      for (const std::uint32_t rank : input_.initial) {
        map_->insert(key_of_rank(rank), input_.numbers[rank]);
        key_sum += input_.numbers[rank];
      }
      map_->settle();
      return 0;
    });
    entries_ = input_.initial.size();
    key_sum_ = key_sum;
  }

  Sample run(unsigned threads, double seconds) override {
    if (input_.workload.is_bulk()) return run_bulk(threads, seconds);
    const auto mix = [this](const Worker& worker) { return run_mix(worker); };
    if (input_.workload.kind == Kind::size_beside_writers) {
      const Sample alone = run_team(threads - 1, seconds / 2, mix);
      Sample sample = run_beside_size(threads, seconds);
      sample.metrics["writers_alone_mops"] = alone.mops();
      return sample;
    }
    Sample sample = run_team(threads, seconds, mix);
    if (!sample.counts.empty()) sample.metrics["probes_per_lookup"] = probes_per_lookup();
    return sample;
  }

  void check() override { expect_contents(*map_, entries_, key_sum_); }

 private:
  const Key& key_of_rank(std::size_t rank) const {
    if constexpr (std::is_same_v<Key, std::string>) {
      return input_.texts[rank];
    } else {
      return input_.numbers[rank];
    }
  }

  std::uint64_t run_mix(const Worker& worker) {
    Random random(next_seed_++);
    std::uint64_t calls = 0;
    Tally tally;
    do {
      const std::size_t first_key = random.below(input_.stream.size() - kBatch);
      map_->mix(input_, first_key, any_ops(input_, random), tally);
      calls += kBatch;
    } while (worker.has_time());
    if (tally.wrong_bits != 0) throw WrongContents("a get gave a value that its key never had");
    entries_ += tally.entries;
    key_sum_ += tally.key_sum;
    return calls;
  }

  // The sample's operations are the writers' alone.
  Sample run_beside_size(unsigned threads, double seconds) {
    double size_calls = 0;
    Sample sample = run_team(threads, seconds, [&](const Worker& worker) -> std::uint64_t {
      if (worker.index != 0) return run_mix(worker);
      std::uint64_t calls = 0;
      do {
        for (int i = 0; i < 16; ++i, ++calls) {
          [[maybe_unused]] const volatile std::size_t size = map_->size();
        }
      } while (worker.has_time());
      size_calls = static_cast<double>(calls);
      return 0;
    });
    sample.metrics["size_ns"] = sample.seconds * 1e9 / size_calls;
    if (!sample.counts.empty()) sample.counts["size_calls"] = size_calls;
    return sample;
  }

  // The sample is of the newer call, and its metric is the speed of the plain way.
  Sample run_bulk(unsigned threads, double seconds) {
    const bool walks = input_.workload.kind == Kind::walk;
    const auto time = [&](bool plain) {
      return run_team(threads, seconds / 2, [&](const Worker& worker) {
        return walks ? walk(worker, plain) : look_up(worker, plain);
      });
    };
    const Sample plain = time(true);
    Sample sample = time(false);
    sample.metrics[walks ? "for_each_mops" : "get_loop_mops"] = plain.mops();
    return sample;
  }

  std::uint64_t look_up(const Worker& worker, bool plain) {
    constexpr std::size_t kKeysPerCall = 256;
    const auto call = plain ? &BulkCalls::get_each : &BulkCalls::get_many;
    BulkCalls& bulk = *map_->bulk_calls();
    std::array<std::optional<std::uint64_t>, kKeysPerCall> values;
    BulkCalls::Keys keys;
    Random random(next_seed_++);
    std::uint64_t calls = 0;
    do {
      const std::size_t first = random.below(input_.stream.size() - kBatch);
      for (std::size_t done = 0; done < kBatch; done += kKeysPerCall) {
        keys = {&input_.stream[first + done], kKeysPerCall};
        (bulk.*call)(keys, values);
      }
      calls += kBatch;
    } while (worker.has_time());
    auto expected = values;
    bulk.get_each(keys, expected);
    if (values != expected) throw WrongContents("get_many and get disagree");
    return calls;
  }

  std::uint64_t walk(const Worker& worker, bool plain) {
    BulkCalls& bulk = *map_->bulk_calls();
    std::uint64_t seen = 0;
    do {
      const Tally tally = plain ? bulk.sum_by_for_each() : bulk.sum_by_entries();
      expect_equal(tally.entries, entries_, "the number of entries walked");
      expect_equal(tally.key_sum, key_sum_, "the sum of the entries walked");
      seen += tally.entries;
    } while (worker.has_time());
    return seen;
  }

  // Writes probe nodes too, so lookups are counted in a run of their own.
  double probes_per_lookup() {
    Sample gets = run_team(1, 0, [this](const Worker& /*worker*/) {
      std::uint64_t value = 0;
      for (std::size_t i = 0; i < 8 * kBatch; ++i) map_->get(key_of_rank(input_.ranks[i]), value);
      return 8 * kBatch;
    });
    return gets.counts["node_probed"] / gets.operations;
  }

  const Input& input_;
  NewSubject<Subject<Key>> make_;
  std::unique_ptr<Subject<Key>> map_;
  std::atomic<std::uint64_t> entries_{0};
  std::atomic<std::uint64_t> key_sum_{0};
  std::atomic<std::uint64_t> next_seed_{0};
};

class HotKeyFixture : public Fixture {
 public:
  HotKeyFixture(const Input& input, NewSubject<NumberSubject> make) : input_(input), make_(make) {}

  void set_up() override {
    map_ = make_(input_.workload);
    map_->insert(input_.numbers[0], 0);
    merges_ = 0;
  }

  Sample run(unsigned threads, double seconds) override {
    return run_team(threads, seconds, [this](const Worker& worker) {
      Random random(worker.index);
      std::uint64_t calls = 0;
      std::uint64_t merges = 0;
      std::uint64_t newest = 0;
      do {
        merges += map_->hit(input_.numbers[0], any_ops(input_, random), newest);
        calls += kBatch;
      } while (worker.has_time());
      merges_ += merges;
      return calls;
    });
  }

  void check() override {
    std::uint64_t value = 0;
    map_->get(input_.numbers[0], value);
    expect_equal(value, merges_, "the hot key's count");
    expect_equal(map_->size(), 1, "size()");
  }

 private:
  const Input& input_;
  NewSubject<NumberSubject> make_;
  std::unique_ptr<NumberSubject> map_;
  std::atomic<std::uint64_t> merges_{0};
};

// The keys form a ring, in a map that fits the first-level cache. No get can start before the
// last one ends, so the time of one is the length of its path, extra loads included.
class LookupChainFixture : public Fixture {
 public:
  LookupChainFixture(const Input& input, NewSubject<NumberSubject> make)
      : input_(input), make_(make) {}

  void set_up() override {
    map_ = make_(input_.workload);
    for (const std::uint32_t rank : input_.initial) map_->insert(ring(rank), ring(rank + 1));
  }

  Sample run(unsigned threads, double seconds) override {
    Sample sample = run_team(threads, seconds, [this](const Worker& worker) {
      std::uint64_t key = ring(0);
      std::uint64_t calls = 0;
      do {
        key = map_->follow(key);
        calls += kBatch;
      } while (worker.has_time());
      expect_equal(key, ring(calls), "the key at the end of the chain");
      return calls;
    });
    sample.metrics["get_ns"] = sample.seconds * 1e9 * threads / sample.operations;
    return sample;
  }

  void check() override { expect_equal(map_->size(), input_.numbers.size(), "size()"); }

 private:
  [[nodiscard]] std::uint64_t ring(std::uint64_t place) const {
    return input_.numbers[place % input_.numbers.size()];
  }

  const Input& input_;
  NewSubject<NumberSubject> make_;
  std::unique_ptr<NumberSubject> map_;
};

}  // namespace

std::unique_ptr<Fixture> mix_fixture(const Input& input, NewSubject<Subject<std::uint64_t>> make) {
  return std::make_unique<MixFixture<std::uint64_t>>(input, make);
}

std::unique_ptr<Fixture> mix_fixture(const Input& input, NewSubject<Subject<std::string>> make) {
  return std::make_unique<MixFixture<std::string>>(input, make);
}

std::unique_ptr<Fixture> hot_key_fixture(const Input& input, NewSubject<NumberSubject> make) {
  return std::make_unique<HotKeyFixture>(input, make);
}

std::unique_ptr<Fixture> lookup_chain_fixture(const Input& input, NewSubject<NumberSubject> make) {
  return std::make_unique<LookupChainFixture>(input, make);
}

}  // namespace chmlab::bench
