// The arithmetic under chm::Hash.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include <chm/detail/platform/compiler.hpp>

namespace chm::detail {

// The JDK's maps work on 32-bit hashes.
constexpr std::uint32_t fold(std::uint64_t hash) {
  return static_cast<std::uint32_t>(hash ^ (hash >> 32));
}

// Both halves of a 128-bit product, xored. The low half carries low bits up and the high half
// carries high bits down, all in one instruction.
constexpr std::uint64_t fold_product(std::uint64_t a, std::uint64_t b) {
#ifdef __SIZEOF_INT128__
  const auto product = static_cast<__uint128_t>(a) * b;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
#else
  constexpr std::uint64_t kLow = 0xffffffff;
  const std::uint64_t middle = (a >> 32) * (b & kLow) + (((a & kLow) * (b & kLow)) >> 32);
  const std::uint64_t carry = ((a & kLow) * (b >> 32) + (middle & kLow)) >> 32;
  return (a * b) ^ ((a >> 32) * (b >> 32) + (middle >> 32) + carry);
#endif
}

// Odd numbers with no pattern: the fractions of the golden ratio, pi and e.
inline constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;
inline constexpr std::uint64_t kPi = 0x243f6a8885a308d3;
inline constexpr std::uint64_t kE = 0xb7e151628aed2a6b;

// Two rounds: after one, keys in arithmetic progression still fall into patterns.
constexpr std::uint64_t mix(std::uint64_t word) {
  return fold_product(fold_product(word ^ kPi, kGolden), kE);
}

// One round, for a key. A word times a constant would keep such patterns; the word times itself,
// rotated, does not. (By 32, keys with two equal halves would.) Use both halves of the result, as
// fold does.
constexpr std::uint64_t mix_key(std::uint64_t word) {
  return fold_product(word ^ kGolden, std::rotl(word, 33) ^ kE);
}

template <class Word>
CHM_HOT std::uint64_t read_word(const char* bytes) noexcept {
  Word word;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

// Sixteen bytes a round. The last round's reads may overlap, which spares a loop
// over the odd bytes.
CHM_HOT std::uint64_t mix_bytes(std::string_view text) noexcept {
  const char* bytes = text.data();
  std::size_t left = text.size();
  std::uint64_t state = (left + 1) * kGolden;
  for (; left > 16; bytes += 16, left -= 16) {
    state += fold_product(read_word<std::uint64_t>(bytes) ^ kPi,
                          read_word<std::uint64_t>(bytes + 8) ^ state);
  }
  std::uint64_t front = 0;
  std::uint64_t back = 0;
  if (left >= 4) {
    // Four reads cover any length from 4 to 16, with no branch on it to mispredict.
    const char* last = bytes + left - 4;
    const std::size_t inward = left / 8 * 4;
    front = read_word<std::uint32_t>(bytes) << 32 | read_word<std::uint32_t>(bytes + inward);
    back = read_word<std::uint32_t>(last) << 32 | read_word<std::uint32_t>(last - inward);
  } else if (left > 0) {
    front = read_word<std::uint8_t>(bytes) << 8 | read_word<std::uint8_t>(bytes + left / 2);
    back = read_word<std::uint8_t>(bytes + left - 1);
  }
  return fold_product(state + fold_product(front ^ kPi, back ^ state), kE);
}

}  // namespace chm::detail
