#include "labs/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chm/detail/platform/runtime.hpp>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <list>

#include "base/bad_input.hpp"

namespace chmlab::labs {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::size_t kMostOutput = 1 << 20;
constexpr unsigned kMostChildren = 4;
constexpr int kPollMilliseconds = 10;
constexpr std::array kStopSignals{SIGINT, SIGTERM, SIGHUP};

volatile std::sig_atomic_t stop_signal = 0;

struct Interrupted {};

[[noreturn]] void system_refused(const std::string& what) {
  throw BadInput("cannot " + what + ": " + std::strerror(errno));
}

template <class Resource>
void limit(Resource resource, rlim_t soft, rlim_t hard) {
  rlimit now{};
  getrlimit(resource, &now);
  const rlimit lower{std::min(soft, now.rlim_max), std::min(hard, now.rlim_max)};
  setrlimit(resource, &lower);
}

[[noreturn]] void become_child(const Job& job, int output) {
  setpgid(0, 0);
  for (const int signal : kStopSignals) std::signal(signal, SIG_DFL);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  limit(RLIMIT_CORE, 0, 0);
  limit(RLIMIT_CPU, job.cpu_seconds, job.cpu_seconds + 1);
  if (job.memory_bytes > 0) limit(RLIMIT_AS, job.memory_bytes, job.memory_bytes);
  int status = EXIT_FAILURE;
  try {
    status = job.body();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
  } catch (...) {
    // Nothing may unwind into the parent's frames, which own its files.
  }
  std::fflush(nullptr);
  _exit(status);
}

class Child {
 public:
  Child(const Job& job, Ending& ending)
      : ending_(ending), deadline_(Clock::now() + std::chrono::seconds(job.wall_seconds)) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) system_refused("make a pipe");
    std::cout.flush();
    std::fflush(nullptr);
    id_ = fork();
    if (id_ == 0) {
      close(ends[0]);
      become_child(job, ends[1]);
    }
    close(ends[1]);
    output_ = ends[0];
    if (id_ < 0) system_refused("start a process");
    setpgid(id_, id_);  // here too, so that the group exists before anything is sent to it
    fcntl(output_, F_SETFL, O_NONBLOCK);
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  ~Child() {
    kill(-id_, SIGKILL);  // with whatever it started; its id is ours until the wait below
    int status = 0;
    while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
    }
    while (read_some() && ending_.output.size() < kMostOutput) {
    }
    close(output_);
    ending_.status = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    ending_.signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    ending_.out_of_time = ending_.out_of_time || ending_.signal == SIGXCPU;
  }

  [[nodiscard]] int output() const { return output_; }

  bool is_over() {
    read_some();
    siginfo_t state{};
    if (waitid(P_PID, id_, &state, WEXITED | WNOHANG | WNOWAIT) != 0 || state.si_pid != 0) {
      return true;
    }
    ending_.out_of_time = Clock::now() > deadline_;
    return ending_.out_of_time;
  }

 private:
  bool read_some() {
    std::array<char, 1 << 16> bytes;
    const ssize_t count = read(output_, bytes.data(), bytes.size());
    if (count > 0 && ending_.output.size() < kMostOutput)
      ending_.output.append(bytes.data(), count);
    return count > 0;
  }

  Ending& ending_;
  Clock::time_point deadline_;
  pid_t id_ = 0;
  int output_ = -1;
};

}  // namespace

std::function<int()> program(std::vector<std::string> command, std::filesystem::path directory) {
  return [command = std::move(command), directory = std::move(directory)]() mutable {
    std::vector<char*> words;
    for (std::string& word : command) words.push_back(word.data());
    words.push_back(nullptr);
    setenv("LC_ALL", "C", 1);                // messages are picked out by their English words
    setenv("TMPDIR", directory.c_str(), 1);  // a compiler that is stopped leaves files behind
    if (chdir(directory.c_str()) == 0) execvp(words[0], words.data());
    std::cerr << std::strerror(errno);
    return kCannotRun;
  };
}

std::vector<Ending> run_jobs(const std::vector<Job>& jobs) {
  std::signal(SIGCHLD, SIG_DFL);  // if it is inherited as ignored, there are no exit statuses
  const unsigned at_once = std::min(chm::detail::available_cpus(), kMostChildren);
  std::vector<Ending> endings(jobs.size());
  std::list<Child> running;
  for (std::size_t next = 0; next < jobs.size() || !running.empty();) {
    for (; next < jobs.size() && running.size() < at_once; ++next) {
      running.emplace_back(jobs[next], endings[next]);
    }
    std::vector<pollfd> outputs;
    for (const Child& child : running) outputs.push_back({child.output(), POLLIN, 0});
    poll(outputs.data(), outputs.size(), kPollMilliseconds);
    stop_if_interrupted();
    running.remove_if([](Child& child) { return child.is_over(); });
  }
  return endings;
}

int interruptible(const std::function<int()>& body) {
  for (const int signal : kStopSignals) {
    const auto old = std::signal(signal, [](int which) { stop_signal = which; });
    if (old == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  try {
    return body();
  } catch (const Interrupted&) {
    std::signal(stop_signal, SIG_DFL);
    std::raise(stop_signal);
    return EXIT_FAILURE;
  }
}

void stop_if_interrupted() {
  if (stop_signal != 0) throw Interrupted();
}

ScratchFolder::ScratchFolder() {
  const char* chosen = std::getenv("TMPDIR");
  const std::string parent = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::string name = parent + "/chmlab-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) system_refused("make a folder in " + parent);
  path_ = std::filesystem::absolute(name);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace chmlab::labs
