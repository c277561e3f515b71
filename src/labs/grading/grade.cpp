#include "labs/grading/grade.hpp"

#include <dlfcn.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>

#include "base/bad_input.hpp"
#include "base/files.hpp"
#include "base/json.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "labs/folder/sources.hpp"
#include "labs/grading/compiler.hpp"
#include "labs/grading/judge.hpp"
#include "labs/grading/watchdog.hpp"
#include "labs/support/contracts.hpp"

namespace chmlab::labs {
namespace {

namespace fs = std::filesystem;

// Backstops, a hundred times what a check needs. The step budget and the Watchdog come first.
constexpr unsigned kCheckCpuSeconds = 120;
constexpr unsigned kCheckWallSeconds = 1200;
constexpr std::uint64_t kCheckMemory = std::uint64_t{1} << 30U;
constexpr std::size_t kMostPrinted = 4000;

// ---- In a check's process

std::string mark_file;

// A check has a result only if this file is written, so exit(0) earns nothing.
[[noreturn]] void hand_in(const Mark& mark) {
  write_file(mark_file, Json::object({{"reason", mark.reason},
                                      {"message", mark.message},
                                      {"schedule", mark.schedule},
                                      {"page", mark.page}})
                            .dump());
  std::fflush(nullptr);
  _exit(0);
}

const explorer::Binding& load_map(const fs::path& tree, const std::string& map) {
  const Watchdog watchdog;  // static constructors run now
  void* library = dlopen((tree / kExploredMap).c_str(), RTLD_NOW | RTLD_LOCAL);
  void* set_report = library == nullptr ? nullptr : dlsym(library, "chmlab_on_not_written");
  void* bind = library == nullptr ? nullptr : dlsym(library, ("chmlab_bind_" + map).c_str());
  if (set_report == nullptr || bind == nullptr) {
    hand_in({kCompileError, std::string("The compiled map cannot be loaded: ") + dlerror()});
  }
  reinterpret_cast<void (*)(void (*)(const char*))>(set_report)([](const char* function) {
    hand_in({kNotWritten, std::string("not written yet: ") + function});
  });
  return *reinterpret_cast<explorer::Bind>(bind)(/*boxed_values=*/true);
}

// ---- In chmlab's own

Mark mark_for_sudden_end(const Ending& ending) {
  if (ending.status == kExitLoops || ending.out_of_time) {
    return {"endless-loop",
            "Your code is in an endless loop that touches nothing shared, so it was stopped. A "
            "loop that waits for another thread must read a P::Atomic, not a std::atomic or a "
            "local copy."};
  }
  if (ending.status == kExitSleeps) {
    return {"deadlock",
            "Your code blocks in a way that the explorer cannot see, so it was stopped. Wait with "
            "the locks at hand, P::wait or P::yield."};
  }
  if (ending.status == kExitOutOfMemory || ending.signal == SIGKILL) {
    return {kOutOfMemory, "Your code allocates memory without end, and was stopped at 1 GiB."};
  }
  if (ending.signal != 0) {
    return {"crash", std::string("Your code crashes: ") + strsignal(ending.signal) + "."};
  }
  return {kEarlyExit, "Your code ends the process, with exit status " +
                          std::to_string(ending.status) + ", before the check is over."};
}

Mark collect_mark(const fs::path& file, const Ending& ending) {
  Mark mark = mark_for_sudden_end(ending);
  if (ending.ok() && fs::exists(file)) {
    const Json json = Json::parse(read_text_file(file, {.max_bytes = kCheckMemory}), file);
    mark = {json.at("reason").as_string(), json.at("message").as_string(),
            json.at("schedule").as_string(), json.at("page").as_string()};
  }
  if (mark.passed()) return mark;
  const std::size_t complaint = ending.output.find(kBrokenContract);
  if (complaint != std::string::npos) {
    mark.message = shortened(ending.output.substr(complaint), kMostPrinted);
  }
  mark.printed = shortened(ending.output.substr(0, complaint), kMostPrinted);
  return mark;
}

class Grader {
 public:
  Grader(const Lab& lab, const Work& work) : lab_(lab), work_(work), marks_(lab.checks.size()) {}

  std::vector<Mark> run() {
    const Progress progress;
    for (std::size_t i = 0; i < marks_.size(); ++i) marks_[i] = mark_at_sight(lab_.checks[i]);
    progress.show("compiling");
    compile();
    progress.show("checking");
    run_checks();
    if (!lab_.plants.empty()) keep_the_bug_secret();
    std::vector<Mark> marks;
    for (const std::optional<Mark>& mark : marks_) marks.push_back(*mark);
    return marks;
  }

