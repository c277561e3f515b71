// The one way to start a child process. Whatever may crash, spin or spoil the heap goes in one, so
// that it can fail without taking chmlab along. This is no sandbox.
#pragma once

#include <sys/types.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace chmlab {

// Zero is no limit.
struct ProcessLimits {
  unsigned cpu_seconds = 0;
  std::uint64_t memory_bytes = 0;
  double silent_seconds = 0;  // for which send() and receive() wait before they throw TimedOut
};

class TimedOut : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Ending {
  int status = 0;
  int signal = 0;
  bool out_of_time = false;
  std::string output;
  std::string warning =
      {};  // a sentence, if the system refused a limit and the child ran without it

  [[nodiscard]] bool ok() const { return status == 0 && signal == 0; }
};

// A forked child, and a two-way channel to it. The parent must have one thread.
class Process {
 public:
  // With a group of its own, the child misses Ctrl-C, and what it starts is killed with it.
  enum class Group { ours, its_own };

  // `body` runs in the child with the other end of the channel, and gives the exit status.
  explicit Process(const std::function<int(int channel)>& body, const ProcessLimits& limits = {},
                   Group group = Group::ours);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();  // kills the child, unless finish() has seen it end

  [[nodiscard]] int channel() const { return channel_; }

  // False if the child has gone.
  [[nodiscard]] bool send(std::string_view bytes) const;

  // Waits for `count` bytes, and gives fewer only if the child has gone.
  [[nodiscard]] std::string receive(std::size_t count = std::string::npos) const;

  [[nodiscard]] bool has_ended() const;
  void kill() const;

  // Closes the channel, and waits for the child to end; only briefly if its silence is limited.
  Ending finish();

 private:
  bool should_retry(int& ticks) const;

  pid_t id_ = 0;
  int channel_ = -1;
  Group group_;
  double silent_seconds_;
  std::string warning_;
};

inline constexpr int kCannotRun = 127;

// For a child: becomes the program, or prints why not and gives kCannotRun.
int become(std::vector<std::string> command);

// A Process's body: the program, with the channel as its standard input and output.
std::function<int(int)> conversing(std::vector<std::string> command);

// What `body` returns in a child. Its exceptions, and its death, become std::runtime_error.
// After `most_seconds`, if that is not zero, the child is killed and TimedOut is thrown.
std::string computed_in_child(const std::function<std::string()>& body, double most_seconds = 0);

}  // namespace chmlab
