#include "base/files.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include "base/bad_input.hpp"
#include "base/encoding.hpp"
#include "base/text.hpp"

namespace chmlab {
namespace {

namespace fs = std::filesystem;

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

[[noreturn]] void fail(const std::string& action, const std::string& path, int error = errno) {
  throw BadInput("cannot " + action + " " + path + ": " + std::generic_category().message(error));
}

void check_size(const std::string& path, std::uint64_t bytes, std::uint64_t limit) {
  if (bytes <= limit) return;
  throw BadInput(path + " is too large: the limit is " + with_commas(limit) + " bytes");
}

std::string read_bytes(std::FILE* file, const std::string& path, std::uint64_t limit) {
  struct stat status {};
  if (file == nullptr || fstat(fileno(file), &status) != 0) fail("read", path);
  if (S_ISDIR(status.st_mode)) throw BadInput(path + " is a directory, not a file");
  check_size(path, static_cast<std::uint64_t>(status.st_size), limit);

  std::string bytes;
  bytes.reserve(static_cast<std::size_t>(status.st_size));
  std::string block(std::size_t{1} << 16U, '\0');
  while (std::feof(file) == 0) {
    const std::size_t got = std::fread(block.data(), 1, block.size(), file);
    if (std::ferror(file) != 0) fail("read", path);
    const std::string_view piece(block.data(), got);
    if (bytes.empty()) refuse_plainly_binary(path, piece);
    check_size(path, bytes.size() + got, limit);  // a pipe has no size to check beforehand
    bytes += piece;
  }
  return bytes;
}

void use_unix_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

std::string read_text(std::FILE* file, const std::string& name, const TextOptions& options) {
  std::string text = decode_text(name, read_bytes(file, name, options.max_bytes), options);
  use_unix_line_ends(text);
  return text;
}

bool write_all(const std::string& path, const char* mode, std::string_view content) {
  const File file(std::fopen(path.c_str(), mode));
  return file && std::fwrite(content.data(), 1, content.size(), file.get()) == content.size() &&
         std::fflush(file.get()) == 0;
}

}  // namespace

std::string read_text_file(const std::string& path, const TextOptions& options) {
  return read_text(File(std::fopen(path.c_str(), "rb")).get(), path, options);
}

std::string read_standard_input(const TextOptions& options) {
  return read_text(stdin, "standard input", options);
}

void make_directory(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) fail("make the directory", path, error.value());
  if (access(path.c_str(), W_OK | X_OK) != 0) fail("write in", path);
}

void write_file(const std::string& path, std::string_view content, bool executable) {
  std::error_code error;
  const fs::file_status old = fs::status(path, error);
  if (fs::is_directory(old) || !fs::path(path).has_filename()) fail("write", path, EISDIR);
  if (fs::is_other(old)) {  // a device or a pipe, which must not be renamed over
    if (!write_all(path, "wb", content)) fail("write", path);
    return;
  }
  const fs::path target = fs::exists(old) ? fs::canonical(path) : fs::path(path);
  if (target.has_parent_path()) make_directory(target.parent_path());

  const fs::path draft = target.parent_path() / (".chmlab-" + std::to_string(getpid()) + ".tmp");
  fs::remove(draft, error);
  const bool written = write_all(draft, "wbx", content);
  if (written && fs::exists(old)) fs::permissions(draft, old.permissions(), error);
  if (written && executable) {
    const auto everyone = fs::perms::owner_exec | fs::perms::group_exec | fs::perms::others_exec;
    fs::permissions(draft, everyone, fs::perm_options::add, error);
  }
  if (!written || std::rename(draft.c_str(), target.c_str()) != 0) {
    const int cause = errno;
    fs::remove(draft, error);
    fail("write", path, cause);
  }
}

}  // namespace chmlab
