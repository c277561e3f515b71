// Every workload, defined once: chmlab compare, chm-bench and the labs all take them from here.
//
// This folder needs only the standard library, chm and base/host, so labs can compile it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace chmlab::bench {

enum class Kind {
  mix,                  // gets, inserts and erases, on a map that holds half of the keys
  hot_key,              // gets and merges of one key
  size_beside_writers,  // a mix, while one thread calls size()
  lookup_chain,         // each get's value is the next get's key
  get_many,             // get_many of a mix's keys, beside a loop of get
  walk,                 // entries(), beside for_each
  growth,               // inserts into an empty map
  put_latency,          // growth, with each insert timed
  memory,               // growth, for the bytes it takes
  word_count,           // a merge for each word of a text
};

enum class KeyType { integer, string, colliding };
enum class Distribution { uniform, zipf };

inline constexpr double kZipfExponent = 0.99;
inline constexpr std::size_t kKeysPerCollidingHash = 256;

struct Workload {
  std::string name;   // on the command line and in results
  std::string group;  // selects related workloads together
  std::string title;
  Kind kind = Kind::mix;
  std::size_t entries = 0;  // for word_count, the words of the generated text
  unsigned update_percent = 0;
  Distribution distribution = Distribution::uniform;
  KeyType key_type = KeyType::integer;
  int concurrency_level = 0;  // 0 for a default-constructed map

  // Whether each run needs a new map. The others leave theirs in the state they found it.
  [[nodiscard]] bool starts_empty() const { return kind >= Kind::growth; }
  // Whether it sets two of chm's own calls against each other.
  [[nodiscard]] bool is_bulk() const { return kind == Kind::get_many || kind == Kind::walk; }
};

// The axes of the mixes, and the size of the other workloads.
struct Scale {
  std::vector<std::size_t> sizes = {10'000, 1'000'000};
  std::vector<unsigned> update_percents = {0, 10, 50};
  std::vector<Distribution> distributions = {Distribution::uniform, Distribution::zipf};
  std::size_t large = 1'000'000;
};

Workload mix_workload(std::size_t entries, unsigned update_percent, Distribution distribution);
std::vector<Workload> all_workloads(const Scale& scale = {});

// The workloads that means are taken over.
inline bool is_mix_or_growth(const Workload& workload) {
  return workload.group == "mix" || workload.group == "growth";
}

// The thread counts at which a workload runs, when the comparison is at `requested`, ascending.
std::vector<unsigned> threads_for(const Workload& workload, const std::vector<unsigned>& requested);

// 1, 2, 4 and so on, and the number of cores itself.
std::vector<unsigned> thread_sweep(unsigned cores);

const char* name_of(Distribution distribution);

// 10000 as "10k", 1200000 as "1200k", 1000000 as "1m".
std::string short_count(std::size_t count);

}  // namespace chmlab::bench
