// A workload's keys and calls, made before anything is timed and the same for every map.
#pragma once

#include <chm/hash.hpp>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "corpus.hpp"
#include "random.hpp"
#include "workload.hpp"

namespace chmlab::bench {

// Half of the updates insert and half erase, so a mix keeps its size. For the hot key, both merge.
enum class Op : std::uint8_t { get, insert, erase };

// Threads take their calls in batches, each from a random place in `stream` and another in `ops`.
// So no thread follows in another's cache misses, and no key always meets the same call.
inline constexpr std::size_t kBatch = 2048;

struct Input {
  Workload workload;

  // The distinct keys by rank, most popular first. For string keys, `numbers` holds fingerprints.
  // A key's value is its number.
  std::vector<std::uint64_t> numbers = {};
  std::vector<std::string> texts = {};

  std::vector<std::uint32_t> initial = {};  // ranks that are in the map at the start
  std::vector<std::uint32_t> ranks = {};    // the keys of the calls
  std::vector<std::uint64_t> stream = {};   // numbers[ranks[i]], spelt out to spare a cache miss
  std::vector<Op> ops = {};

  std::shared_ptr<const Corpus> corpus = {};  // for word_count, in place of all the above

  double patience = 0;  // the seconds after which a map counts as hung; 0 for ever
};

Input make_input(const Workload& workload);

// Changes the calls and keeps the keys. It may be done between two runs of a fixture.
void set_update_percent(Input& input, unsigned percent);

// `count` ranks below `range`, in random order and in the distribution's exact proportions.
std::vector<std::uint32_t> draw_ranks(std::size_t count, std::size_t range,
                                      Distribution distribution, Random& random);
std::vector<Op> draw_ops(std::size_t count, unsigned update_percent, Random& random);

std::uint64_t fingerprint(std::string_view text);
inline std::uint64_t fingerprint(std::uint64_t number) { return number; }

// Colliding keys share their Long.hashCode, so that they collide on the JVM too. Different hash
// codes are still mixed well.
struct CollidingHash {
  std::uint64_t operator()(std::uint64_t key) const {
    return chm::Hash<std::uint64_t>()(chm::JavaHash()(key));
  }
};

// Reads every page, so that a forked process takes its first-touch faults before the timing.
void touch(const Input& input);

}  // namespace chmlab::bench
