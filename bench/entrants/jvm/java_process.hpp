// A JVM that runs the embedded Peer class, and the wire to it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/jobs.hpp"
#include "base/process.hpp"

namespace chmlab::bench {

// The java of JAVA_HOME, or else of PATH; empty if there is none.
std::string find_java();

// The first line of `java --version`.
std::string java_version();

// Numbers are big-endian, as Java's data streams have them. Every failure throws. A forked child
// may use the process too, as nothing stays buffered once a whole reply is read.
class JavaProcess {
 public:
  // A read or a write throws TimedOut after `silent_seconds`, unless that is zero.
  JavaProcess(const std::vector<std::string>& options, const std::vector<std::string>& arguments,
              double silent_seconds = 0);
  JavaProcess(const JavaProcess&) = delete;
  JavaProcess& operator=(const JavaProcess&) = delete;
  ~JavaProcess();

  void write(std::uint64_t number, std::size_t bytes);
  void write_text(std::string_view text);
  void flush();

  std::string read_bytes(std::size_t count);
  std::uint64_t read(std::size_t bytes);
  std::vector<std::uint32_t> read_ints();

 private:
  std::optional<ScratchFolder> jar_folder_{std::in_place};
  Process java_;
  std::string unsent_;
};

}  // namespace chmlab::bench
