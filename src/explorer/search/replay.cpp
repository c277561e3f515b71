#include "explorer/search/replay.hpp"

#include <charconv>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "explorer/digest.hpp"
#include "explorer/memory/clock.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::string_view kVersion = "v1";
constexpr std::size_t kHashDigits = 6;
constexpr std::string_view kWeak = ".weak";
constexpr char kFailedAllocation = 'x';
constexpr char kOutcome = 's';

// What is not a number reads as 0, which the caller's round trip then refuses.
std::uint32_t number_in(std::string_view digits, int base) {
  std::uint32_t number = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), number, base);
  return number;
}

std::string spell(Deviation choice) {
  const std::string step = std::to_string(choice.step);
  if (choice.outcome() > 0) return step + kOutcome + std::to_string(choice.outcome());
  return step + (choice.thread >= 0 ? static_cast<char>('a' + choice.thread) : kFailedAllocation);
}

Deviation choice_in(std::string_view text, std::size_t letter) {
  const std::uint32_t step = number_in(text, 10);
  if (text[letter] == kFailedAllocation) return {step, Deviation::kFailAllocation};
  if (text[letter] == kOutcome) {
    return Deviation::of_outcome(step, number_in(text.substr(letter + 1), 10) & INT16_MAX);
  }
  return {step, static_cast<int>((text[letter] - 'a') % kMaxCheckedThreads)};
}

}  // namespace

std::uint32_t short_hash(std::uint64_t hash) { return Digest().add(hash).value() & 0xffffffU; }

Replay make_replay(std::string_view name, Memory memory, std::uint64_t input, const Run& run) {
  return {std::string(name), short_hash(input), run.schedule,
          static_cast<std::uint32_t>(run.digest >> 40U), memory};
}

std::string to_string(const Replay& replay) {
  std::vector<std::string> choices;
  for (const Deviation choice : replay.schedule) choices.push_back(spell(choice));
  return join(
      {std::string(kVersion), replay.map + std::string(replay.memory == Memory::weak ? kWeak : ""),
       in_hex(replay.scenario_hash, kHashDigits), choices.empty() ? "0" : join(choices, "."),
       in_hex(replay.steps_hash, kHashDigits)},
      "-");
}

std::optional<Replay> read_replay(std::string_view text) {
  text = trim(text);
  const std::vector<std::string_view> parts = split(text, '-');
  if (parts.size() > 1 && parts[0].starts_with('v') && number_in(parts[0].substr(1), 10) > 1) {
    throw BadInput("the replay string has format '" + shortened(parts[0], kHashDigits * 2) +
                   "', which needs a newer chmlab");
  }
  if (parts.size() != 5) return std::nullopt;
  Replay replay{std::string(parts[1]), number_in(parts[2], 16), {}, number_in(parts[4], 16)};
  if (replay.map.ends_with(kWeak)) {
    replay.map.resize(replay.map.size() - kWeak.size());
    replay.memory = Memory::weak;
  }
  for (const std::string_view choice : split(parts[3], '.')) {
    const std::size_t letter = choice.find_first_not_of("0123456789");
    if (letter != std::string_view::npos) replay.schedule.push_back(choice_in(choice, letter));
  }
  // A replay has one spelling, so whatever was read loosely above shows here.
  if (to_string(replay) != text) return std::nullopt;
  return replay;
}

}  // namespace chmlab::explorer
