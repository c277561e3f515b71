#include "base/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <type_traits>

#include "base/bad_input.hpp"
#include "base/text.hpp"

namespace chmlab {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kSampleBytes = 4096;
constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

// UTF-32LE is before UTF-16LE, whose mark its own starts with.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kMarks = {
    {{kUtf8Mark, "UTF-8"},
     {"\xff\xfe\0\0"sv, "UTF-32LE"},
     {"\0\0\xfe\xff"sv, "UTF-32BE"},
     {"\xff\xfe", "UTF-16LE"},
     {"\xfe\xff", "UTF-16BE"},
     {"\x84\x31\x95\x33", "GB18030"}}};

constexpr std::array<std::string_view, 7> kBinarySignatures = {
    "\x1f\x8b", "PK\x03\x04", "\x89PNG", "\xff\xd8\xff", "\177ELF", "\xd0\xcf\x11\xe0", "%PDF-1."};

struct CloseConverter {
  void operator()(iconv_t converter) const { iconv_close(converter); }
};
using Converter = std::unique_ptr<std::remove_pointer_t<iconv_t>, CloseConverter>;

Converter open_converter(const std::string& encoding) {
  // iconv reads a suffix such as //IGNORE as leave to drop bytes.
  if (encoding.find('/') == std::string::npos) {
    iconv_t converter = iconv_open("UTF-8", encoding.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) != -1) return Converter(converter);
  }
  throw BadInput("unknown encoding '" + encoding +
                 "'; try utf-8, utf-16le, gbk or windows-1252 (iconv -l lists them all)");
}

struct Decoded {
  std::string text;  // as far as the bytes were valid
  bool complete = true;
};

Decoded convert(std::string& bytes, const std::string& encoding) {
  const Converter converter = open_converter(encoding);
  Decoded decoded;
  decoded.text.reserve(bytes.size());
  std::string block(std::size_t{1} << 16U, '\0');
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  for (bool flushed = false; decoded.complete && !flushed;) {
    flushed = in_left == 0;  // some decoders hold the last letter back, awaiting an accent
    char* out = block.data();
    std::size_t out_left = block.size();
    const std::size_t status =
        iconv(converter.get(), flushed ? nullptr : &in, &in_left, &out, &out_left);
    decoded.complete = status != static_cast<std::size_t>(-1) || errno == E2BIG;
    decoded.text.append(block.data(), out);
  }
  return decoded;
}

bool is_stray_control(char byte) {
  return static_cast<unsigned char>(byte) < 0x20 && !is_ascii_space(byte) && byte != '\x1b';
}

std::size_t stray_controls(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), is_stray_control));
}

// The UTF-16 byte order in which the file starts as clean text, or nothing. Text always has some
// ASCII, if only its line ends, and there the zero byte shows the order.
std::string plausible_utf16(std::string_view bytes, double least_ascii_share) {
  std::string sample(bytes.substr(0, kSampleBytes));
  std::array<double, 2> zeros = {};
  for (std::size_t at = 0; at < sample.size(); ++at) zeros.at(at % 2) += sample[at] == 0 ? 1 : 0;
  const double share = 2 * std::max(zeros[0], zeros[1]) / static_cast<double>(sample.size());
  if (bytes.size() % 2 != 0 || !(share > least_ascii_share)) return "";
  const char* encoding = zeros[0] > zeros[1] ? "utf-16be" : "utf-16le";
  const Decoded decoded = convert(sample, encoding);
  // The sample may end inside a surrogate pair.
  const bool valid = decoded.complete || decoded.text.size() >= kSampleBytes / 2;
  return valid && stray_controls(decoded.text) == 0 ? encoding : "";
}

std::string declared_or_evident(std::string_view bytes, const TextOptions& options) {
  for (const auto& [mark, encoding] : kMarks) {
    if (bytes.starts_with(mark)) return std::string(encoding);
  }
  return options.encoding.empty() ? plausible_utf16(bytes, 0.5) : options.encoding;
}

[[noreturn]] void refuse_binary(const std::string& name) {
  throw BadInput(name + " holds binary data, not text");
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  return 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
}

void require_utf8(const std::string& name, std::string_view bytes, const TextOptions& options) {
  const bool has_zero = bytes.find('\0') != std::string_view::npos;
  const std::size_t invalid = find_invalid_utf8(bytes);
  if (!has_zero && invalid == std::string_view::npos) return;

  const auto cure = [&](const std::string& example) {
    return options.offer_encoding_option ? "name it, as in --encoding " + example
                                         : std::string("save the file as UTF-8");
  };
  if (const std::string utf16 = plausible_utf16(bytes, 0.01); has_zero && !utf16.empty()) {
    throw BadInput(name + " is binary data or unmarked UTF-16, so its encoding is ambiguous; " +
                   cure(utf16));
  }
  const std::string_view sample = bytes.substr(0, kSampleBytes);
  if (has_zero || stray_controls(sample) > 1 + sample.size() / 20) refuse_binary(name);
  throw BadInput(fmt::format("{}:{}: byte 0x{:02x} is not UTF-8, so the encoding is ambiguous; {}",
                             name, line_at(bytes, invalid),
                             static_cast<unsigned char>(bytes[invalid]),
                             cure("gbk or --encoding windows-1252")));
}

}  // namespace

void check_encoding(const std::string& encoding) { open_converter(encoding); }

void refuse_plainly_binary(const std::string& name, std::string_view start) {
  // Even UTF-32 has at most six zero bytes in a row.
  if (start.find("\0\0\0\0\0\0\0\0"sv) != std::string_view::npos) refuse_binary(name);
  for (const std::string_view signature : kBinarySignatures) {
    if (start.starts_with(signature)) refuse_binary(name);
  }
}

std::string decode_text(const std::string& name, std::string bytes, const TextOptions& options) {
  if (bytes.empty()) return bytes;
  const std::string encoding = declared_or_evident(bytes, options);
  if (encoding.empty()) {
    require_utf8(name, bytes, options);
    return bytes;
  }
  auto [text, complete] = convert(bytes, encoding);
  if (text.find('\0') != std::string::npos) refuse_binary(name);
  if (!complete || find_invalid_utf8(text) != std::string::npos) {
    throw BadInput(fmt::format("{}:{}: the text is not valid {}", name,
                               line_at(text, find_invalid_utf8(text)), encoding));
  }
  std::size_t start = 0;
  while (std::string_view(text).substr(start).starts_with(kUtf8Mark)) start += kUtf8Mark.size();
  text.erase(0, start);
  return std::move(text);
}

}  // namespace chmlab
