#include "base/text.hpp"

#include <algorithm>
#include <array>

namespace chmlab {
namespace {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  // 0 if the text does not start with well-formed UTF-8
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xc2 || lead > 0xf4) return {};
  const std::size_t bytes = 2U + (lead >= 0xe0 ? 1U : 0U) + (lead >= 0xf0 ? 1U : 0U);
  if (text.size() < bytes) return {};
  char32_t code = lead & (0x7fU >> bytes);
  for (const char byte : text.substr(1, bytes - 1)) {
    const auto next = static_cast<unsigned char>(byte);
    if ((next & 0xc0U) != 0x80) return {};
    code = (code << 6U) | (next & 0x3fU);
  }
  constexpr std::array<char32_t, 5> kSmallestOfLength = {0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < kSmallestOfLength.at(bytes) || code > 0x10ffff || surrogate) return {};
  return {code, bytes};
}

std::size_t step_over(Character character) { return std::max<std::size_t>(character.bytes, 1); }

using Range = std::pair<char32_t, char32_t>;

template <std::size_t N>
bool within(const std::array<Range, N>& ranges, char32_t code) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [code](Range range) { return code >= range.first && code <= range.second; });
}

constexpr std::array<Range, 4> kWideControls = {
    {{0x80, 0x9f}, {0x200e, 0x200f}, {0x2028, 0x202e}, {0x2066, 0x2069}}};
constexpr std::array<Range, 3> kNoColumn = {{{0x300, 0x36f}, {0x200b, 0x200d}, {0xfe00, 0xfe0f}}};
constexpr std::array<Range, 8> kTwoColumns = {{{0x1100, 0x115f},
                                               {0x2e80, 0xa4cf},
                                               {0xac00, 0xd7a3},
                                               {0xf900, 0xfaff},
                                               {0xfe30, 0xfe6f},
                                               {0xff00, 0xff60},
                                               {0x1f300, 0x1faff},
                                               {0x20000, 0x3fffd}}};

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_ascii_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_ascii_space(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (;;) {
    const std::size_t end = text.find(separator);
    parts.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return parts;
    text.remove_prefix(end + 1);
  }
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string joined;
  for (const std::string& part : parts) {
    if (&part != parts.data()) joined += separator;
    joined += part;
  }
  return joined;
}

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::size_t find_invalid_utf8(std::string_view text) {
  for (std::size_t at = 0; at < text.size();) {
    const bool ascii = static_cast<unsigned char>(text[at]) < 0x80;
    const std::size_t bytes = ascii ? 1 : first_character(text.substr(at)).bytes;
    if (bytes == 0) return at;
    at += bytes;
  }
  return std::string_view::npos;
}

std::string in_hex(std::uint32_t number, std::size_t digits) {
  std::string text(digits, '0');
  for (auto digit = text.rbegin(); digit != text.rend(); ++digit, number /= 16) {
    *digit = "0123456789abcdef"[number % 16];
  }
  return text;
}

std::string terminal_safe(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const Character next = first_character(text);
    if (next.bytes == 0 || next.code < 0x20 || next.code == 0x7f) {
      safe += "\\x" + in_hex(static_cast<unsigned char>(text.front()), 2);
    } else if (within(kWideControls, next.code)) {
      safe += "\\u" + in_hex(next.code, 4);
    } else {
      safe += text.substr(0, next.bytes);
    }
    text.remove_prefix(step_over(next));
  }
  return safe;
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const Character next = first_character(text);
    if (!within(kNoColumn, next.code)) width += within(kTwoColumns, next.code) ? 2 : 1;
    text.remove_prefix(step_over(next));
  }
  return width;
}

std::string shortened(std::string_view text, std::size_t characters) {
  std::size_t end = 0;
  for (; characters > 0 && end < text.size(); --characters) {
    end += step_over(first_character(text.substr(end)));
  }
  return std::string(text.substr(0, end)) + (end < text.size() ? "…" : "");
}

std::string html_escaped(std::string_view text) {
  return fill_template(
      text, {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

std::string script_safe_json(std::string_view json) {
  // In JSON these bytes occur only inside strings, where an escape means the same.
  return fill_template(json, {{"<", "\\u003c"}, {">", "\\u003e"}, {"&", "\\u0026"}});
}

std::string fill_template(std::string_view page,
                          const std::vector<std::pair<std::string, std::string>>& replacements) {
  std::string filled;
  filled.reserve(page.size());
  while (!page.empty()) {
    const auto match = std::find_if(replacements.begin(), replacements.end(), [&](auto& entry) {
      return !entry.first.empty() && page.starts_with(entry.first);
    });
    if (match == replacements.end()) {
      filled += page.front();
      page.remove_prefix(1);
    } else {
      filled += match->second;
      page.remove_prefix(match->first.size());
    }
  }
  return filled;
}

}  // namespace chmlab
