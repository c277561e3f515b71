#include "scenario/format/scenario.hpp"

#include <gtest/gtest.h>

#include "base/bad_input.hpp"

namespace chmlab::explorer {
namespace {

const std::string kThreads = "\n[threads]\nA = ['get 1']\n";

std::string with_call(const std::string& call) { return "[threads]\nA = ['''" + call + "''']"; }

std::string spelt(const std::string& call) {
  const Scenario scenario = parse_scenario(with_call(call), "s.toml");
  return scenario.spell(scenario.threads[0].calls.back());
}

std::string refusal_of(const std::string& text) {
  try {
    parse_scenario(text, "s.toml");
  } catch (const BadInput& error) {
    return error.what();
  }
  return "accepted";
}

std::string times(int count, const std::string& text) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

TEST(Scenario, ThreadsKeepTheOrderOfTheFileAndRangesLeaveOutTheirEnd) {
  const Scenario scenario = parse_scenario(
      "capacity = 8\nload_factor = 1\nsetup = ['put 0..11 7']\n"
      "[threads]\nzed = ['get 3']\nabe = ['remove 10', 'size']",
      "s.toml");
  EXPECT_EQ(scenario.capacity, 8);
  EXPECT_EQ(scenario.load_factor, 1.0F);
  EXPECT_EQ(scenario.maps, kThreadSafeMaps);
  ASSERT_EQ(scenario.setup.size(), 11U);
  EXPECT_EQ(scenario.spell(scenario.setup.back()), "put(10, 7)");
  EXPECT_EQ(scenario.thread_name(0) + scenario.thread_name(1), "zedabe");
}

TEST(Scenario, KeysHaveJavasHashesAndTheirNaturalOrder) {
  const Scenario scenario = parse_scenario(
      "[threads]\nA = ['get BB', 'get 10', 'get Aa', 'get 9', 'get -1', 'get 4294967298', "
      "'get \"9\"', 'get 009']",
      "s.toml");
  std::string keys;
  for (const KeyInfo& key : scenario.keys) keys += key.text + ":" + std::to_string(key.hash) + " ";
  EXPECT_EQ(keys, "-1:4294967295 9:9 10:10 4294967298:3 \"9\":57 Aa:2112 BB:2112 ");
}

TEST(Scenario, CallsMayBeSpeltAsInJava) {
  EXPECT_EQ(spelt("putIfAbsent 1 2"), "put_if_absent(1, 2)");
  EXPECT_EQ(spelt("computeIfPresent(\"k\", null);"), "compute_if_present(k, none)");
  EXPECT_EQ(spelt("isEmpty()"), "empty()");
  EXPECT_EQ(spelt("  replace\t1\u00a02 3 "), "replace(1, 2, 3)");
  EXPECT_EQ(spelt("if not containsKey 1 then put 1 2"), "put(1, 2)");
}

TEST(Scenario, ARefusalNamesTheFileTheLineAndTheCure) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"\ncapcity = 1" + kThreads, "s.toml:2: unknown field 'capcity'; did you mean 'capacity'?"},
      {"[threads]\nA = [\n'get 1',\n'ptu 1 2']", "s.toml:4: in 'ptu 1 2': unknown call 'ptu'; did"},
      {with_call("ptu 1 2"), "did you mean 'put'?"},
      {with_call("putIfAbsnet 1 2"), "did you mean 'put_if_absent'?"},
      {with_call("contains 1"), "'contains_key' or 'contains_value'"},
      {with_call("remove"), "write 'remove KEY' or 'remove KEY EXPECTED'"},
      {with_call("put 1 ten"), "a value must be an integer, not 'ten'"},
      {with_call("put 1 9223372036854775808"), "does not fit in 64 bits"},
      {with_call("put 0..3 1"), "only in 'setup' and 'after'"},
      {with_call("if get 1 then put 1 1"), "write 'if contains_key KEY then CALL'"},
      {with_call(" "), "a call is empty"},
      {"maps = ['binlock']" + kThreads,
       "s.toml:1: unknown map 'binlock'; did you mean 'binlocked'"},
      {"reaches = ['treeifed']" + kThreads, "did you mean 'treeified'?"},
      {"[limits]\nstrid = 1" + kThreads, "s.toml:2: unknown limit 'strid'; did you mean 'stride'?"},
      {"[search]\nlook_for = 'loop'" + kThreads, "s.toml:2: unknown fault 'loop'"},
      {"stride = 1" + kThreads, "'stride' belongs under [limits]"},
      {kThreads + "setup = ['put 1 1']", "s.toml:4: 'setup' must come before the line [threads]"},
      {kThreads + "setpu = ['put 0..2 1']", "s.toml:4:"},
      {"[thread]\nA = ['get 1']", "did you mean 'threads'?"},
      {"version = 2\nnovelty = 1" + kThreads, "needs a newer chmlab"},
      {"capacity = '16'" + kThreads, "'capacity' must be an integer"},
      {"load_factor = nan" + kThreads, "'load_factor' must be a number"},
      {"setup = ['put 3..3 1']" + kThreads, "is empty"},
      {"[threads]\nA = 'get 1'", "s.toml:2: 'A' must be a list of calls"},
      {"[threads]\nA = []", "has no calls"},
      {"title = 'x'\n\ntitle = oops", "s.toml:3: not valid TOML"},
      {"", "there are no threads"}};
  for (const auto& [text, words] : cases) {
    EXPECT_NE(refusal_of(text).find(words), std::string::npos) << refusal_of(text);
  }
}

TEST(Scenario, EachLimitIsAllowedAndOneMoreIsRefused) {
  const auto threads = [](int count) {
    std::string text = "[threads]\n";
    for (int i = 0; i < count; ++i) text += "T" + std::to_string(i) + " = ['size']\n";
    return text;
  };
  for (const int over : {0, 1}) {
    const auto number = [over](int limit) { return std::to_string(limit + over); };
    for (const std::string& text :
         {threads(8 + over), "[threads]\nA = [" + times(32 + over, "'size',") + "]",
          "setup = ['put 0.." + number(1024) + " 1']" + kThreads,
          "setup = ['size', 'put 0.." + number(1023) + " 1']" + kThreads,
          "capacity = " + number(4096) + kThreads, with_call("reserve " + number(4096)),
          with_call("get " + times(64 + over, "k")),
          kThreads + times(65536 + over - static_cast<int>(kThreads.size()), "#")}) {
      EXPECT_EQ(refusal_of(text) == "accepted", over == 0) << text.substr(0, 60);
    }
  }
  EXPECT_NE(refusal_of("setup = ['get -9223372036854775808..9223372036854775807']" + kThreads),
            "accepted");
  EXPECT_NE(refusal_of(times(30000, "a.") + "a = 1"), "accepted");
}

TEST(Scenario, TheFingerprintFollowsWhatRunsAndNotWhatItIsCalled) {
  const auto fingerprint = [](const std::string& text) {
    return parse_scenario(text, "s.toml").fingerprint();
  };
  const std::uint64_t plain = fingerprint(kThreads);
  EXPECT_EQ(fingerprint("title = 'x'\n[threads]\nB = ['get(1)']"), plain);
  for (const char* change : {"cpus = 2", "capacity = 16", "[limits]\nstride = 2",
                             "values = 'boxed'", "setup = ['size']", "after = ['size']"}) {
    EXPECT_NE(fingerprint(change + kThreads), plain) << change;
  }
  EXPECT_NE(fingerprint(with_call("get 2")), plain);
}

}  // namespace
}  // namespace chmlab::explorer
