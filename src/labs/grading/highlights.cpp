#include "labs/grading/highlights.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <vector>

namespace chmlab::labs {
namespace {

using explorer::StepKind;
using explorer::TracedStep;
using explorer::Weight;

constexpr std::size_t kMostRows = 12;
constexpr std::size_t kMostCounted = 3;

// What makes a step worth a row. A step has the best that applies.
enum Merit : int {
  kNone,
  kCallEdge,   // a call starts or returns
  kOwnChange,  // the student's line changes something; or two threads use one lock
  kConflict,   // two threads use one place in turn, and one of them writes
  kSwitch,     // a thread is stopped here, in the middle of a call
  kNamed,      // it changes or frees what the message names
  kCause,      // a rule counts it, an allocation fails, or a loop goes on and on
  kFault,
};

bool is_reclamation(const std::string& path) {
  return path.find("/reclamation/") != std::string::npos;
}

bool is_a_lock(const TracedStep& traced) { return traced.place.field.ends_with("lock"); }

class Picker {
 public:
  Picker(const std::vector<TracedStep>& steps, const Clues& clues)
      : steps_(steps), clues_(clues), merits_(steps.size(), kNone) {
    for (const auto& [name, path] : clues.own_paths) {
      about_reclamation_ = about_reclamation_ || is_reclamation(path);
    }
  }

  std::set<std::size_t> run() {
    for (std::size_t i = 0; i < steps_.size(); ++i) weigh_alone(i);
    weigh_conflicts();
    weigh_switches();
    weigh_locks_left_held();
    std::size_t counted = 0;
    for (auto step = clues_.counted.rbegin(); step != clues_.counted.rend(); ++step) {
      if (++counted <= kMostCounted) raise(*step, kCause);
    }
    drop_bystanders();
    // Among equals, the nearer to the end the better.
    std::vector<std::size_t> order(steps_.size());
    std::iota(order.rbegin(), order.rend(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [this](std::size_t a, std::size_t b) { return merits_[a] > merits_[b]; });
    std::erase_if(order, [this](std::size_t i) { return merits_[i] == kNone; });
    // A step means little without the call that it is part of.
    std::set<std::size_t> picked;
    for (const std::size_t index : order) {
      std::set<std::size_t> more = picked;
      more.insert({index, start_of_call(index)});
      if (more.size() <= kMostRows) picked = more;
    }
    return picked;
  }

 private:
  void raise(std::size_t index, Merit merit) { merits_[index] = std::max(merits_[index], merit); }

  [[nodiscard]] std::size_t start_of_call(std::size_t index) const {
    for (std::size_t i = index + 1; i-- > 0;) {
      const explorer::Step& step = steps_[i].step;
      if (step.kind == StepKind::begin_call && step.thread == steps_[index].step.thread) return i;
    }
    return index;
  }

  [[nodiscard]] bool is_on_topic(const TracedStep& traced) const {
    if (traced.step.kind == StepKind::event || traced.weight == Weight::routine) return false;
    const bool reclaims = traced.weight == Weight::reclamation ||
                          (!traced.stack.empty() && is_reclamation(traced.stack.front().file));
    return about_reclamation_ || !reclaims;
  }

  [[nodiscard]] bool is_own(const TracedStep& traced) const {
    return !traced.stack.empty() &&
           std::any_of(clues_.own_paths.begin(), clues_.own_paths.end(), [&](const auto& own) {
             return own.second == traced.stack[traced.site].file;
           });
  }

  void weigh_alone(std::size_t index) {
    const TracedStep& traced = steps_[index];
    const StepKind kind = traced.step.kind;
    const bool is_named = traced.place.object.find('#') != std::string::npos &&
                          clues_.message.find(traced.place.object) != std::string::npos;
    if (traced.is_fault) raise(index, kFault);
    if (traced.repeats_omitted > 0) raise(index, kCause);
    if (kind == StepKind::allocate && !traced.step.succeeded) raise(index, kCause);
    if (is_named && (kind == StepKind::free || kind == StepKind::allocate)) raise(index, kNamed);
    if (!is_on_topic(traced)) return;
    if (is_named && traced.step.writes()) raise(index, kNamed);
    if (kind == StepKind::wait && traced.step.succeeded) raise(index, kSwitch);
    if (kind == StepKind::begin_call || kind == StepKind::end_call) raise(index, kCallEdge);
    if (is_own(traced) && traced.step.writes() && !is_a_lock(traced)) raise(index, kOwnChange);
  }

  void weigh_conflicts() {
    std::map<const void*, std::map<int, std::size_t>> last_uses;  // by place and thread
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const explorer::Step& step = steps_[i].step;
      const bool in_the_race = step.phase == explorer::Phase::threads && is_access(step.kind);
      if (!in_the_race || !is_on_topic(steps_[i])) continue;
      const Merit merit = is_a_lock(steps_[i]) ? kOwnChange : kConflict;
      std::map<int, std::size_t>& uses = last_uses[step.address];
      std::erase_if(uses, [&](const auto& use) {
        if (use.first == step.thread || !(steps_[use.second].step.writes() || step.writes()))
          return false;
        raise(use.second, merit);
        raise(i, merit);
        return true;
      });
      uses[step.thread] = i;
    }
  }

