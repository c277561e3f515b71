#include "input.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/host.hpp"

namespace chmlab::bench {
namespace {

// Too long for a branch predictor to learn.
constexpr std::size_t kShortestStream = std::size_t{1} << 18U;
constexpr std::size_t kOpCount = std::size_t{1} << 17U;

// Huge pages keep the inputs from using up the TLB, and make them quick to touch after a fork.
template <class T>
std::vector<T> with_room_for(std::size_t count) {
  std::vector<T> items;
  items.reserve(count);
  host::ask_for_huge_pages(items.data(), count * sizeof(T));
  return items;
}

// Letters that no other rank has, filled up at random to the length.
std::string text_of(std::size_t rank, std::size_t length, Random& random) {
  std::string text;
  for (++rank; rank > 0; rank /= 13) text += static_cast<char>('a' + rank % 13);
  while (text.size() < length) text += static_cast<char>('n' + random.below(13));
  return text;
}

void make_keys(Input& input, std::size_t count, Random& random) {
  input.numbers = with_room_for<std::uint64_t>(count);
  for (std::size_t rank = 0; rank < count; ++rank) {
    std::uint64_t number = random.next();
    if (input.workload.key_type == KeyType::string) {
      // Half fit inside a std::string, and half need the heap.
      input.texts.push_back(text_of(rank, 8 + random.below(16), random));
      number = fingerprint(input.texts.back());
    } else if (input.workload.key_type == KeyType::colliding) {
      const std::uint64_t hash_code = Random(rank / (2 * kKeysPerCollidingHash)).next() >> 32U;
      number = (std::uint64_t{rank} << 32U) | (rank ^ hash_code);
    }
    input.numbers.push_back(number);
  }
}

// In random order: filling by popularity would put the hot keys at one end of every chain, which
// favours a map that inserts at that end.
std::vector<std::uint32_t> shuffled_ranks(std::size_t count, std::size_t step, Random& random) {
  auto ranks = with_room_for<std::uint32_t>(count);
  for (std::size_t i = 0; i < count; ++i) ranks.push_back(static_cast<std::uint32_t>(i * step));
  random.shuffle(ranks);
  return ranks;
}

std::shared_ptr<const Corpus> generated_corpus(std::size_t words, Random& random) {
  std::vector<std::string> vocabulary;
  for (std::size_t rank = 0; rank <= words / 20; ++rank) {
    vocabulary.push_back(text_of(rank, 2 + random.below(8), random));
  }
  std::string text;
  for (const auto rank : draw_ranks(words, vocabulary.size(), Distribution::zipf, random)) {
    text.append(vocabulary[rank]).push_back(' ');
  }
  return std::make_shared<Corpus>(std::move(text));
}

template <class Items>
void touch_all(const Items& items) {
  constexpr std::size_t kPage = 4096;
  const volatile char* bytes = reinterpret_cast<const char*>(items.data());
  for (std::size_t at = 0; at < items.size() * sizeof(items[0]); at += kPage) {
    [[maybe_unused]] const char byte = bytes[at];
  }
}

}  // namespace

// Walks the cumulative distribution in even steps and shuffles, which is exact and takes linear
// time.
std::vector<std::uint32_t> draw_ranks(std::size_t count, std::size_t range,
                                      Distribution distribution, Random& random) {
  auto cumulative = with_room_for<double>(range);
  cumulative.resize(range, 1);
  for (std::size_t rank = 0; distribution == Distribution::zipf && rank < range; ++rank) {
    cumulative[rank] = std::pow(static_cast<double>(rank + 1), -kZipfExponent);
  }
  std::partial_sum(cumulative.begin(), cumulative.end(), cumulative.begin());
  const double step = cumulative.back() / static_cast<double>(count);
  auto ranks = with_room_for<std::uint32_t>(count);
  std::uint32_t rank = 0;
  for (std::size_t i = 0; i < count; ++i) {
    while (cumulative[rank] < (static_cast<double>(i) + 0.5) * step) ++rank;
    ranks.push_back(rank);
  }
  random.shuffle(ranks);
  return ranks;
}

std::vector<Op> draw_ops(std::size_t count, unsigned update_percent, Random& random) {
  std::vector<Op> ops(count, Op::get);
  for (std::size_t i = 0; i < count * update_percent / 100; ++i) {
    ops[i] = i % 2 == 0 ? Op::insert : Op::erase;
  }
  random.shuffle(ops);
  return ops;
}

// FNV-1a, which shares nothing with the hash under test.
std::uint64_t fingerprint(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash;
}

Input make_input(const Workload& workload) {
  Input input{workload};
  Random random(1);
  const std::size_t entries = workload.entries;
  if (workload.kind == Kind::word_count) {
    input.corpus = generated_corpus(entries, random);
  } else if (workload.starts_empty()) {
    make_keys(input, entries, random);
  } else if (workload.kind == Kind::hot_key || workload.kind == Kind::lookup_chain) {
    make_keys(input, entries, random);
    input.initial = shuffled_ranks(entries, 1, random);
  } else {
    make_keys(input, 2 * entries, random);
    input.initial = shuffled_ranks(entries, 2, random);
    input.ranks = draw_ranks(std::max(kShortestStream, 4 * entries), 2 * entries,
                             workload.distribution, random);
    input.stream = with_room_for<std::uint64_t>(input.ranks.size());
    for (const std::uint32_t rank : input.ranks) input.stream.push_back(input.numbers[rank]);
  }
  if (!workload.starts_empty()) set_update_percent(input, workload.update_percent);
  return input;
}

void set_update_percent(Input& input, unsigned percent) {
  Random random(2);
  input.ops = draw_ops(kOpCount, percent, random);
  input.workload.update_percent = percent;
}

void touch(const Input& input) {
  touch_all(input.numbers);
  touch_all(input.texts);
  for (const std::string& text : input.texts) touch_all(text);
  if (!input.texts.empty()) touch_all(input.ranks);
  touch_all(input.stream);
  touch_all(input.ops);
  if (input.corpus) {
    touch_all(input.corpus->letters());
    touch_all(input.corpus->starts());
  }
}

}  // namespace chmlab::bench
