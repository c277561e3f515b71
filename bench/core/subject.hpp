// A map under test, with its type hidden. The fixtures are compiled once against these classes, and
// only the loops that they time (loops.hpp) are compiled for each map. One virtual call starts a
// whole loop.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "fixture.hpp"
#include "input.hpp"

namespace chmlab::bench {

// What one thread's calls did. The final contents follow from these, whatever order threads ran in.
struct Tally {
  std::uint64_t entries = 0;     // inserted less erased
  std::uint64_t key_sum = 0;     // of those
  std::uint64_t wrong_bits = 0;  // in the values that get gave
};

// Two ways to look many keys up, and two to see every entry.
class BulkCalls {
 public:
  using Keys = std::span<const std::uint64_t>;
  using Values = std::span<std::optional<std::uint64_t>>;

  virtual ~BulkCalls() = default;

  virtual void get_many(Keys keys, Values out) = 0;
  virtual void get_each(Keys keys, Values out) = 0;
  // Both count the entries and sum their values.
  virtual Tally sum_by_entries() = 0;
  virtual Tally sum_by_for_each() = 0;
};

template <class Key>
class Subject {
 public:
  using Visit = std::function<void(const Key&, std::uint64_t)>;

  virtual ~Subject() = default;

  // For filling and checking, as in ChmAdapter.
  virtual bool get(const Key& key, std::uint64_t& value) = 0;
  virtual bool insert(const Key& key, std::uint64_t value) = 0;
  virtual std::size_t size() = 0;
  virtual void for_each(const Visit& visit) = 0;
  // Finishes a resize that the map left to later calls.
  virtual void settle() = 0;
  // Null unless the map has them.
  virtual BulkCalls* bulk_calls() { return nullptr; }

  // A batch of calls, from these places in the input's stream and ops.
  virtual void mix(const Input& input, std::size_t first_key, const Op* ops, Tally& tally) = 0;
};

class NumberSubject : public Subject<std::uint64_t> {
 public:
  virtual void insert_all(std::span<const std::uint64_t> keys) = 0;
  virtual void time_inserts(std::span<const std::uint64_t> keys, std::uint32_t* nanoseconds) = 0;
  // A batch of gets and merges. Gives the merges; `newest` is the highest count seen so far.
  virtual std::uint64_t hit(std::uint64_t key, const Op* ops, std::uint64_t& newest) = 0;
  // A batch of gets, each of the last one's value. Gives the last value.
  virtual std::uint64_t follow(std::uint64_t key) = 0;
};

class TextSubject : public Subject<std::string> {
 public:
  virtual void count_words(const Corpus& corpus, std::size_t first, std::size_t last) = 0;
};

template <class Interface>
using NewSubject = std::unique_ptr<Interface> (*)(const Workload&);

// It runs the bulk workloads too, so that one filled map can serve them and the mixes.
std::unique_ptr<Fixture> mix_fixture(const Input& input, NewSubject<Subject<std::uint64_t>> make);
std::unique_ptr<Fixture> mix_fixture(const Input& input, NewSubject<Subject<std::string>> make);
std::unique_ptr<Fixture> hot_key_fixture(const Input& input, NewSubject<NumberSubject> make);
std::unique_ptr<Fixture> lookup_chain_fixture(const Input& input, NewSubject<NumberSubject> make);
std::unique_ptr<Fixture> growth_fixture(const Input& input, NewSubject<NumberSubject> make);
std::unique_ptr<Fixture> word_count_fixture(const Input& input, NewSubject<TextSubject> make);

}  // namespace chmlab::bench
