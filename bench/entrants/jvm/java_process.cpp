#include "entrants/jvm/java_process.hpp"

#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

#include "base/embedded.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace chmlab {
EmbeddedFiles jvm_peer_files();
}

namespace chmlab::bench {
namespace {

constexpr double kSecondsForVersion = 30;

std::vector<std::string> peer_command(const ScratchFolder& folder,
                                      const std::vector<std::string>& options,
                                      const std::vector<std::string>& arguments) {
  const std::string jar = folder.path() / "peer.jar";
  write_file(jar, jvm_peer_files().front().content);
  std::vector<std::string> words = {find_java(), "-cp", jar};
  // Left alone, the JVM would print its warnings in the middle of a reply.
  words.insert(words.end(), {"-Xlog:disable", "-XX:+DisplayVMOutputToStderr"});
  words.insert(words.end(), options.begin(), options.end());
  words.emplace_back("Peer");
  words.insert(words.end(), arguments.begin(), arguments.end());
  return words;
}

std::uint64_t big_endian(std::string_view bytes) {
  std::uint64_t number = 0;
  for (const char byte : bytes) number = (number << 8U) | static_cast<unsigned char>(byte);
  return number;
}

}  // namespace

std::string find_java() {
  const char* home = std::getenv("JAVA_HOME");
  const char* path = std::getenv("PATH");
  const std::string folders =
      (home == nullptr ? "" : home + std::string("/bin:")) + (path == nullptr ? "" : path);
  for (const std::string_view folder : split(folders, ':')) {
    std::string java = std::string(folder) + "/java";
    if (access(java.c_str(), X_OK) == 0) return java;
  }
  return "";
}

std::string java_version() {
  Process java(conversing({find_java(), "--version"}), {.silent_seconds = kSecondsForVersion});
  const std::string text = java.receive();
  java.finish();
  return text.substr(0, text.find('\n'));
}

JavaProcess::JavaProcess(const std::vector<std::string>& options,
                         const std::vector<std::string>& arguments, double silent_seconds)
    : java_(conversing(peer_command(*jar_folder_, options, arguments)),
            {.silent_seconds = silent_seconds}) {}

// The JVM ends when its input does, and so gets to remove its own files.
JavaProcess::~JavaProcess() { java_.finish(); }

void JavaProcess::write(std::uint64_t number, std::size_t bytes) {
  while (bytes-- > 0) unsent_ += static_cast<char>(number >> (8 * bytes));
  if (unsent_.size() >= 65536) flush();
}

void JavaProcess::write_text(std::string_view text) {
  write(text.size(), 4);
  unsent_ += text;
}

void JavaProcess::flush() {
  if (!java_.send(unsent_)) throw std::runtime_error("the JVM ended early");
  unsent_.clear();
}

std::string JavaProcess::read_bytes(std::size_t count) {
  std::string bytes = java_.receive(count);
  if (bytes.size() < count) throw std::runtime_error("the JVM ended early");
  // The JVM has the jar open by now, and an interrupted run should leave nothing behind.
  jar_folder_.reset();
  return bytes;
}

std::uint64_t JavaProcess::read(std::size_t bytes) { return big_endian(read_bytes(bytes)); }

std::vector<std::uint32_t> JavaProcess::read_ints() {
  std::vector<std::uint32_t> ints(read(4));
  const std::string bytes = read_bytes(4 * ints.size());
  for (std::size_t i = 0; i < ints.size(); ++i) {
    ints[i] = static_cast<std::uint32_t>(big_endian(std::string_view(bytes).substr(4 * i, 4)));
  }
  return ints;
}

}  // namespace chmlab::bench
