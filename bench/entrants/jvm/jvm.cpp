// The JVM's own ConcurrentHashMap and Hashtable. Each workload gets a JVM of its own, so that the
// JIT sees one map and one type of key, and it sleeps while the other entrants run.
#include <array>
#include <bit>
#include <optional>
#include <unordered_map>

#include "base/host.hpp"
#include "core/input.hpp"
#include "entrants/entrant.hpp"
#include "entrants/jvm/java_process.hpp"

namespace chmlab::bench {
namespace {

// In the order of Kind.
constexpr std::array kKindNames = {
    "mix",  "hot_key", "size_beside_writers", "lookup_chain", "get_many",
    "walk", "growth",  "put_latency",         "memory",       "word_count"};

// The throughput collector, huge pages as chm has them, and a heap that is touched beforehand and
// roomy enough to make collections rare.
std::vector<std::string> jvm_options(const Input& input) {
  const std::size_t keys = input.corpus ? input.corpus->counts().size() : input.numbers.size();
  const std::size_t text = input.corpus ? input.corpus->letters().size() : 0;
  const std::size_t calls = input.corpus ? input.corpus->size() : input.ranks.size();
  const bool small_keys = !input.workload.starts_empty() && input.texts.empty();
  const std::size_t bytes = (small_keys ? 100 : 300) * keys + 8 * calls + 2 * text;
  const std::string heap = std::to_string(320 + (bytes >> 20U)) + "m";
  // A thread's allocation buffer would count as live heap.
  const char* buffers = input.workload.kind == Kind::memory ? "-XX:-UseTLAB" : "-XX:+UseTLAB";
  return {"-XX:+UseParallelGC",
          "-XX:+UseTransparentHugePages",
          "-XX:+AlwaysPreTouch",
          "-XX:-UsePerfData",
          "-Xms" + heap,
          "-Xmx" + heap,
          buffers};
}

class JvmFixture : public Fixture {
 public:
  JvmFixture(const char* map, const Input& input)
      : input_(input),
        workload_(input.workload),
        java_(jvm_options(input),
              {map, kKindNames.at(static_cast<std::size_t>(workload_.kind)),
               std::to_string(workload_.concurrency_level)},
              input.patience) {
    java_.write(kBatch, 4);
    java_.write(workload_.key_type == KeyType::string ? 1 : 0, 1);
    if (input.corpus) {
      send_words(*input.corpus);
    } else {
      send_keys();
    }
    java_.write(input.ops.size(), 4);
    warm_up();
  }

  void set_up() final {
    if (!workload_.starts_empty()) ask('s');
  }

  Sample run(unsigned threads, double seconds) final {
    if (workload_.kind == Kind::size_beside_writers) {
      const Sample alone = run_once(threads - 1, seconds / 2, /*first_index=*/1);
      Sample sample = run_once(threads, seconds);
      sample.metrics["writers_alone_mops"] = alone.mops();
      return sample;
    }
    if (!workload_.starts_empty()) return run_once(threads, seconds);
    const auto pass = [&] {
      ask('s');
      Sample sample = run_once(threads, 0);
      ask('c');
      return sample;
    };
    if (input_.corpus) return repeat_passes(input_.corpus->size(), seconds, pass);
    return repeat_passes(workload_.entries, workload_.kind == Kind::growth ? seconds : 0, pass);
  }

  void check() final {
    if (!workload_.starts_empty()) ask('c');
  }

 private:
  void send_ranks(const std::vector<std::uint32_t>& ranks) {
    java_.write(ranks.size(), 4);
    for (const std::uint32_t rank : ranks) java_.write(rank, 4);
  }

  void send_keys() {
    java_.write(input_.numbers.size(), 4);
    for (const std::string& text : input_.texts) java_.write_text(text);
    if (input_.texts.empty()) {
      for (const std::uint64_t number : input_.numbers) java_.write(number, 8);
    }
    send_ranks(input_.initial);
    send_ranks(input_.ranks);
  }

