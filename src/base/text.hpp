// Small string helpers, and the ways to keep what a user wrote from being taken for markup.
// libchm-explore has them too, so they need only the standard library.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace chmlab {

constexpr bool is_ascii_space(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

// 1234567 as "1,234,567".
std::string with_commas(std::uint64_t number);

// The number's last digits in base 16.
std::string in_hex(std::uint32_t number, std::size_t digits);

// The offset of the first byte that is not well-formed UTF-8, or npos.
std::size_t find_invalid_utf8(std::string_view text);

// One line that cannot command a terminal: controls, direction overrides and bytes that are not
// UTF-8 are spelt out, as \x1b or \u202e.
std::string terminal_safe(std::string_view text);

// The columns that terminal-safe text takes; Chinese characters take two.
std::size_t display_width(std::string_view text);

// At most `characters` characters of the text, with "…" after them if there were more.
std::string shortened(std::string_view text, std::size_t characters);

// For HTML text and quoted attributes.
std::string html_escaped(std::string_view text);

// The same JSON document, in a form that cannot end the <script> element that holds it.
std::string script_safe_json(std::string_view json);

// Replaces each marker by its text, in one pass, so a marker inside a replacement stays as it is.
std::string fill_template(std::string_view page,
                          const std::vector<std::pair<std::string, std::string>>& replacements);

}  // namespace chmlab