  // Once calls of two threads are known to be involved, the other calls are only noise.
  void drop_bystanders() {
    std::set<std::size_t> involved;
    std::set<int> threads;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const bool is_named = steps_[i].step.kind == StepKind::begin_call &&
                            clues_.message.find(steps_[i].call) != std::string::npos;
      if (!is_named && merits_[i] < kSwitch) continue;
      involved.insert(start_of_call(i));
      threads.insert(steps_[i].step.thread);
    }
    for (std::size_t i = 0; threads.size() > 1 && i < steps_.size(); ++i) {
      if (merits_[i] != kNone && !involved.contains(start_of_call(i))) merits_[i] = kNone;
    }
  }

  // A lock's word is 0 when it is free.
  void weigh_locks_left_held() {
    std::map<const void*, std::size_t> takings;
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      const explorer::Step& step = steps_[i].step;
      if (!is_a_lock(steps_[i]) || !step.writes()) continue;
      if (step.new_value == 0) takings.erase(step.address);
      if (step.new_value != 0 && step.old_value == 0) takings[step.address] = i;
    }
    for (const auto& [lock, index] : takings) raise(index, kCause);
  }

  void weigh_switches() {
    std::size_t last_shown = 0;
    for (std::size_t i = 0; i + 1 < steps_.size(); ++i) {
      if (is_on_topic(steps_[i])) last_shown = i;
      const bool switches = steps_[i + 1].step.thread != steps_[i].step.thread;
      if (switches && steps_[last_shown].step.kind != StepKind::end_call)
        raise(last_shown, kSwitch);
    }
  }

  const std::vector<TracedStep>& steps_;
  const Clues& clues_;
  std::vector<Merit> merits_;
  bool about_reclamation_ = false;
};

}  // namespace

std::string format_highlights(const explorer::Scenario& scenario, explorer::Trace trace,
                              const Clues& clues) {
  const std::set<std::size_t> picked = Picker(trace.steps, clues).run();
  for (std::size_t i = 0; i < trace.steps.size(); ++i) {
    TracedStep& traced = trace.steps[i];
    traced.weight = picked.contains(i) ? Weight::algorithm : Weight::routine;
    if (picked.contains(i)) continue;
    traced.repeats_omitted = 0;
    traced.stack.clear();  // or its name would widen the column
  }
  return format_steps(scenario, trace) + "(The other " +
         std::to_string(trace.steps.size() - picked.size()) + " steps are folded.)\n";
}

}  // namespace chmlab::labs
