// chm::JavaHash against values from a JVM, and chm::Hash against what chance would give.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <random>
#include <set>
#include <string>
#include <string_view>

#include "support/fixtures.hpp"

namespace chmtest {

TEST(JavaHash, GivesIntegerHashCodeZeroExtended) {
  EXPECT_EQ(chm::JavaHash()(std::int32_t{42}), 42U);
  EXPECT_EQ(chm::JavaHash()(std::int32_t{-1}), 0xffffffffU);
  EXPECT_EQ(chm::JavaHash()(INT32_MIN), 0x80000000U);
}

TEST(JavaHash, GivesLongHashCode) {
  const std::map<Id, std::uint64_t> java{{1, 1},
                                         {-1, 0},
                                         {-2, 1},
                                         {Id{1} << 32, 1},
                                         {0x123456789abcdef0, 0x88888888},
                                         {INT64_MIN, 0x80000000}};
  for (const auto& [number, hash] : java) EXPECT_EQ(chm::JavaHash()(number), hash) << number;
}

TEST(JavaHash, GivesStringHashCodeOfTheUtf16Form) {
  using namespace std::string_view_literals;
  const std::map<std::string_view, std::uint64_t> java{{"", 0},
                                                       {"abc", 0x17862},
                                                       {"AaAa", 0x1f0080},
                                                       {"BBBB", 0x1f0080},
                                                       {"hello world", 0x6aefe2c4},
                                                       {"polygenelubricants", 0x80000000},
                                                       {"a\0b"sv, 0x16c83},
                                                       {"\u00e9", 0xe9},
                                                       {"\u5206\u6bb5\u9501", 0x1418872},
                                                       {"\U0001f600", 0x1b0d63}};
  for (const auto& [text, hash] : java) {
    EXPECT_EQ(chm::JavaHash()(text), hash) << text;
    EXPECT_EQ(chm::JavaHash()(std::string(text)), hash) << text;
  }
}

TEST(JavaHash, ReadsMalformedUtf8AsReplacementCharacters) {
  const std::map<std::string, std::string> same{
      {"\xff", "\ufffd"},           {"\xe5\x88", "\ufffd"},     {"\xe5\x88z", "\ufffdz"},
      {"\xc0\x80", "\ufffd\ufffd"}, {"\xed\xa0\x80", "\ufffd"}, {"\xf4\x90", "\ufffd\ufffd"}};
  for (const auto& [bad, read] : same) EXPECT_EQ(chm::JavaHash()(bad), chm::JavaHash()(read));
}

// Flips each input bit of many random inputs, and finds the output bit whose share of changes is
// furthest from a half.
inline double worst_avalanche(int input_bits,
                              const std::function<std::uint64_t(std::uint64_t, int)>& change) {
  constexpr int kSamples = 400;
  double worst = 0;
  for (int bit = 0; bit < input_bits; ++bit) {
    std::mt19937_64 random(bit);
    int flips[64] = {};
    for (int sample = 0; sample < kSamples; ++sample) {
      for (std::uint64_t changed = change(random(), bit); changed != 0; changed &= changed - 1) {
        ++flips[std::countr_zero(changed)];
      }
    }
    for (const int count : flips) worst = std::max(worst, std::abs(1.0 * count / kSamples - 0.5));
  }
  return worst;
}

// Chance alone gives a standard deviation of 0.025.
inline constexpr double kAvalancheTolerance = 0.15;

// One multiplication cannot reach a half everywhere: its worst pair of bits is about 0.2 from it.
TEST(Hash, EveryBitOfAnIntegerReachesEveryBitThatAMapUses) {
  const auto change = [](std::uint64_t key, int bit) {
    const chm::Hash<std::uint64_t> hash;
    const std::uint64_t folded = chm::detail::fold(hash(key) ^ hash(key ^ std::uint64_t{1} << bit));
    return folded << 32 | folded;
  };
  EXPECT_LT(worst_avalanche(64, change), 0.25);
}

TEST(Hash, KeysInArithmeticProgressionFillBinsAsChanceWould) {
  constexpr std::size_t kBins = 1024;
  constexpr std::uint64_t kKeys = 768;
  for (int shift = 0; shift < 50; ++shift) {
    for (const std::uint64_t odd : {1ULL, 3ULL, 125ULL, 0xffffffffULL, 0x100000001ULL}) {
      std::array<std::uint64_t, kBins> bins{};
      std::uint64_t probes = 0;
      for (std::uint64_t i = 0; i < kKeys; ++i) {
        probes += ++bins[chm::detail::fold(chm::Hash<std::uint64_t>()(i * odd << shift)) % kBins];
      }
      EXPECT_LT(probes, kKeys * 3 / 2) << odd << " << " << shift;  // chance gives 1.375 a key
    }
  }
}

TEST(Hash, EveryBitOfAStringReachesEveryBitOfTheHash) {
  const chm::Hash<std::string> hash;
  for (const int length : {3, 4, 7, 8, 16, 17, 33}) {
    const auto change = [&](std::uint64_t seed, int bit) {
      std::string text(length, ' ');
      for (char& byte : text) byte = static_cast<char>((seed *= 0x2545f4914f6cdd1d) >> 56);
      const std::uint64_t before = hash(text);
      text[bit / 8] = static_cast<char>(text[bit / 8] ^ 1 << bit % 8);
      return before ^ hash(text);
    };
    EXPECT_LT(worst_avalanche(length * 8, change), kAvalancheTolerance) << length << " bytes";
  }
}

TEST(Hash, StringsThatDifferOnlyInLengthDiffer) {
  std::set<std::uint64_t> hashes;
  for (std::size_t length = 0; length < 100; ++length) {
    hashes.insert(chm::Hash<std::string>()(std::string(length, '\0')));
  }
  EXPECT_EQ(hashes.size(), 100U);
}

TEST(Hash, MixesTheStdHashOfAnyOtherKey) {
  enum class Handle : std::uint64_t {};
  std::set<std::uint64_t> low_bits;
  for (std::uint64_t i = 0; i < 256; ++i)
    low_bits.insert(chm::Hash<Handle>()(Handle{i << 40}) % 256);
  EXPECT_GT(low_bits.size(), 140U);  // chance fills 162 of the 256
  EXPECT_EQ(chm::Hash<double>()(0.0), chm::Hash<double>()(-0.0));
}

TEST_P(DefaultHash, KeysThatDifferOnlyInTheirHighBitsStillSpread) {
  constexpr Id kKeys = 1000;
  for (const Id step :
       {Id{1}, Id{1} << 16, Id{1} << 32, Id{1} << 48, Id{1} << 53, Id{0x100000001}}) {
    remake();
    for (Id i = 0; i < kKeys; ++i) map().put(i * step, 0);
    std::size_t probes = 0;
    for (const auto& table : map().layout().tables) {
      for (const auto& bin : table.bins) probes += bin.keys.size() * (bin.keys.size() + 1) / 2;
    }
    // Chance gives 1 + load / 2 probes for each key, and the load is at most 0.75.
    EXPECT_LT(probes, kKeys * 3U / 2) << "keys " << step << " apart";
  }
}

}  // namespace chmtest
