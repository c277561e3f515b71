#include "labs/grading/rule_watcher.hpp"

#include <algorithm>

#include "explorer/explored.hpp"

namespace chmlab::labs {
namespace {

using explorer::Step;
using explorer::StepKind;

// No loop of ours that gives up by itself runs this long, and the engine lets one that does not
// run longer still before it switches threads.
constexpr int kSpinWithoutChange = 400;
constexpr int kSpinWithChanges = 4000;

constexpr std::size_t bit(Deed deed) { return static_cast<std::size_t>(deed); }

// "node#3(33)" is a "node", "bin 5" a "bin" and "the lock" a "lock".
std::string kind_of(std::string label) {
  if (label.starts_with("the ")) label.erase(0, 4);
  if (label.starts_with("thread ")) return "thread";
  label.erase(std::min(label.find_first_of("#("), label.size()));
  return label.erase(label.find_last_not_of(" 0123456789") + 1);
}

bool any_names(const std::vector<std::string>& patterns, const std::string& object,
               const std::string& field) {
  return std::any_of(patterns.begin(), patterns.end(), [&](const std::string& pattern) {
    return pattern == object || pattern == object + "." + field || pattern == "*." + field;
  });
}

}  // namespace

void RuleWatcher::on_start(const explorer::Machine& machine) {
  machine_ = &machine;
  const std::vector<explorer::ThreadScript>& scripts = machine.scenario().threads;
  threads_.assign(scripts.size(), {});
  running_ = -1;
  const auto number_of = [&](const std::string& name) {
    const auto found = std::find_if(scripts.begin(), scripts.end(),
                                    [&](const auto& script) { return script.name == name; });
    return found == scripts.end() ? -1 : static_cast<int>(found - scripts.begin());
  };
  tallies_.clear();
  for (const Rule& rule : rules_)
    tallies_.push_back({number_of(rule.thread), number_of(rule.asleep)});
}

void RuleWatcher::on_step(const Step& step) {
  if (rules_.empty() || step.phase != explorer::Phase::threads || step.kind == StepKind::event) {
    return;
  }
  ThreadState& thread = threads_[step.thread];
  // A yield has no address: it is about what the thread has just looked at.
  if (step.address != nullptr || thread.last_target == nullptr)
    thread.last_target = &target_of(step);
  const Target& target = *thread.last_target;
  const bool locked = thread.locks_held > 0;
  const Deeds deeds = deeds_of(step, target, thread);

  for (std::size_t index = 0; index < rules_.size(); ++index) {
    const Rule& rule = rules_[index];
    Tally& tally = tallies_[index];
    if (tally.thread >= 0 && tally.thread != step.thread) continue;
    if (rule.when && deeds[bit(*rule.when)]) tally.saw_when = true;
    if (rule.before && deeds[bit(*rule.before)]) tally.saw_before = true;
    if (tally.saw_before || !deeds[bit(rule.deed)] || !target.named_by_rule[index]) continue;
    if (rule.value && (step.outcome == nullptr || step.outcome->returned != rule.value)) continue;
    if (tally.sleeper >= 0 && machine_->sleeping_on(tally.sleeper) == nullptr) continue;
    if (rule.locked.value_or(locked) == locked) ++tally.count;
  }
}

const Rule* RuleWatcher::judge_execution() {
  for (std::size_t index = 0; index < rules_.size(); ++index) {
    const Rule& rule = rules_[index];
    const Tally& tally = tallies_[index];
    if ((rule.when && !tally.saw_when) || (rule.before && !tally.saw_before)) continue;
    if (tally.count >= rule.at_least && tally.count <= rule.at_most) {
      kept_somewhere_[index] = true;
    } else if (rule.in_every_schedule) {
      return &rule;
    }
  }
  return nullptr;
}

const Rule* RuleWatcher::never_kept() const {
  for (std::size_t index = 0; index < rules_.size(); ++index) {
    if (!rules_[index].in_every_schedule && !kept_somewhere_[index]) return &rules_[index];
  }
  return nullptr;
}

const RuleWatcher::Target& RuleWatcher::target_of(const Step& step) {
  const explorer::Block* block = step.block;
  const auto offset =
      block == nullptr ? 0 : static_cast<const std::byte*>(step.address) - block->address;
  const auto [known, is_new] =
      targets_.try_emplace({block == nullptr ? nullptr : block->type, offset});
  Target& target = known->second;
  if (!is_new) return target;

  const explorer::Place place = machine_->place_of(step.address);
  const std::string object = block == nullptr ? "outside" : kind_of(place.object);
  const std::string field = kind_of(place.field);
  target.is_lock = field == "lock";
  target.is_announcement = object == "thread";
  for (const Rule& rule : rules_) {
    target.named_by_rule.push_back((rule.on.empty() || any_names(rule.on, object, field)) &&
                                   !any_names(rule.except, object, field));
  }
  return target;
}

RuleWatcher::Deeds RuleWatcher::deeds_of_access(const Step& step, const Target& target,
                                                ThreadState& thread) {
  Deeds deeds;
  deeds.set(bit(Deed::access)).set(bit(step.writes() ? Deed::write : Deed::read));
  if (target.is_lock && (step.old_value == 0) != (step.new_value == 0)) {
    deeds[bit(Deed::lock)] = step.old_value == 0;
    thread.locks_held += step.old_value == 0 ? 1 : -1;
  }
  if (target.is_announcement) {
    // The thread that ran the setup is in no call while the others run, so it says nothing.
    const auto owner =
        reinterpret_cast<const explorer::ExploredThread*>(step.block->address)->index;
    if (owner < threads_.size() && owner != static_cast<std::uint32_t>(step.thread)) {
      thread.saw_reader = step.old_value != chm::detail::kNotReading;
    }
  }
  return deeds;
}

RuleWatcher::Deeds RuleWatcher::deeds_of(const Step& step, const Target& target,
                                         ThreadState& thread) {
  Deeds deeds = is_access(step.kind) ? deeds_of_access(step, target, thread) : Deeds();
  deeds[bit(Deed::allocate)] = step.kind == StepKind::allocate && step.succeeded;
  deeds[bit(Deed::free)] = step.kind == StepKind::free;
  deeds[bit(Deed::free_past_reader)] = step.kind == StepKind::free && thread.saw_reader;
  deeds[bit(Deed::sleep)] = step.kind == StepKind::wait && step.succeeded;
  deeds[bit(Deed::spin)] = starts_spinning(step) || step.kind == StepKind::yield;
  deeds[bit(Deed::wait)] = deeds[bit(Deed::sleep)] || deeds[bit(Deed::spin)];
  deeds[bit(Deed::light_fence)] = step.kind == StepKind::light_fence;
  deeds[bit(Deed::heavy_fence)] = step.kind == StepKind::heavy_fence;
  deeds[bit(Deed::finish_call)] = step.kind == StepKind::end_call;
  return deeds;
}

bool RuleWatcher::starts_spinning(const Step& step) {
  if (step.thread != running_ || step.kind == StepKind::begin_call) {
    running_ = step.thread;
    steps_in_turn_ = steps_since_change_ = 0;
  }
  if (step.writes() && step.old_value != step.new_value) steps_since_change_ = 0;
  ++steps_since_change_;
  ++steps_in_turn_;
  return steps_since_change_ == kSpinWithoutChange || steps_in_turn_ == kSpinWithChanges;
}

}  // namespace chmlab::labs
