#include "workload.hpp"

#include <algorithm>
#include <utility>

namespace chmlab::bench {
namespace {

constexpr unsigned kMostOversubscribed = 1024;

std::string spelt_count(std::size_t count) {
  if (count >= 1'000'000 && count % 100'000 == 0) {
    const std::size_t tenths = count / 100'000 % 10;
    return std::to_string(count / 1'000'000) + (tenths == 0 ? "" : '.' + std::to_string(tenths)) +
           " million";
  }
  return count % 1000 == 0 ? std::to_string(count / 1000) + ",000" : std::to_string(count);
}

Workload renamed(Workload workload, std::string name, std::string group, std::string title) {
  workload.name = std::move(name);
  workload.group = std::move(group);
  workload.title = std::move(title);
  return workload;
}

void add_everyday(std::vector<Workload>& all, const Scale& scale) {
  for (const std::size_t entries : scale.sizes) {
    for (const Distribution distribution : scale.distributions) {
      for (const unsigned percent : scale.update_percents) {
        all.push_back(mix_workload(entries, percent, distribution));
      }
    }
  }
  all.push_back({"growth-" + short_count(scale.large), "growth",
                 "Growth from empty to " + spelt_count(scale.large) + " entries", Kind::growth,
                 scale.large, 100});
  const std::size_t strings = std::max<std::size_t>(scale.large / 10, 1);
  all.push_back({"strings", "strings", spelt_count(strings) + " string keys, 10% updates, Zipf",
                 Kind::mix, strings, 10, Distribution::zipf, KeyType::string});
  const std::size_t words = std::max<std::size_t>(scale.large / 2, 1);
  all.push_back({"word-count", "word-count", "Counting " + spelt_count(words) + " words",
                 Kind::word_count, words, 100, Distribution::zipf, KeyType::string});
}

void add_bulk(std::vector<Workload>& all, const Scale& scale) {
  const std::string entries = spelt_count(scale.large) + " entries";
  all.push_back({"get-many", "get-many", "get_many on " + entries, Kind::get_many, scale.large});
  all.push_back(
      {"walk", "walk", "Walking " + entries + " with entries()", Kind::walk, scale.large});
}

void add_disagreements(std::vector<Workload>& all, const Scale& scale) {
  all.push_back({"hot-key-u10", "hot-key", "One hot key, 10% merges", Kind::hot_key, 1, 10});
  all.push_back({"hot-key-u100", "hot-key", "One hot key, only merges", Kind::hot_key, 1, 100});
  const std::size_t puts = std::max<std::size_t>(scale.large / 2, 1);
  all.push_back({"put-latency", "put-latency",
                 "Latency of put while growing to " + spelt_count(puts) + " entries",
                 Kind::put_latency, puts, 100});
  all.push_back({"lookup-chain", "lookup-chain", "One get after another, 500 entries",
                 Kind::lookup_chain, 500});
  all.push_back({"size-beside-writers", "size-beside-writers", "size() beside writers",
                 Kind::size_beside_writers, 10'000, 100});
  all.push_back({"colliding", "colliding",
                 "Colliding hashes: " + std::to_string(kKeysPerCollidingHash) + " entries to each",
                 Kind::mix, 16 * kKeysPerCollidingHash, 10, Distribution::uniform,
                 KeyType::colliding});

  const Workload busy = mix_workload(10'000, 50, Distribution::uniform);
  for (const int level : {1, 4, 16, 64, 256}) {
    const std::string number = std::to_string(level);
    all.push_back(renamed(busy, "level-" + number, "levels", "Concurrency level " + number));
    all.back().concurrency_level = level;
  }
  all.push_back(renamed(busy, "oversubscribed", "oversubscribed", "More threads than cores"));
}

// Bytes per entry depend on how full the table happens to be, so these span most of a doubling.
void add_memory(std::vector<Workload>& all, const Scale& scale) {
  for (const std::size_t tenths : {10U, 12U, 14U, 17U}) {
    const std::size_t entries = scale.large * tenths / 10;
    if (all.back().kind == Kind::memory && all.back().entries == entries) continue;
    all.push_back({"memory-" + short_count(entries), "memory", spelt_count(entries) + " entries",
                   Kind::memory, entries, 100});
  }
}

}  // namespace

Workload mix_workload(std::size_t entries, unsigned update_percent, Distribution distribution) {
  const std::string percent = std::to_string(update_percent);
  return {"mix-" + short_count(entries) + "-u" + percent + "-" + name_of(distribution),
          "mix",
          spelt_count(entries) + " entries, " +
              (update_percent == 0 ? "read-only" : percent + "% updates") +
              (distribution == Distribution::zipf ? ", Zipf" : ", uniform"),
          Kind::mix,
          entries,
          update_percent,
          distribution};
}

std::vector<Workload> all_workloads(const Scale& scale) {
  std::vector<Workload> all;
  add_everyday(all, scale);
  add_bulk(all, scale);
  add_disagreements(all, scale);
  add_memory(all, scale);
  return all;
}

std::vector<unsigned> threads_for(const Workload& workload,
                                  const std::vector<unsigned>& requested) {
  const unsigned most = requested.back();
  if (workload.kind == Kind::memory) return {1};
  if (workload.kind == Kind::lookup_chain || workload.is_bulk()) return {requested.front()};
  if (workload.kind == Kind::size_beside_writers) return {std::max(most, 2U)};
  if (workload.kind == Kind::put_latency || workload.concurrency_level != 0) return {most};
  if (workload.group != "oversubscribed") return requested;
  std::vector<unsigned> counts = {most};
  for (const unsigned times : {4U, 16U}) {
    if (most * times <= kMostOversubscribed) counts.push_back(most * times);
  }
  return counts;
}

std::vector<unsigned> thread_sweep(unsigned cores) {
  std::vector<unsigned> counts = {1, 2};
  while (counts.back() < cores) counts.push_back(std::min(2 * counts.back(), cores));
  return counts;
}

const char* name_of(Distribution distribution) {
  return distribution == Distribution::zipf ? "zipf" : "uniform";
}

std::string short_count(std::size_t count) {
  if (count % 1'000'000 == 0) return std::to_string(count / 1'000'000) + "m";
  return count % 1000 == 0 ? std::to_string(count / 1000) + "k" : std::to_string(count);
}

}  // namespace chmlab::bench
