// Reading UTF-8 as the UTF-16 units of a Java string.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace chm::detail {

// Removes the first character from `text`, which is not empty. A malformed one reads as U+FFFD.
constexpr std::uint32_t take_code_point(std::string_view& text) noexcept {
  constexpr std::uint32_t kReplacement = 0xfffd;
  const std::uint32_t lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  if (lead < 0xc2 || lead > 0xf4) return kReplacement;

  const int followers = lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3;
  std::uint32_t code = lead & (0x3fU >> followers);
  // The second byte's range rules out overlong forms and anything past U+10FFFF.
  std::uint32_t lowest = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
  std::uint32_t highest = lead == 0xf4 ? 0x8f : 0xbf;
  for (int i = 0; i < followers; ++i) {
    const std::uint32_t byte = text.empty() ? 0U : static_cast<unsigned char>(text.front());
    if (byte < lowest || byte > highest) return kReplacement;
    text.remove_prefix(1);
    code = code << 6 | (byte & 0x3f);
    lowest = 0x80;
    highest = 0xbf;
  }
  const bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
  return is_surrogate ? kReplacement : code;
}

template <class Visit>
constexpr void for_each_utf16_unit(std::string_view text, Visit visit) {
  while (!text.empty()) {
    const std::uint32_t code = take_code_point(text);
    if (code < 0x10000) {
      visit(code);
    } else {  // a surrogate pair
      visit(0xd800 + ((code - 0x10000) >> 10));
      visit(0xdc00 + (code & 0x3ff));
    }
  }
}

}  // namespace chm::detail
