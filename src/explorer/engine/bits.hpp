// A word of up to eight bytes, as a number.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace chmlab::explorer {

static_assert(std::endian::native == std::endian::little, "a word's bits are its first bytes");

inline std::uint64_t load_bits(const void* address, std::uint8_t size) {
  std::uint64_t bits = 0;
  if (size == sizeof bits) {  // A copy of a known size is one instruction.
    std::memcpy(&bits, address, sizeof bits);
  } else {
    std::memcpy(&bits, address, size);
  }
  return bits;
}

}  // namespace chmlab::explorer
