// From "put 1 10" to calls.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "scenario/format/scenario.hpp"

namespace chmlab::explorer {

inline constexpr std::int64_t kMaxCapacity = 4096;
inline constexpr std::size_t kMaxKeyBytes = 64;

// One parser reads all of a scenario's calls, because it numbers their keys.
class CallParser {
 public:
  // A range gives a call for each key, and "if contains_key K then CALL" gives two. Throws
  // BadInput, whose message lacks the file and the line.
  std::vector<Call> parse(std::string_view text, bool allow_ranges);

  // Fills in the scenario's keys, and renumbers its calls so that keys compare as their indexes.
  void finish(Scenario& scenario) const;

 private:
  using Words = std::vector<std::string_view>;
  using Key = std::variant<std::int64_t, std::string>;

  std::vector<Call> parse_plain(const Words& words, bool allow_ranges);
  std::vector<Call> parse_conditional(const Words& words);
  std::vector<std::uint32_t> parse_keys(std::string_view word, bool allow_ranges);
  std::uint32_t number_of(const Key& key);

  std::map<Key, std::uint32_t> numbers_;  // in order of first use
};

}  // namespace chmlab::explorer
