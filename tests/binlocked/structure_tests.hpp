// The bin-locked map's sizes, lists and trees. Below 65536 a key's spread hash is the key itself.
#pragma once

#include "support/fixtures.hpp"

namespace chmtest {

using BinLocked = OneDesign<Design::binlocked>;

inline constexpr Sizing kThirtyTwoBins{16};
inline constexpr Sizing kSixtyFourBins{32};

inline std::size_t first_length(AnyMap& map) {
  const Tally tally;
  map.put(0, 0);
  return tally.of(Event::table_created).at(0).first;
}

// Doubles a table of 64 bins with keys that stay out of bins 5 and 69.
inline void grow_to_128(AnyMap& map) {
  for (Id key = 6; map.size() < 48; ++key) put_all(map, {key});
  ASSERT_EQ(lengths(map), Lengths{128});
}

TEST_F(BinLocked, HasNoTableUntilTheFirstInsert) {
  for (const Op op : {Op::get, Op::replace, Op::remove, Op::remove_expected, Op::erase}) {
    perform({op, 1}, map());
  }
  map().clear();
  EXPECT_TRUE(holds({}));
  EXPECT_EQ(lengths(map()), Lengths{0});
  EXPECT_EQ(lengths(remake({1000})), Lengths{0});
  EXPECT_EQ(growth(remake(), {1}), (Growth{{1, 16}}));
}

TEST_F(BinLocked, ACapacityOfNAsksForHalfAsManyBinsAgainPlusOne) {
  const std::map<Id, std::size_t> first{{0, 1}, {1, 2}, {2, 4}, {11, 32}, {16, 32}, {22, 64}};
  for (const auto& [n, length] : first) EXPECT_EQ(first_length(remake({n})), length) << n;
}

TEST_F(BinLocked, TableSizeForGivesAnEqualPowerOfTwoIfItCan) {
  EXPECT_EQ(first_length(remake({10})), 16U);  // 10 + 5 + 1
  EXPECT_EQ(first_length(remake({21})), 32U);  // 21 + 10 + 1
}

TEST_F(BinLocked, TheLoadFactorSetsOnlyTheFirstSize) {
  EXPECT_EQ(first_length(remake({16, 0.75F, 1})), 32U);
  EXPECT_EQ(first_length(remake({11, 0.75F})), 16U);
  EXPECT_EQ(first_length(remake({12, 0.75F})), 32U);
  EXPECT_EQ(growth(remake({16, 4.0F}), range(0, 12)), (Growth{{1, 8}, {6, 16}, {12, 32}}));
}

TEST_F(BinLocked, TheConcurrencyLevelIsAFloorOnTheFirstSize) {
  EXPECT_EQ(first_length(remake({1, 0.75F, 64})), 128U);
  EXPECT_EQ(first_length(remake({100, 0.75F, 64})), 256U);
}

TEST_F(BinLocked, DoublesOnReachingThreeQuartersFromTheTwelfthKey) {
  EXPECT_EQ(growth(map(), range(0, 100)),
            (Growth{{1, 16}, {12, 32}, {24, 64}, {48, 128}, {96, 256}}));
}

TEST_F(BinLocked, BuiltOrReservedForNItTakesNKeysWithNoResize) {
  for (Id n = 1; n <= 200; ++n) {
    const Tally tally;
    put_all(remake({n}), range(0, n));
    EXPECT_EQ(tally[Event::resize_started], 0U) << "built for " << n;
  }
  for (Id n = 1; n <= 200; ++n) {
    put_all(remake(), range(0, n % 2));
    map().reserve(n);
    const Tally tally;
    fill(0, n);
    EXPECT_EQ(tally[Event::resize_started], 0U) << "reserved for " << n;
  }
}

TEST_F(BinLocked, TheHighHalfOfTheHashIsSpreadIntoTheLow) {
  put_all(map(), {0x10000, 0x30001, 0x80000003});
  EXPECT_EQ(bins(map()), (Bins{{1, {0x10000}}, {2, {0x30001}}, {3, {0x80000003}}}));
}

TEST_F(BinLocked, NoKeysHashPassesForASpecialNodes) {
  // With their sign bit kept, these would spread to -1, -2 and -3.
  const Keys keys = joined({0xffff0000, 0xffff0001, 0xffff0002}, range(0, 30));
  EXPECT_TRUE(holds(put_all(map(), keys)));
}

TEST_F(BinLocked, NewNodesGoAtTheTailAndOverwritesStayInPlace) {
  put_all(map(), {1, 17, 33, 49, 17});
  map().remove(33);
  EXPECT_EQ(bins(map()), (Bins{{1, {1, 17, 49}}}));
}

TEST_F(BinLocked, AListNodeHasRoomForOneLinkAndATreeNodeForFive) {
  const auto integers = make_map({Design::binlocked, Types::inlined}, kSixtyFourBins);
  const auto words_for = [&](Id key) {
    const std::ptrdiff_t before = Heap::bytes();
    integers->put(key, 0);
    return (Heap::bytes() - before) / 8;
  };
  put_all(*integers, colliding(5, 0, 9));
  // The hash with the lock, the key, the value and `next`.
  EXPECT_EQ(words_for(6), 4);
  // Also left, right, parent, the colour and `prev`.
  EXPECT_EQ(words_for(with_hash(5, 9)), 9);
}

TEST_F(BinLocked, ASplitReusesTheLastRunAndClonesTheRestToTheFront) {
  put_all(map(), {1, 17, 33, 49, 65, 97});
  const Tally tally;
  fill(2, 8);
  EXPECT_EQ(tally[Event::node_cloned], 4U);
  EXPECT_EQ(bins(map()).at(1), (Keys{33, 1, 65, 97}));
  EXPECT_EQ(bins(map()).at(17), (Keys{49, 17}));
}

TEST_F(BinLocked, NinthCollidingKeyGrowsASmallTableEightfold) {
  EXPECT_EQ(growth(remake(kThirtyTwoBins), colliding(5, 0, 9)), (Growth{{1, 32}, {9, 256}}));
  EXPECT_EQ(growth(remake(), colliding(5, 0, 9)), (Growth{{1, 16}, {9, 128}}));
  EXPECT_FALSE(is_tree(map(), 5));
  put_all(map(), colliding(5, 9, 10));
  EXPECT_TRUE(is_tree(map(), 5));
}

TEST_F(BinLocked, NinthCollidingKeyMakesATreeFrom64Bins) {
  put_all(remake(kSixtyFourBins), colliding(5, 0, 8));
  EXPECT_FALSE(is_tree(map(), 5));
  put_all(map(), colliding(5, 8, 9));
  EXPECT_TRUE(is_tree(map(), 5));
  EXPECT_EQ(lengths(map()), Lengths{64});
}

TEST_F(BinLocked, OverwritingTheEighthKeyAlsoMakesATree) {
  put_all(remake(kSixtyFourBins), colliding(5, 0, 8));
  put_all(map(), colliding(5, 0, 7));
  EXPECT_FALSE(is_tree(map(), 5));
  put_all(map(), colliding(5, 7, 8));
  EXPECT_TRUE(is_tree(map(), 5));
}

TEST_F(BinLocked, ATreeKeepsItsListOrderAndTakesNewNodesAtTheFront) {
  put_all(remake(kSixtyFourBins), colliding(5, 0, 11));
  map().remove(with_hash(5, 3));
  Keys expected;
  for (const Id n : {10, 9, 0, 1, 2, 4, 5, 6, 7, 8}) expected.push_back(with_hash(5, n));
  EXPECT_EQ(bins(map()).at(5), expected);
}

// Nine ascending keys make the tree 3(1(0, 2), 5(4, 7(6, 8))).

TEST_F(BinLocked, ATreeOfTheWrongShapeBecomesAListWithSevenNodesLeft) {
  put_all(remake(kSixtyFourBins), colliding(5, 0, 9));
  map().remove(with_hash(5, 0));  // the root's left-left grandchild
  EXPECT_TRUE(is_tree(map(), 5));
  map().remove(with_hash(5, 8));
  EXPECT_FALSE(is_tree(map(), 5));
  EXPECT_EQ(bins(map()).at(5), colliding(5, 1, 8));
}

TEST_F(BinLocked, ATreeOfTheRightShapeStaysATreeWithFourNodesLeft) {
  put_all(remake(kSixtyFourBins), colliding(5, 0, 9));
  for (Id n = 8; n >= 4; --n) map().remove(with_hash(5, n));
  EXPECT_TRUE(is_tree(map(), 5));  // now 1(0, 3(2, -))
  map().remove(with_hash(5, 3));
  EXPECT_FALSE(is_tree(map(), 5));
}

TEST_F(BinLocked, InASplitAHalfOfSixBecomesAListAndAHalfOfSevenATree) {
  put_all(remake(kSixtyFourBins), joined(colliding(5, 0, 6), colliding(69, 0, 7)));
  const Keys before = bins(map()).at(5);
  grow_to_128(map());
  EXPECT_FALSE(is_tree(map(), 5));
  EXPECT_TRUE(is_tree(map(), 69));
  Keys high = before;
  std::erase_if(high, [](Id key) { return chm::JavaHash()(key) == 5; });
  EXPECT_EQ(bins(map()).at(5), colliding(5, 0, 6));
  EXPECT_EQ(bins(map()).at(69), high);
}

TEST_F(BinLocked, ATreeOfSixBecomesAListInASplitEvenIfItStaysWhole) {
  put_all(remake(kSixtyFourBins), colliding(5, 0, 9));
  for (Id n = 8; n >= 6; --n) map().remove(with_hash(5, n));
  EXPECT_TRUE(is_tree(map(), 5));
  grow_to_128(map());
  EXPECT_FALSE(is_tree(map(), 5));
}

TEST_F(BinLocked, ALargerTreeThatStaysWholeKeepsItsShape) {
  for (const std::uint32_t hash : {5U, 69U}) {
    put_all(remake(kSixtyFourBins), colliding(hash, 0, 9));
    map().remove(with_hash(hash, 0));
    grow_to_128(map());
    EXPECT_TRUE(is_tree(map(), hash));
    // Rebuilt, it would have a left-left grandchild again, and outlast this removal.
    map().remove(with_hash(hash, 8));
    EXPECT_FALSE(is_tree(map(), hash));
  }
}

TEST_F(BinLocked, AHundredThousandKeysWithOneHashCostLogarithmicLookups) {
  constexpr Id kKeys = 100'000;
  for (Id n = 0; n < kKeys; ++n) map().insert(with_hash(5, n), n);
  std::size_t comparisons = 0;
  std::size_t most = 0;
  const Probe count([&](const Step& step) { comparisons += step.is(Site::comparison) ? 1 : 0; });
  for (Id n = kKeys; n >= 0; n -= 16) {
    comparisons = 0;
    ASSERT_EQ(map().contains_key(with_hash(5, n)), n < kKeys);
    most = std::max(most, comparisons);
  }
  // A red-black tree is at most 2 log2(n + 1) = 33 deep. A level costs two `<`, and the end one ==.
  EXPECT_LE(most, 2 * 33 + 1U);
  EXPECT_GE(most, 17U);
  RecordProperty("most_comparisons", static_cast<int>(most));
}

TEST_F(BinLocked, TagsSpareAMissTheListAndComeBackWhenAKeyLeaves) {
  if (!chm::detail::TagsBins<Probed>) GTEST_SKIP() << "pointers have no spare bits";
  const auto probes_for = [&](Id key) {
    const Tally tally;
    map().get(key);
    return tally[Event::node_probed];
  };
  // All in bin 1, with different top bits.
  const auto key = [](Id tag) { return Id{1} | tag << 27; };
  put_all(map(), {key(0), key(1), key(2)});
  EXPECT_EQ(probes_for(key(2)), 3U);
  EXPECT_EQ(probes_for(key(3)), 0U);
  map().remove(key(1));
  EXPECT_EQ(probes_for(key(1)), 0U);
  map().remove(key(0));
  EXPECT_EQ(probes_for(key(0)) + probes_for(key(1)), 0U);
  EXPECT_TRUE(holds(entries_for({key(2)})));
}

}  // namespace chmtest