  void send_words(const Corpus& corpus) {
    std::unordered_map<std::string_view, std::size_t> ranks;
    java_.write(corpus.counts().size(), 4);
    for (const auto& [word, count] : corpus.commonest(corpus.counts().size())) {
      ranks.emplace(word, ranks.size());
      java_.write_text(word);
    }
    send_ranks({});
    java_.write(corpus.size(), 4);
    for (std::size_t i = 0; i < corpus.size(); ++i) java_.write(ranks.at(corpus[i]), 4);
  }

  // Two threads show the JIT the contended paths, and one leaves it a core to compile on.
  void warm_up() {
    if (workload_.kind == Kind::memory) return;
    const unsigned fewest = workload_.kind == Kind::size_beside_writers ? 2 : 1;
    for (int round = 0; round < 2; ++round) {
      set_up();
      const Clock::time_point enough = Clock::now() + std::chrono::milliseconds(300);
      do {
        run(2, 0.04);
        run(fewest, 0.06);
      } while (Clock::now() < enough);
    }
  }

  void await_reply() {
    java_.flush();
    const std::string error = java_.read_bytes(java_.read(4));
    if (!error.empty()) throw std::runtime_error(error);
  }

  void ask(char request) {
    java_.write(static_cast<std::uint64_t>(request), 1);
    await_reply();
  }

  Sample run_once(unsigned threads, double seconds, unsigned first_index = 0) {
    java_.write('r', 1);
    java_.write_text({reinterpret_cast<const char*>(input_.ops.data()), input_.ops.size()});
    java_.write(threads, 4);
    java_.write(std::bit_cast<std::uint64_t>(seconds), 8);
    java_.write(first_index, 4);
    await_reply();
    unsigned index = 0;
    for (const std::uint32_t thread : java_.read_ints()) {
      if (thread != 0) host::pin(static_cast<int>(thread), index++, threads);
    }
    ask('g');
    Sample sample;
    sample.operations = std::bit_cast<double>(java_.read(8));
    sample.seconds = std::bit_cast<double>(java_.read(8));
    const auto metric = std::bit_cast<double>(java_.read(8));
    std::vector<std::uint32_t> latencies = java_.read_ints();
    sample.metrics = latencies.empty() ? metrics_of(sample, threads, metric)
                                       : latency_metrics(latencies, threads);
    return sample;
  }

  [[nodiscard]] Numbers metrics_of(const Sample& sample, unsigned threads, double metric) const {
    switch (workload_.kind) {
      case Kind::size_beside_writers:
        return {{"size_ns", sample.seconds * 1e9 / metric}};
      case Kind::lookup_chain:
        return {{"get_ns", sample.seconds * 1e9 * threads / sample.operations}};
      case Kind::memory:
        return {{"bytes_per_entry", metric / sample.operations}};
      case Kind::word_count:  // a pass fails unless the map has exactly these words
        return {{"words", sample.operations},
                {"distinct", static_cast<double>(input_.corpus->counts().size())}};
      default:
        return {};
    }
  }

  const Input& input_;
  const Workload& workload_;
  JavaProcess java_;
};

std::optional<std::string> version_unless_hung() {
  try {
    return java_version();
  } catch (const TimedOut&) {
    return std::nullopt;
  }
}

Entrant jvm_entrant(const char* name, const std::string& map, MakeFixture make) {
  if (find_java().empty()) return {.name = name, .title = map, .missing = "java is not on PATH"};
  static const std::optional<std::string> version = version_unless_hung();
  if (!version) return {.name = name, .title = map, .missing = "java --version does not end"};
  return {.name = name,
          .title = "Java's " + map + ", " + *version,
          .make = make,
          .takes_level = map != "Hashtable",
          .adapts_to_calls = true};
}

const Entry concurrent_hash_map{[] {
  return jvm_entrant("jvm-chm", "ConcurrentHashMap", [](const Input& input) {
    return std::unique_ptr<Fixture>(new JvmFixture("ConcurrentHashMap", input));
  });
}};

const Entry hashtable{[] {
  return jvm_entrant("jvm-hashtable", "Hashtable", [](const Input& input) {
    return std::unique_ptr<Fixture>(new JvmFixture("Hashtable", input));
  });
}};

}  // namespace
}  // namespace chmlab::bench
