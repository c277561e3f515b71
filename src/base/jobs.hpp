// Several limited child processes at once, with their output kept and Ctrl-C handled.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "base/process.hpp"

namespace chmlab {

// A limit of zero is no limit.
struct Job {
  std::function<int()> body;  // runs in the child, and gives its exit status
  unsigned cpu_seconds = 0;
  unsigned wall_seconds = 0;
  std::uint64_t memory_bytes = 0;
};

// A Job's body that becomes the program. Its exit status is kCannotRun if there is none.
std::function<int()> program(std::vector<std::string> command, std::filesystem::path directory);

// One for each CPU that we may use, up to a few.
unsigned usual_jobs_at_once();

// The endings, in the order of the jobs, each with the start of its stdout and stderr. If the
// system refuses a limit, that is said on stderr, once.
std::vector<Ending> run_jobs(const std::vector<Job>& jobs, unsigned at_once = usual_jobs_at_once());

// Runs `body` so that Ctrl-C stops its jobs and unwinds its stack before ending the process.
int interruptible(const std::function<int()>& body);
void stop_if_interrupted();

// A new folder under TMPDIR, which goes with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace chmlab
