// A running 64-bit hash that is the same on every machine.
#pragma once

#include <cstdint>
#include <string_view>

#include "chm/detail/hashing/mixing.hpp"

namespace chmlab::explorer {

class Digest {
 public:
  template <class... Numbers>
  Digest& add(Numbers... numbers) {
    ((state_ = chm::detail::mix(state_ + kOdd + static_cast<std::uint64_t>(numbers))), ...);
    return *this;
  }

  Digest& add_text(std::string_view text) {
    for (const char byte : text) add(static_cast<unsigned char>(byte));
    return add(text.size());
  }

  [[nodiscard]] std::uint64_t value() const { return state_; }

 private:
  static constexpr std::uint64_t kOdd = 0x9e3779b97f4a7c15;  // so that zeros count too

  std::uint64_t state_ = 0;
};

}  // namespace chmlab::explorer
