#include "base/jobs.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chm/detail/platform/runtime.hpp>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <iostream>
#include <list>
#include <set>

#include "base/bad_input.hpp"

namespace chmlab {
namespace {

constexpr std::size_t kMostOutput = 1 << 20;
constexpr unsigned kMostJobsAtOnce = 4;
constexpr int kPollMilliseconds = 10;
constexpr std::array kStopSignals{SIGINT, SIGTERM, SIGHUP};

volatile std::sig_atomic_t stop_signal = 0;

struct Interrupted {};

int do_job(const Job& job, int output) {
  for (const int signal : kStopSignals) std::signal(signal, SIG_DFL);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  return job.body();
}

void warn_once(const std::string& warning) {
  static std::set<std::string> given;
  if (!warning.empty() && given.insert(warning).second) std::cerr << "chmlab: " << warning << '\n';
}

class RunningJob {
  using Clock = std::chrono::steady_clock;

 public:
  RunningJob(const Job& job, Ending& ending)
      : ending_(ending),
        deadline_(job.wall_seconds == 0 ? Clock::time_point::max()
                                        : Clock::now() + std::chrono::seconds(job.wall_seconds)),
        process_([&](int channel) { return do_job(job, channel); },
                 {job.cpu_seconds, job.memory_bytes}, Process::Group::its_own) {
    fcntl(output(), F_SETFL, O_NONBLOCK);
  }

  [[nodiscard]] int output() const { return process_.channel(); }

  // If it is, the ending has been filled in.
  bool is_over() {
    read_some();
    const bool has_ended = process_.has_ended();
    if (!has_ended && Clock::now() <= deadline_) return false;
    process_.kill();  // or whatever it has left behind
    while (read_some() && output_.size() < kMostOutput) {
    }
    ending_ = process_.finish();
    ending_.output = std::move(output_);
    ending_.out_of_time = ending_.out_of_time || !has_ended;
    warn_once(ending_.warning);
    return true;
  }

 private:
  bool read_some() {
    const std::string bytes = process_.receive(1 << 16);
    if (output_.size() < kMostOutput) output_ += bytes;
    return !bytes.empty();
  }

  Ending& ending_;
  Clock::time_point deadline_;
  Process process_;
  std::string output_;
};

}  // namespace

std::function<int()> program(std::vector<std::string> command, std::filesystem::path directory) {
  return [command = std::move(command), directory = std::move(directory)] {
    setenv("LC_ALL", "C", 1);                // messages are picked out by their English words
    setenv("TMPDIR", directory.c_str(), 1);  // a compiler that is stopped leaves files behind
    std::filesystem::current_path(directory);
    return become(command);
  };
}

unsigned usual_jobs_at_once() { return std::min(chm::detail::available_cpus(), kMostJobsAtOnce); }

std::vector<Ending> run_jobs(const std::vector<Job>& jobs, unsigned at_once) {
  std::vector<Ending> endings(jobs.size());
  std::list<RunningJob> running;
  for (std::size_t next = 0; next < jobs.size() || !running.empty();) {
    for (; next < jobs.size() && running.size() < std::max(at_once, 1U); ++next) {
      running.emplace_back(jobs[next], endings[next]);
    }
    std::vector<pollfd> outputs;
    for (const RunningJob& job : running) outputs.push_back({job.output(), POLLIN, 0});
    poll(outputs.data(), outputs.size(), kPollMilliseconds);
    stop_if_interrupted();
    running.remove_if([](RunningJob& job) { return job.is_over(); });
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
  if (mkdtemp(name.data()) == nullptr) {
    throw BadInput("cannot make a folder in " + parent + ": " + std::strerror(errno));
  }
  path_ = std::filesystem::absolute(name);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace chmlab
