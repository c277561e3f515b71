#include "entrants/jvm/java_process.hpp"

#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <system_error>

#include "base/embedded.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace chmlab {
EmbeddedFiles jvm_peer_files();
}

namespace chmlab::bench {
namespace {

[[noreturn]] void fail(const char* what, int error = errno) {
  throw std::system_error(error, std::generic_category(), what);
}

// Gives our end of a socket that is the program's standard input and output.
int spawn(std::vector<std::string> words, pid_t& pid) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) fail("socketpair");
  std::vector<char*> argv;
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  const int error = posix_spawn(&pid, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  if (error == 0) return ends[0];
  close(ends[0]);
  fail("cannot start java", error);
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
  pid_t pid = 0;
  const int output = spawn({find_java(), "--version"}, pid);
  std::string text;
  for (char byte = 0; ::read(output, &byte, 1) == 1;) text += byte;
  close(output);
  waitpid(pid, nullptr, 0);
  return text.substr(0, text.find('\n'));
}

JavaProcess::JavaProcess(const std::vector<std::string>& options,
                         const std::vector<std::string>& arguments)
    : folder_(std::filesystem::temp_directory_path() / "chmlab-XXXXXX") {
  if (mkdtemp(folder_.data()) == nullptr) fail("cannot make a temporary folder");
  const std::string jar = folder_ + "/peer.jar";
  std::vector<std::string> words = {find_java(), "-cp", jar};
  // Left alone, the JVM would print its warnings in the middle of a reply.
  words.insert(words.end(), {"-Xlog:disable", "-XX:+DisplayVMOutputToStderr"});
  words.insert(words.end(), options.begin(), options.end());
  words.emplace_back("Peer");
  words.insert(words.end(), arguments.begin(), arguments.end());
  try {
    write_file(jar, jvm_peer_files().front().content);
    socket_ = spawn(words, pid_);
  } catch (...) {
    remove_jar();
    throw;
  }
}

JavaProcess::~JavaProcess() {
  // The JVM ends when its input does, whoever else holds a copy of the socket.
  shutdown(socket_, SHUT_RDWR);
  close(socket_);
  waitpid(pid_, nullptr, 0);
  remove_jar();
}

void JavaProcess::remove_jar() {
  std::error_code ignored;
  if (!folder_.empty()) std::filesystem::remove_all(folder_, ignored);
  folder_.clear();
}

void JavaProcess::write(std::uint64_t number, std::size_t bytes) {
  while (bytes-- > 0) unsent_ += static_cast<char>(number >> (8 * bytes));
  if (unsent_.size() >= 65536) flush();
}

void JavaProcess::write_text(std::string_view text) {
  write(text.size(), 4);
  unsent_ += text;
}

void JavaProcess::flush() {
  for (std::string_view left = unsent_; !left.empty();) {
    const ssize_t sent = send(socket_, left.data(), left.size(), MSG_NOSIGNAL);
    if (sent < 0) fail("the JVM ended early");
    left.remove_prefix(static_cast<std::size_t>(sent));
  }
  unsent_.clear();
}

std::string JavaProcess::read_bytes(std::size_t count) {
  std::string bytes(count, '\0');
  for (std::size_t have = 0; have < count;) {
    const ssize_t got = recv(socket_, &bytes[have], count - have, 0);
    if (got <= 0) throw std::runtime_error("the JVM ended early");
    have += static_cast<std::size_t>(got);
  }
  remove_jar();  // the JVM has it open by now, and an interrupted run should leave nothing behind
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
