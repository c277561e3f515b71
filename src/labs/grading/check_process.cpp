#include "labs/grading/check_process.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <utility>

#include "base/files.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "labs/grading/compiler.hpp"
#include "labs/grading/watchdog.hpp"
#include "labs/support/contracts.hpp"

namespace chmlab::labs {
namespace {

// Backstops, a hundred times what a check needs. The step budget and the Watchdog come first.
constexpr unsigned kCheckCpuSeconds = 120;
constexpr unsigned kCheckWallSeconds = 1200;
// It fits in the 768 MB that Gradescope gives by default.
constexpr std::uint64_t kCheckMemory = std::uint64_t{512} << 20U;
constexpr std::size_t kMostPrinted = 4000;

std::string mark_file;

// A check has a result only if this file is written, so exit(0) earns nothing.
[[noreturn]] void hand_in(const Mark& mark) {
  if (mark_file.empty()) _exit(EXIT_FAILURE);
  write_file(mark_file, Json::object({{"reason", mark.reason},
                                      {"message", mark.message},
                                      {"schedule", mark.schedule},
                                      {"highlights", mark.highlights},
                                      {"page", mark.page}})
                            .dump());
  std::fflush(nullptr);
  _exit(0);
}

[[noreturn]] void cannot_load() {
  hand_in({kCompileError, std::string("The compiled map cannot be loaded: ") + dlerror()});
}

Mark mark_for_sudden_end(const Ending& ending) {
  if (ending.status == kExitLoops) {
    return {"endless-loop",
            "Your code is in an endless loop that touches nothing shared, so it was stopped. A "
            "loop that waits for another thread must read a P::Atomic, not a local copy."};
  }
  if (ending.status == kExitRunsOn) {
    return {"endless-loop",
            "Your code goes on and on, and allocates as it goes, so it was stopped. Does a table "
            "keep doubling because its threshold stays the same?"};
  }
  if (ending.out_of_time) {
    return {kOutOfTime, "Your code took far longer than a right answer does, so it was stopped."};
  }
  if (ending.status == kExitSleeps) {
    return {"deadlock",
            "Your code blocks in a way that the explorer cannot see, so it was stopped. Wait with "
            "the locks at hand, P::wait or P::yield."};
  }
  if (ending.status == kExitOutOfMemory || ending.signal == SIGKILL) {
    return {kOutOfMemory, "Your code allocates memory without end, and was stopped at 512 MiB."};
  }
  if (ending.signal != 0) {
    return {"crash", std::string("Your code crashes: ") + strsignal(ending.signal) + "."};
  }
  return {kEarlyExit, "Your code ends the process, with exit status " +
                          std::to_string(ending.status) + ", before the check is over."};
}

}  // namespace

Job check_job(std::function<int()> body) {
  return {std::move(body), kCheckCpuSeconds, kCheckWallSeconds, kCheckMemory};
}

Job marking_job(std::function<Mark()> judge, const std::filesystem::path& file) {
  return check_job([judge = std::move(judge), file]() -> int {
    mark_file = file;
    hand_in(judge());
  });
}

Mark collect_mark(const std::filesystem::path& file, const Ending& ending) {
  Mark mark = mark_for_sudden_end(ending);
  if (ending.ok() && std::filesystem::exists(file)) {
    const Json json = Json::parse(read_text_file(file, {.max_bytes = kCheckMemory}), file);
    mark = {json.at("reason").as_string(), json.at("message").as_string(),
            json.at("schedule").as_string(), json.at("highlights").as_string(),
            json.at("page").as_string()};
  }
  if (mark.passed()) return mark;
  const std::size_t complaint = ending.output.find(kBrokenContract);
  if (complaint != std::string::npos) {
    mark.message = shortened(ending.output.substr(complaint), kMostPrinted);
  }
  mark.printed = shortened(ending.output.substr(0, complaint), kMostPrinted);
  return mark;
}

LoadedMap::LoadedMap(const std::filesystem::path& tree, const std::string& map) {
  const Watchdog watchdog;  // static constructors run now
  library_ = dlopen((tree / kExploredMap).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library_ == nullptr) cannot_load();
  using OnNotWritten = void (*)(void (*)(const char*));
  reinterpret_cast<OnNotWritten>(symbol("chmlab_on_not_written"))([](const char* function) {
    hand_in({kNotWritten, std::string("not written yet: ") + function});
  });
  binding_ = reinterpret_cast<explorer::Bind>(symbol("chmlab_bind_" + map))(/*boxed_values=*/true);
}

void LoadedMap::begin_trial(int number) const {
  *static_cast<int*>(symbol("chmlab_trial")) = number;
}

void* LoadedMap::symbol(const std::string& name) const {
  void* address = dlsym(library_, name.c_str());
  if (address == nullptr) cannot_load();
  return address;
}

}  // namespace chmlab::labs
