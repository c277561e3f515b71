// Valid text, damaged at random with a fixed seed. It must be refused with BadInput, or be read as
// something that is written out and read back the same.
#include <gtest/gtest.h>

#include <random>

#include "base/bad_input.hpp"
#include "scenario/format/call_parser.hpp"
#include "scenario/replay.hpp"

namespace chmlab::explorer {
namespace {

constexpr int kRounds = 6000;

class Damage {
 public:
  std::string to_one_of(const std::vector<std::string>& samples) {
    static const std::vector<std::string> pieces{" ",
                                                 "-",
                                                 ".",
                                                 "..",
                                                 "(",
                                                 ",",
                                                 "\"",
                                                 "0",
                                                 "x",
                                                 "b",
                                                 "+",
                                                 "99999999999999999999",
                                                 "if",
                                                 "not",
                                                 "then",
                                                 "none",
                                                 "\xff",
                                                 "键",
                                                 "\n",
                                                 "v",
                                                 "1",
                                                 "4294967296",
                                                 std::string(1, '\0')};
    std::string text = samples[below(samples.size())];
    for (std::size_t edits = 1 + below(3); edits > 0; --edits) {
      const std::size_t at = below(text.size() + 1);
      text.replace(at, below(3), below(4) == 0 ? "" : pieces[below(pieces.size())]);
    }
    return text;
  }

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }

  std::mt19937 random_{20};
};

std::string last_call_of(const std::string& text) {
  CallParser parser;
  Scenario scenario;
  scenario.setup = parser.parse(text, /*allow_ranges=*/true);
  parser.finish(scenario);
  return scenario.spell(scenario.setup.back());
}

TEST(Fuzz, Calls) {
  EXPECT_EQ(last_call_of("get 'a..b'"), "get(\"a..b\")");
  Damage damage;
  int accepted = 0;
  for (int round = 0; round < kRounds; ++round) {
    const std::string text =
        damage.to_one_of({"put 1 10", "replace(Aa, -1, 2);", "put -3..12 7", "compute \"k\" none",
                          "if not contains_key 1 then put 1 10", "reserve 40", "size"});
    std::string spelling;
    try {
      spelling = last_call_of(text);
    } catch (const BadInput&) {
      continue;
    }
    ++accepted;
    EXPECT_EQ(last_call_of(spelling), spelling) << text;
  }
  EXPECT_GT(accepted, kRounds / 20);
  EXPECT_LT(accepted, kRounds / 2);
}

TEST(Fuzz, ReplayStrings) {
  const Scenario scenario = load_scenario("hashmap8-lost-update");
  const Binding& binding = builtin_binding("hashmap8", false);
  const Schedule schedule{{4, 1}, {9, 0}};
  Machine machine(scenario, binding);
  Follow follow(schedule);
  const std::string genuine = to_string(replay_of(scenario, "hashmap8", machine.run(follow)));

  Damage damage;
  int well_formed = 0;
  for (int round = 0; round < kRounds; ++round) {
    const std::string text = damage.to_one_of({genuine, "v1-segmented-00ff00-0c.12x-abcdef"});
    try {
      const Replay replay = parse_replay(text);
      ++well_formed;
      EXPECT_EQ(parse_replay(to_string(replay)), replay) << text;
      EXPECT_EQ(checked_schedule(replay, scenario, binding), schedule) << text;
    } catch (const BadInput&) {
      EXPECT_NE(text, genuine);
    }
  }
  EXPECT_GT(well_formed, 50);
}

}  // namespace
}  // namespace chmlab::explorer
