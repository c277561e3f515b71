#include "compare/isolation.hpp"

#include <sys/wait.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <sstream>
#include <system_error>

namespace chmlab::bench {
namespace {

// glibc tunes itself to the blocks it has seen freed, and a child would inherit that and the free
// blocks themselves. This gives every child the same malloc, whatever ran before.
void level_the_heap() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 128 << 10);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  malloc_trim(0);
#endif
}

void write_numbers(std::ostream& out, const Numbers& numbers) {
  out << numbers.size() << ' ';
  for (const auto& [name, value] : numbers) out << name << ' ' << value << ' ';
}

void read_numbers(std::istream& in, Numbers& numbers) {
  std::size_t count = 0;
  std::string name;
  for (in >> count; count > 0 && in >> name; --count) in >> numbers[name];
}

std::string encoded(const std::vector<Sample>& samples) {
  std::ostringstream out;
  out.precision(17);
  for (const Sample& sample : samples) {
    out << sample.operations << ' ' << sample.seconds << ' ' << sample.runs << ' ';
    write_numbers(out, sample.metrics);
    write_numbers(out, sample.counts);
  }
  return out.str();
}

std::vector<Sample> decoded(const std::string& text) {
  std::istringstream in(text);
  std::vector<Sample> samples;
  for (Sample sample; in >> sample.operations >> sample.seconds >> sample.runs; sample = {}) {
    read_numbers(in, sample.metrics);
    read_numbers(in, sample.counts);
    samples.push_back(sample);
  }
  return samples;
}

[[noreturn]] void be_the_child(int pipe, const std::function<std::vector<Sample>()>& heat) {
  std::string reply;
  int status = 0;
  try {
    reply = encoded(heat());
  } catch (const std::exception& error) {
    reply = error.what();
    status = 1;
  }
  std::FILE* out = fdopen(pipe, "w");
  if (out == nullptr || std::fputs(reply.c_str(), out) < 0 || std::fflush(out) != 0) status = 1;
  _exit(status);  // the parent's buffers and objects are not ours to flush or destroy
}

std::string read_to_end(int pipe) {
  std::string text;
  std::array<char, 4096> block{};
  for (ssize_t got = 0; (got = read(pipe, block.data(), block.size())) > 0;) {
    text.append(block.data(), static_cast<std::size_t>(got));
  }
  return text;
}

}  // namespace

std::vector<Sample> run_isolated(const std::function<std::vector<Sample>()>& heat) {
  level_the_heap();
  std::fflush(nullptr);           // or the child would print it again
  std::signal(SIGCHLD, SIG_DFL);  // if we inherited it ignored, there would be no status to read
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  const pid_t child = fork();
  const int fork_error = errno;
  if (child == 0) be_the_child(ends[1], heat);
  close(ends[1]);
  const std::string reply = read_to_end(ends[0]);
  close(ends[0]);
  if (child < 0) throw std::system_error(fork_error, std::generic_category(), "fork");

  int status = 0;
  waitpid(child, &status, 0);
  if (WIFSIGNALED(status)) {
    throw std::runtime_error(std::string("its process died: ") + strsignal(WTERMSIG(status)) +
                             (WTERMSIG(status) == SIGKILL ? " (out of memory?)" : ""));
  }
  if (WEXITSTATUS(status) != 0) throw std::runtime_error(reply.empty() ? "it gave up" : reply);
  return decoded(reply);
}

}  // namespace chmlab::bench
