// The loops that are timed: the same text for every map, with the map's calls inlined into them.
//
// Each copies what it needs into local variables first. A compiler must load anything else again
// after each atomic operation, which would charge a map for the harness.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>

#include "adapter.hpp"
#include "subject.hpp"

namespace chmlab::bench {

template <class Map, class Key, class Base = Subject<Key>>
class MixLoops : public Base {
 public:
  explicit MixLoops(const Workload& workload) : map_(new_map(workload.concurrency_level)) {}

  bool get(const Key& key, std::uint64_t& value) final { return map_.get(key, value); }
  bool insert(const Key& key, std::uint64_t value) final { return map_.insert(key, value); }
  std::size_t size() final { return map_.size(); }
  void for_each(const typename Base::Visit& visit) final { map_.for_each(std::cref(visit)); }
  void settle() final {
    if constexpr (requires { map_.settle(); }) map_.settle();
  }

  void mix(const Input& input, std::size_t first_key, const Op* ops, Tally& tally) final {
    const std::uint64_t* numbers = &input.stream[first_key];
    const std::uint32_t* ranks = &input.ranks[first_key];
    const std::string* texts = input.texts.data();
    Tally mine = tally;
    for (std::size_t i = 0; i < kBatch; ++i) {
      const std::uint64_t number = numbers[i];
      const Key* key = nullptr;
      if constexpr (std::is_same_v<Key, std::string>) {
        key = &texts[ranks[i]];
      } else {
        key = &number;
      }
      // No branch depends on a result, so a map pays only for its own mispredictions.
      if (ops[i] == Op::get) {
        std::uint64_t value = number;
        map_.get(*key, value);
        mine.wrong_bits |= value ^ number;
      } else if (ops[i] == Op::insert) {
        const std::uint64_t added = map_.insert(*key, number) ? 1 : 0;
        mine.entries += added;
        mine.key_sum += added * number;
      } else {
        const std::uint64_t removed = map_.erase(*key) ? 1 : 0;
        mine.entries -= removed;
        mine.key_sum -= removed * number;
      }
    }
    tally = mine;
  }

 protected:
  Map& map() { return map_; }

 private:
  static Isolated<Map> new_map([[maybe_unused]] int level) {
    if constexpr (std::is_constructible_v<Map, int>) {
      if (level != 0) return Isolated<Map>(level);
    }
    return Isolated<Map>();
  }

  Isolated<Map> map_;
};

template <class Map>
class NumberLoops : public MixLoops<Map, std::uint64_t, NumberSubject> {
 public:
  using MixLoops<Map, std::uint64_t, NumberSubject>::MixLoops;

  void insert_all(std::span<const std::uint64_t> keys) final {
    for (const std::uint64_t key : keys) this->map().insert(key, key);
  }

  void time_inserts(std::span<const std::uint64_t> keys, std::uint32_t* nanoseconds) final {
    Clock::time_point before = Clock::now();
    for (const std::uint64_t key : keys) {
      this->insert(key, key);
      const Clock::time_point after = Clock::now();
      *nanoseconds++ = static_cast<std::uint32_t>(
          std::min<std::int64_t>(std::chrono::nanoseconds(after - before).count(),
                                 std::numeric_limits<std::uint32_t>::max()));
      before = after;
    }
  }

  std::uint64_t hit(std::uint64_t key, const Op* ops, std::uint64_t& newest) final {
    std::uint64_t merges = 0;
    std::uint64_t seen = newest;
    for (std::size_t i = 0; i < kBatch; ++i) {
      std::uint64_t value = 0;
      if (ops[i] != Op::get) {
        this->map().increment(key);
        ++merges;
      } else if (this->map().get(key, value) && value >= seen) {
        seen = value;
      } else {
        throw WrongContents("the hot key vanished, or its count went down");
      }
    }
    newest = seen;
    return merges;
  }

  std::uint64_t follow(std::uint64_t key) final {
    for (std::size_t i = 0; i < kBatch; ++i) {
      std::uint64_t next = 0;
      this->map().get(key, next);
      key = next;
    }
    return key;
  }
};

// For an adapter whose map() is one of chm's.
template <class Map>
class BulkLoops : public NumberLoops<Map>, BulkCalls {
 public:
  using NumberLoops<Map>::NumberLoops;

  BulkCalls* bulk_calls() final { return this; }

 private:
  void get_many(Keys keys, Values out) final { this->map().map().get_many(keys, out); }

  void get_each(Keys keys, Values out) final {
    for (std::size_t i = 0; i < keys.size(); ++i) out[i] = this->map().map().get(keys[i]);
  }

  Tally sum_by_entries() final {
    Tally tally;
    for (const auto& [key, value] : this->map().map().entries()) add(tally, value);
    return tally;
  }

  Tally sum_by_for_each() final {
    Tally tally;
    this->map().for_each([&](std::uint64_t /*key*/, std::uint64_t value) { add(tally, value); });
    return tally;
  }

  static void add(Tally& tally, std::uint64_t value) {
    ++tally.entries;
    tally.key_sum += value;
  }
};

template <class Map>
class TextLoops : public MixLoops<Map, std::string, TextSubject> {
 public:
  using MixLoops<Map, std::string, TextSubject>::MixLoops;

  void count_words(const Corpus& corpus, std::size_t first, std::size_t last) final {
    const char* letters = corpus.letters().data();
    const std::uint32_t* starts = corpus.starts().data();
    for (std::size_t i = first; i < last; ++i) {
      this->map().increment(std::string_view(letters + starts[i], starts[i + 1] - starts[i]));
    }
  }
};

template <class Interface, class Loops>
std::unique_ptr<Interface> new_subject(const Workload& workload) {
  return std::make_unique<Loops>(workload);
}

}  // namespace chmlab::bench
