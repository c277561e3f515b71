#include <algorithm>
#include <charconv>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "explorer/replay.hpp"
#include "scenario/format/spelling.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::string_view kVersion = "v1";
constexpr std::size_t kHashDigits = 6;
constexpr char kFailedAllocation = 'x';

std::string hex(std::uint32_t hash) {
  std::string digits(kHashDigits, '0');
  for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit, hash >>= 4U) {
    *digit = "0123456789abcdef"[hash % 16];
  }
  return digits;
}

[[noreturn]] void refuse(std::string_view text) {
  throw BadInput(in_quotes(text) + " is not a replay string; copy the whole of the one that " +
                 "chmlab explore printed");
}

// What is not a number reads as 0, which the caller's round trip then refuses.
std::uint32_t number_in(std::string_view digits, int base) {
  std::uint32_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number, base);
  return number;
}

}  // namespace

std::string to_string(const Replay& replay) {
  std::vector<std::string> choices;
  for (const auto& [step, thread] : replay.schedule) {
    const char letter =
        thread == Deviation::kFailAllocation ? kFailedAllocation : static_cast<char>('a' + thread);
    choices.push_back(std::to_string(step) + letter);
  }
  return join({std::string(kVersion), replay.map, hex(replay.scenario_hash),
               choices.empty() ? "0" : join(choices, "."), hex(replay.steps_hash)},
              "-");
}

Replay parse_replay(std::string_view text) {
  text = trim(text);
  const std::vector<std::string_view> parts = split(text, '-');
  if (parts.size() > 1 && parts[0].starts_with('v') && number_in(parts[0].substr(1), 10) > 1) {
    throw BadInput("the replay string has format " + in_quotes(parts[0]) +
                   ", which needs a newer chmlab");
  }
  if (parts.size() != 5) refuse(text);
  Replay replay{std::string(parts[1]), number_in(parts[2], 16), {}, number_in(parts[4], 16)};
  if (std::find(kAllMaps.begin(), kAllMaps.end(), replay.map) == kAllMaps.end()) refuse(text);

  for (const std::string_view choice : split(parts[3], '.')) {
    if (choice.size() < 2) continue;
    const int thread = choice.back() - 'a';
    const bool fails = choice.back() == kFailedAllocation;
    if (!fails && (thread < 0 || thread >= static_cast<int>(kMaxScenarioThreads))) refuse(text);
    replay.schedule.push_back({number_in(choice, 10), fails ? Deviation::kFailAllocation : thread});
  }
  // A replay has one spelling, so whatever was read loosely above shows here.
  if (to_string(replay) != text) refuse(text);
  return replay;
}

}  // namespace chmlab::explorer
