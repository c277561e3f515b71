#include "labs/grading/grade.hpp"

#include <algorithm>
#include <chrono>

#include "base/bad_input.hpp"
#include "base/terminal.hpp"
#include "labs/folder/sources.hpp"
#include "labs/grading/check_process.hpp"
#include "labs/grading/compiler.hpp"
#include "labs/grading/judge.hpp"
#include "labs/grading/unseen.hpp"

namespace chmlab::labs {
namespace {

namespace fs = std::filesystem;

// Twice what a lab takes to compile, and less than Gradescope's 768 MB.
constexpr std::uint64_t kRationedCompilerMemory = std::uint64_t{640} << 20U;

// The same number of lines, so that a page can still point at one.
std::string withheld_source(const std::string& text) {
  return "// Not shown, as this folder withholds the answers to other labs." +
         std::string(std::count(text.begin(), text.end(), '\n'), '\n');
}

class Grader {
  using Clock = std::chrono::steady_clock;

 public:
  Grader(const Lab& lab, const Work& work, const std::optional<Rations>& rations)
      : lab_(lab), work_(work), rations_(rations), unseen_(unseen_sharing(lab, work)) {
    for (const Check& check : lab.checks) marks_.push_back(mark_at_sight(check));
  }

  Grade run() {
    const Progress progress;
    if (rations_) rations_->so_far(result());
    progress.show("compiling");
    compile();
    progress.show("checking");
    run_checks();
    return result();
  }

 private:
  [[nodiscard]] Grade result() const {
    Grade grade{{}, work_.notes};
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      const Mark& mark = grade.marks.emplace_back(marks_[i].value_or(
          Mark{kOutOfTime, "The grader was stopped before it had finished this check."}));
      grade.max_score += lab_.checks[i].points;
      grade.score += mark.passed() ? lab_.checks[i].points : 0;
    }
    if (!lab_.plants.empty()) keep_the_bug_secret(grade.marks);
    return grade;
  }

  // On rations, a job gets this share of the time that is left, so none can starve the later ones.
  [[nodiscard]] Ending run_alone(Job job, std::size_t one_part_in) const {
    const auto spent = std::chrono::ceil<std::chrono::seconds>(Clock::now() - start_).count();
    const std::int64_t left = std::int64_t{rations_->seconds} - spent;
    if (left <= 0) return {.out_of_time = true, .output = ""};
    job.wall_seconds = std::max<std::int64_t>(left / static_cast<std::int64_t>(one_part_in), 1);
    job.memory_bytes = std::min(job.memory_bytes, kRationedCompilerMemory);
    return run_jobs({job}).front();
  }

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
    if (unseen_) return Mark{kUnseenSharing, *unseen_};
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
    std::vector<Ending> endings = rations_ ? std::vector<Ending>() : run_jobs(jobs);
    while (endings.size() < jobs.size()) endings.push_back(run_alone(jobs[endings.size()], 2));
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
    Files shown = library_with(lab_, starter_files(lab_));
    for (auto& [path, text] : shown) {
      const bool is_exhibit = path.starts_with("course/");
      if (work_.withholds_answers && !is_exhibit) text = withheld_source(text);
    }
    if (!check.attack) {
      for (const auto& [name, path] : work_.paths) shown[path] = work_.written.at(name);
      return judge_code(check, LoadedMap(own_tree(), lab_.map), shown, work_.paths);
    }
    const explorer::Binding& target = attacks_planted_map(check)
                                          ? LoadedMap(planted_tree(), lab_.map).binding()
                                          : explorer::builtin_binding(check.attack->map, false);
    return judge_attack(check, work_.written.at(check.attack->file), target, shown);
  }

  void run_checks() {
    const auto file_for = [this](std::size_t i) { return scratch_.path() / std::to_string(i); };
    std::vector<std::size_t> open;
    std::vector<Job> jobs;
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      if (marks_[i]) continue;
      open.push_back(i);
      jobs.push_back(marking_job([this, i] { return judge(lab_.checks[i]); }, file_for(i)));
    }
    const std::vector<Ending> together = rations_ ? std::vector<Ending>() : run_jobs(jobs);
    for (std::size_t job = 0; job < jobs.size(); ++job) {
      const Ending ending = rations_ ? run_alone(jobs[job], jobs.size() - job) : together[job];
      marks_[open[job]] = collect_mark(file_for(open[job]), ending);
      if (rations_) rations_->so_far(result());
    }
  }

  // A schedule from our scenarios would be the answer to the student's first task.
  void keep_the_bug_secret(std::vector<Mark>& marks) const {
    bool has_attack = false;
    for (std::size_t i = 0; i < marks.size(); ++i) {
      if (lab_.checks[i].attack && marks[i].passed()) return;
      has_attack = has_attack || lab_.checks[i].attack;
    }
    for (std::size_t i = 0; has_attack && i < marks.size(); ++i) {
      if (lab_.checks[i].attack || marks[i].schedule.empty()) continue;
      marks[i] = {
          marks[i].reason,
          "The map still fails. The schedule is shown once your own scenario finds the bug."};
    }
  }

  const Lab& lab_;
  const Work& work_;
  const std::optional<Rations>& rations_;
  const Clock::time_point start_ = Clock::now();
  const std::optional<std::string> unseen_;
  ScratchFolder scratch_;
  std::vector<std::optional<Mark>> marks_;
};

}  // namespace

Grade grade(const Lab& lab, const Work& work, const std::optional<Rations>& rations) {
  return Grader(lab, work, rations).run();
}

}  // namespace chmlab::labs
