#include "scenario/checks/history.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace chmlab::explorer {
namespace {

// A call, when it began and ended, and what came of it.
struct Line {
  std::string call;
  std::uint32_t began;
  std::uint32_t ended;
  Held returned{};
  std::vector<Entry> seen{};
  int function_runs = 0;
  Held function_saw{};
};

// Keys are 0, 1 and 2, so that each is its own index.
Verdict verdict_on(const std::vector<Line>& lines, Promise promise = Promise::concurrent) {
  std::string text = "setup = ['get 0..3']\n[threads]\nA = [";
  for (const Line& line : lines) text += "'" + line.call + "',";
  const Scenario scenario = parse_scenario(text + "]", "test");
  History history;
  for (const Line& line : lines) {
    history.push_back({0,
                       scenario.threads[0].calls[history.size()],
                       {line.returned, false, line.function_runs, line.function_saw, line.seen},
                       line.began,
                       line.ended});
  }
  return judge(scenario, history, promise);
}

bool allowed(const std::vector<Line>& lines) { return !verdict_on(lines).wrong; }

const Line kPutZero{"put 0 5", 1, 2};

TEST(History, CallsThatOverlapMayGoInEitherOrder) {
  EXPECT_TRUE(allowed({{"put 0 5", 1, 4}, {"get 0", 2, 3}}));
  EXPECT_TRUE(allowed({{"put 0 5", 1, 4}, {"get 0", 2, 3, 5}}));
  EXPECT_FALSE(allowed({{"put 0 5", 1, 4}, {"get 0", 2, 3, 6}}));
}

TEST(History, ACallThatHasEndedComesFirst) {
  EXPECT_FALSE(allowed({kPutZero, {"get 0", 3, 4}}));
  EXPECT_FALSE(allowed({{"get 0", 1, 2, 5}, {"put 0 5", 3, 4}}));
}

TEST(History, AValueOnceSeenCannotBeUnseen) {
  EXPECT_TRUE(allowed({{"put 0 5", 1, 6}, {"get 0", 2, 3}, {"get 0", 4, 5, 5}}));
  EXPECT_FALSE(allowed({{"put 0 5", 1, 6}, {"get 0", 2, 3, 5}, {"get 0", 4, 5}}));
}

TEST(History, OnlyOneOfTwoInsertsWins) {
  EXPECT_TRUE(allowed({{"insert 0 5", 1, 4, 1}, {"insert 0 6", 2, 3, 0}}));
  EXPECT_FALSE(allowed({{"insert 0 5", 1, 4, 1}, {"insert 0 6", 2, 3, 1}}));
}

TEST(History, AFunctionRunsOnceAndOnlyWhenItsResultCounts) {
  EXPECT_TRUE(allowed({kPutZero, {"merge 0 1", 3, 4, 6, {}, 1, 5}}));
  EXPECT_FALSE(allowed({kPutZero, {"merge 0 1", 3, 4, 6, {}, 2, 5}}));
  EXPECT_TRUE(allowed({{"put 0 5", 1, 4}, {"compute_if_absent 0 6", 2, 3, 5, {}, 0}}));
  EXPECT_FALSE(allowed({{"put 0 5", 1, 4}, {"compute_if_absent 0 6", 2, 3, 5, {}, 1}}));
}

TEST(History, ForEachSeesAKeyThatStaysExactlyOnce) {
  EXPECT_TRUE(allowed({kPutZero, {"for_each", 3, 4, {}, {{0, 5}}}}));
  EXPECT_FALSE(allowed({kPutZero, {"for_each", 3, 4}}));
  EXPECT_FALSE(allowed({kPutZero, {"for_each", 3, 4, {}, {{0, 5}, {0, 5}}}}));
  EXPECT_FALSE(allowed({kPutZero, {"for_each", 3, 4, {}, {{0, 5}, {1, 5}}}}));
}

TEST(History, ForEachMayMissOrRepeatAKeyThatComesAndGoes) {
  for (const std::vector<Entry>& seen : {std::vector<Entry>{}, {{0, 5}, {0, 6}}}) {
    EXPECT_TRUE(allowed(
        {kPutZero, {"for_each", 3, 8, {}, seen}, {"remove 0", 4, 5, 5}, {"put 0 6", 6, 7}}));
  }
}

TEST(History, ClearTakesWhatWasNotWrittenMeanwhile) {
  EXPECT_FALSE(allowed({kPutZero, {"clear", 3, 4}, {"get 0", 5, 6, 5}}));
  for (const Held left : {Held(), Held(6)}) {
    EXPECT_TRUE(allowed({kPutZero, {"clear", 3, 6}, {"put 0 6", 4, 5, 5}, {"get 0", 7, 8, left}}));
  }
  EXPECT_FALSE(allowed({{"clear", 1, 2}, {"put 0 5", 3, 4}, {"get 0", 5, 6}}));
  EXPECT_FALSE(allowed({kPutZero, {"clear", 3, 4}, {"size", 5, 6, 1}}));
}

TEST(History, SizeCountsWhatHasEndedAndMayCountWhatOverlaps) {
  for (const std::int64_t size : {0, 1, 2, 3}) {
    EXPECT_EQ(allowed({kPutZero, {"put 1 5", 3, 6}, {"size", 4, 5, size}}), size == 1 || size == 2);
    EXPECT_EQ(allowed({kPutZero, {"put 0 6", 3, 6, 5}, {"size", 4, 5, size}}), size == 1);
  }
  EXPECT_FALSE(allowed({kPutZero, {"empty", 3, 4, 1}}));
  EXPECT_FALSE(allowed({{"empty", 1, 2, 0}}));
}

TEST(History, ASizeThatWasNeverTrueIsAFaultOnlyWhereSizeIsExact) {
  const std::vector<Line> late{{"put 0 5", 1, 6}, {"get 0", 2, 3, 5}, {"size", 4, 5, 0}};
  EXPECT_TRUE(allowed(late));
  EXPECT_TRUE(verdict_on(late).size_inexact);
  EXPECT_TRUE(verdict_on(late, Promise::serial).wrong);
  EXPECT_FALSE(verdict_on({{"put 0 5", 1, 4}, {"size", 2, 3, 0}}).size_inexact);
}

TEST(History, ASizeOfOneMomentCannotCountAKeyThatLeftAndOneThatCameLater) {
  for (const std::int64_t size : {0, 1, 2}) {
    const std::vector<Line> lines{
        kPutZero, {"size", 3, 8, size}, {"remove 0", 4, 5, 5}, {"put 1 5", 6, 7}};
    EXPECT_TRUE(allowed(lines));
    EXPECT_EQ(verdict_on(lines, Promise::momentary).wrong.has_value(), size == 2);
  }
}

TEST(History, ContainsValueGoesBySomeMomentForEachKey) {
  EXPECT_TRUE(allowed({kPutZero, {"contains_value 5", 3, 4, 1}}));
  EXPECT_FALSE(allowed({kPutZero, {"contains_value 5", 3, 4, 0}}));
  EXPECT_FALSE(allowed({kPutZero, {"contains_value 6", 3, 4, 1}}));
}

TEST(History, RemoveIfTakesOnlyTheValueThatItTested) {
  const auto beside_a_put = [](std::int64_t count, Held put_found, Held left) {
    return allowed({kPutZero,
                    {"remove_if 5", 3, 6, count, {{0, 5}}},
                    {"put 0 6", 4, 5, put_found},
                    {"get 0", 7, 8, left}});
  };
  EXPECT_TRUE(beside_a_put(0, 5, 6));
  EXPECT_TRUE(beside_a_put(1, {}, 6));
  EXPECT_FALSE(beside_a_put(1, 5, {}));
  EXPECT_FALSE(beside_a_put(1, 5, 6));
  EXPECT_FALSE(allowed({kPutZero, {"remove_if 5", 3, 4, 0, {{0, 5}}}, {"get 0", 5, 6, 5}}));
}

}  // namespace
}  // namespace chmlab::explorer
