#include "base/process.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <utility>

#include "base/bad_input.hpp"

namespace chmlab {
namespace {

// Silence is counted in ticks and not by a clock, so that Ctrl-Z or a closed lid is no hang.
constexpr int kTicksPerSecond = 4;
constexpr timeval kTick{0, 1'000'000 / kTicksPerSecond};
constexpr int kMillisecondsToEnd = 2000;

bool send_all(
    int channel, std::string_view bytes,
    const std::function<bool()>& should_retry = [] { return errno == EINTR; }) {
  while (!bytes.empty()) {
    const ssize_t sent = send(channel, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && !should_retry()) return false;
    if (sent > 0) bytes.remove_prefix(static_cast<std::size_t>(sent));
  }
  return true;
}

// Gives errno, or 0. A limit that is lower already stays.
template <class Resource>
int lower_limit(Resource resource, rlim_t soft, rlim_t hard) {
  rlimit now{};
  if (getrlimit(resource, &now) != 0) return errno;
  const rlimit lower{std::min(soft, now.rlim_max), std::min(hard, now.rlim_max)};
  return setrlimit(resource, &lower) == 0 ? 0 : errno;
}

// The child's first two bytes: errno, or 0, from limiting its CPU time and its memory.
std::string set_limits(const ProcessLimits& limits) {
  const rlim_t seconds = limits.cpu_seconds;
  const rlim_t bytes = limits.memory_bytes;
  if (seconds > 0 || bytes > 0) lower_limit(RLIMIT_CORE, 0, 0);  // it is expected to die
  return {static_cast<char>(seconds > 0 ? lower_limit(RLIMIT_CPU, seconds, seconds + 1) : 0),
          static_cast<char>(bytes > 0 ? lower_limit(RLIMIT_AS, bytes, bytes) : 0)};
}

std::string warning_for(std::string_view errors) {
  constexpr std::array kLimited{"CPU time", "memory"};
  std::string refused;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (errors[i] == 0) continue;
    refused += std::string(refused.empty() ? "" : " or ") + kLimited.at(i) + " (" +
               std::strerror(static_cast<unsigned char>(errors[i])) + ")";
  }
  return refused.empty() ? "" : "this system would not limit a process's " + refused;
}

[[noreturn]] void be_the_child(const std::function<int(int)>& body, int channel) {
  int status = EXIT_FAILURE;
  try {
    status = body(channel);
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
  } catch (...) {
    // Nothing may unwind into the parent's frames, which own its files.
  }
  std::fflush(nullptr);
  _exit(status);
}

}  // namespace

Process::Process(const std::function<int(int)>& body, const ProcessLimits& limits, Group group)
    : group_(group), silent_seconds_(limits.silent_seconds) {
  std::signal(SIGCHLD, SIG_DFL);  // if it is inherited as ignored, there are no exit statuses
  std::cout.flush();              // or the child would print it again
  std::fflush(nullptr);
  std::array<int, 2> ends{-1, -1};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0) {
    for (int& end : ends) {
      // Above the standard streams, which the child may replace, and out of any program's reach.
      const int first = std::exchange(end, fcntl(end, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
      close(first);
    }
  }
  id_ = ends[0] < 0 || ends[1] < 0 ? -1 : fork();
  if (id_ < 0) {
    const std::string why = std::strerror(errno);
    for (const int end : ends) close(end);
    throw BadInput("cannot start a process: " + why);
  }
  if (id_ == 0) {
    close(ends[0]);
    if (group == Group::its_own) setpgid(0, 0);
    send_all(ends[1], set_limits(limits));
    be_the_child(body, ends[1]);
  }
  close(ends[1]);
  channel_ = ends[0];
  warning_ = warning_for(receive(2));  // and by now the group exists
  if (silent_seconds_ > 0) {
    for (const int way : {SO_RCVTIMEO, SO_SNDTIMEO}) {
      setsockopt(channel_, SOL_SOCKET, way, &kTick, sizeof kTick);
    }
  }
}

Process::~Process() {
  if (id_ > 0) {
    kill();
    finish();
  }
  close(channel_);
}

bool Process::should_retry(int& ticks) const {
  if (errno != EAGAIN || silent_seconds_ <= 0) return errno == EINTR;
  if (++ticks < silent_seconds_ * kTicksPerSecond) return true;
  throw TimedOut("no answer in " + std::to_string(ticks / kTicksPerSecond) + " s");
}

bool Process::send(std::string_view bytes) const {
  int ticks = 0;
  return send_all(channel_, bytes, [&] { return should_retry(ticks); });
}

std::string Process::receive(std::size_t count) const {
  std::string bytes;
  std::array<char, 1 << 14> block;
  for (int ticks = 0; bytes.size() < count;) {
    const ssize_t got = read(channel_, block.data(), std::min(block.size(), count - bytes.size()));
    if (got < 0 && should_retry(ticks)) continue;
    if (got <= 0) break;
    bytes.append(block.data(), static_cast<std::size_t>(got));
  }
  return bytes;
}

bool Process::has_ended() const {
  siginfo_t state{};
  return id_ <= 0 || waitid(P_PID, id_, &state, WEXITED | WNOHANG | WNOWAIT) != 0 ||
         state.si_pid != 0;
}

void Process::kill() const {
  if (id_ <= 0) return;  // the id was ours only until finish()
  if (group_ == Group::its_own) ::kill(-id_, SIGKILL);
  ::kill(id_, SIGKILL);
}

Ending Process::finish() {
  shutdown(channel_, SHUT_RDWR);  // whoever else holds a copy of our end
  if (silent_seconds_ > 0) {
    for (int i = 0; i < kMillisecondsToEnd && !has_ended(); ++i) usleep(1000);
    kill();
  }
  int status = 0;
  while (id_ > 0 && waitpid(id_, &status, 0) < 0 && errno == EINTR) {
  }
  id_ = 0;
  Ending ending;
  ending.status = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
  ending.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  ending.out_of_time = ending.signal == SIGXCPU;
  ending.warning = warning_;
  return ending;
}

int become(std::vector<std::string> command) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  execvp(words[0], words.data());
  std::cerr << std::strerror(errno) << '\n';
  return kCannotRun;
}

std::function<int(int)> conversing(std::vector<std::string> command) {
  return [command = std::move(command)](int channel) {
    dup2(channel, STDIN_FILENO);
    dup2(channel, STDOUT_FILENO);
    return become(command);
  };
}

std::string computed_in_child(const std::function<std::string()>& body, double most_seconds) {
  const auto answer = [&](int channel) {
    try {
      return send_all(channel, body()) ? EXIT_SUCCESS : EXIT_FAILURE;
    } catch (const std::exception& error) {
      send_all(channel, error.what());
      return EXIT_FAILURE;
    }
  };
  Process child(answer, {.silent_seconds = most_seconds});
  std::string reply = child.receive();
  const Ending ending = child.finish();
  if (ending.signal != 0) {
    throw std::runtime_error(std::string("its process died: ") + strsignal(ending.signal) +
                             (ending.signal == SIGKILL ? " (out of memory?)" : ""));
  }
  if (ending.status != 0) throw std::runtime_error(reply.empty() ? "it gave up" : reply);
  return reply;
}

}  // namespace chmlab
