// Reading and writing the user's files. Every failure is a BadInput that names the file.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace chmlab {

struct TextOptions {
  std::uint64_t max_bytes = std::uint64_t{16} << 20U;
  std::string encoding = {};           // an iconv name, for a file with no byte-order mark
  bool offer_encoding_option = false;  // whether errors may suggest --encoding
};

// A text file as people save it (UTF-8, UTF-16 or UTF-32; any line ends), as valid UTF-8 with no
// byte-order mark and with "\n" line ends. Binary data and unmarked code pages are refused.
std::string read_text_file(const std::string& path, const TextOptions& options = {});
std::string read_standard_input(const TextOptions& options = {});

// Makes the directory and its parents, and checks that files can be written there.
void make_directory(const std::string& path);

// Makes the parent directories, then replaces the file in one step: after a failure or a crash,
// the old content is still there.
void write_file(const std::string& path, std::string_view content, bool executable = false);

}  // namespace chmlab