 private:
  [[nodiscard]] bool is_untouched(const std::string& name) const {
    return std::count(work_.untouched.begin(), work_.untouched.end(), name) > 0;
  }

  [[nodiscard]] std::optional<Mark> mark_at_sight(const Check& check) const {
    if (check.attack) {
      const std::string& file = check.attack->file;
      if (work_.problems.contains(file)) return Mark{kBadFile, work_.problems.at(file)};
      if (is_untouched(file)) return Mark{kNotWritten, "not written yet: " + file};
      return std::nullopt;
    }
    bool any_change = false;
    for (const auto& [name, problem] : work_.problems) {
      if (name.ends_with(".hpp")) return Mark{kBadFile, problem};
    }
    for (const auto& [name, path] : work_.paths) any_change = any_change || !is_untouched(name);
    if (lab_.plants.empty() || any_change) return std::nullopt;
    return Mark{kNotWritten, "not written yet: the cure"};
  }

  [[nodiscard]] bool attacks_planted_map(const Check& check) const {
    return check.attack && !lab_.plants.empty() && check.attack->map == lab_.map;
  }

  [[nodiscard]] fs::path own_tree() const { return scratch_.path() / "own"; }
  [[nodiscard]] fs::path planted_tree() const { return scratch_.path() / "planted"; }

  void compile() {
    bool own = false;
    bool planted = false;
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      own = own || (!marks_[i] && !lab_.checks[i].attack);
      planted = planted || (!marks_[i] && attacks_planted_map(lab_.checks[i]));
    }
    std::vector<Job> jobs;
    if (own) jobs.push_back(explored_map_job(lab_, work_.library, own_tree()));
    if (planted)
      jobs.push_back(
          explored_map_job(lab_, library_with(lab_, starter_files(lab_)), planted_tree()));
    const std::vector<Ending> endings = run_jobs(jobs);
    if (planted && !endings.back().ok()) {
      throw BadInput("the lab's own code does not compile: " +
                     compiler_errors(endings.back(), work_));
    }
    if (!own || endings.front().ok()) return;
    const Mark failed{kCompileError,
                      "Your code does not compile.\n" + compiler_errors(endings.front(), work_)};
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      if (!marks_[i] && !lab_.checks[i].attack) marks_[i] = failed;
    }
  }

  [[nodiscard]] Mark judge(const Check& check) const {
    if (!check.attack) {
      Files shown = library_headers(lab_.map);
      for (const auto& [name, path] : work_.paths) shown[path] = work_.written.at(name);
      return judge_code(check, {load_map(own_tree(), lab_.map), shown, work_.paths});
    }
    const explorer::Binding& target = attacks_planted_map(check)
                                          ? load_map(planted_tree(), lab_.map)
                                          : explorer::builtin_binding(check.attack->map, false);
    return judge_attack(check, work_.written.at(check.attack->file),
                        {target, library_with(lab_, starter_files(lab_)), {}});
  }

  void run_checks() {
    const auto file_for = [this](std::size_t i) { return scratch_.path() / std::to_string(i); };
    std::vector<Job> jobs;
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      if (marks_[i]) continue;
      const auto body = [&, i]() -> int {
        mark_file = file_for(i);
        hand_in(judge(lab_.checks[i]));
      };
      jobs.push_back({body, kCheckCpuSeconds, kCheckWallSeconds, kCheckMemory});
    }
    const std::vector<Ending> endings = run_jobs(jobs);
    auto ending = endings.begin();
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      if (!marks_[i]) marks_[i] = collect_mark(file_for(i), *ending++);
    }
  }

  // A schedule from our scenarios would be the answer to the student's first task.
  void keep_the_bug_secret() {
    bool has_attack = false;
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      if (lab_.checks[i].attack && marks_[i]->passed()) return;
      has_attack = has_attack || lab_.checks[i].attack;
    }
    for (std::size_t i = 0; has_attack && i < marks_.size(); ++i) {
      if (lab_.checks[i].attack || marks_[i]->schedule.empty()) continue;
      marks_[i] = {
          marks_[i]->reason,
          "The map still fails. The schedule is shown once your own scenario finds the bug."};
    }
  }

  const Lab& lab_;
  const Work& work_;
  ScratchFolder scratch_;
  std::vector<std::optional<Mark>> marks_;
};

}  // namespace

Grade grade(const Lab& lab, const Work& work) {
  Grade result{Grader(lab, work).run(), work.notes};
  for (std::size_t i = 0; i < lab.checks.size(); ++i) {
    result.max_score += lab.checks[i].points;
    result.score += result.marks[i].passed() ? lab.checks[i].points : 0;
  }
  return result;
}

}  // namespace chmlab::labs
