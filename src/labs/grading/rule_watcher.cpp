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

bool names(const std::optional<Pattern>& pattern, const std::string& object,
           const std::string& field) {
  return pattern && (pattern->on.empty() || any_names(pattern->on, object, field)) &&
         !any_names(pattern->except, object, field);
}

bool is_at_least(std::memory_order order, std::memory_order half) {
  return order == half || order == std::memory_order_acq_rel || order == std::memory_order_seq_cst;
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
  if (rules_.empty() || step.phase != explorer::Phase::threads) return;
  ThreadState& thread = threads_[step.thread];
  const bool locked = thread.locks_held > 0;
  if (step.kind == StepKind::event) {
    return tally(step, Deeds().set(bit(Deed::event)), target_of(step), locked);
  }
  // A yield has no address: it is about what the thread has just looked at.
  if (step.address != nullptr || step.kind == StepKind::allocate || thread.last_target == nullptr) {
    thread.last_target = &target_of(step);
  }
  tally(step, deeds_of(step, *thread.last_target, thread), *thread.last_target, locked);
}

void RuleWatcher::tally(const Step& step, const Deeds& deeds, const Target& target, bool locked) {
  for (std::size_t index = 0; index < rules_.size(); ++index) {
    const Rule& rule = rules_[index];
    const Naming& named = target.by_rule[index];
    Tally& tally = tallies_[index];
    if (tally.thread >= 0 && tally.thread != step.thread) continue;
    const bool has_begun = !rule.after || tally.saw_after;
    tally.saw_when = tally.saw_when || (named.when && deeds[bit(rule.when->deed)]);
    tally.saw_after = tally.saw_after || (named.after && deeds[bit(rule.after->deed)]);
    if (!has_begun) continue;
    tally.saw_before = tally.saw_before || (named.before && deeds[bit(rule.before->deed)]);
    if (tally.saw_before || !named.counts || !deeds[bit(rule.counts.deed)]) continue;
    if (rule.value && (step.outcome == nullptr || step.outcome->returned != rule.value)) continue;
    if (tally.sleeper >= 0 && machine_->sleeping_on(tally.sleeper) == nullptr) continue;
    if (rule.guarded && *rule.guarded != is_guarded(step.thread)) continue;
    if (rule.locked.value_or(locked) == locked) ++tally.count;
  }
}

bool RuleWatcher::is_guarded(int thread) const {
  return machine_->runtime().threads[thread]->announced.peek() != chm::detail::kNotReading;
}

const Rule* RuleWatcher::judge_execution() {
  for (std::size_t index = 0; index < rules_.size(); ++index) {
    const Rule& rule = rules_[index];
    const Tally& tally = tallies_[index];
    if ((rule.when && !tally.saw_when) || (rule.before && !tally.saw_before) ||
        (rule.after && !tally.saw_after))
      continue;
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

std::int64_t RuleWatcher::counted() const {
  std::int64_t sum = 0;
  for (const Tally& tally : tallies_) sum += tally.count;
  return sum;
}

const RuleWatcher::Target& RuleWatcher::target_of(const Step& step) {
  std::pair<const std::type_info*, std::ptrdiff_t> kind{nullptr, 0};
  if (step.kind == StepKind::event) {
    kind = {&typeid(step.event), static_cast<std::ptrdiff_t>(step.event)};
  } else if (step.block != nullptr) {
    kind = {step.block->type, static_cast<const std::byte*>(step.address) - step.block->address};
  } else if (step.kind == StepKind::allocate) {
    kind = {step.type, -1};
  }
  const auto [known, is_new] = targets_.try_emplace(kind);
  Target& target = known->second;
  if (!is_new) return target;

  const auto [object, field] = names_of_place(step);
  target.is_lock = field == "lock";
  target.is_announcement = object == "thread";
  for (const Rule& rule : rules_) {
    target.by_rule.push_back({names(rule.counts, object, field), names(rule.when, object, field),
                              names(rule.before, object, field), names(rule.after, object, field)});
  }
  return target;
}

std::pair<std::string, std::string> RuleWatcher::names_of_place(const Step& step) const {
  if (step.kind == StepKind::event) {
    return {std::string(chm::detail::kEventNames[static_cast<std::size_t>(step.event)]), ""};
  }
  if (step.block != nullptr) {
    const explorer::Place place = machine_->place_of(step.address);
    return {kind_of(place.object), kind_of(place.field)};
  }
  // An allocation that failed has made nothing to name, so it goes by an earlier one of its type.
  for (const explorer::Block& block : machine_->blocks()) {
    if (step.kind != StepKind::allocate || block.type != step.type) continue;
    return {kind_of(machine_->place_of(block.address).object), ""};
  }
  return {"outside", ""};
}

RuleWatcher::Deeds RuleWatcher::deeds_of_access(const Step& step, const Target& target,
                                                ThreadState& thread) {
  Deeds deeds;
  deeds.set(bit(Deed::access)).set(bit(step.writes() ? Deed::write : Deed::read));
  deeds[bit(Deed::change)] = step.writes() && step.old_value != step.new_value;
  deeds[bit(Deed::failed_cas)] = step.kind == StepKind::compare_exchange && !step.succeeded;
  deeds[bit(Deed::unordered)] = step.unordered;
  if (is_atomic(step.kind)) {
    deeds[bit(Deed::without_acquire)] =
        step.kind != StepKind::store && !is_at_least(step.order, std::memory_order_acquire);
    deeds[bit(Deed::without_release)] =
        step.writes() && !is_at_least(step.order, std::memory_order_release);
  }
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
  deeds[bit(Deed::failed_allocation)] = step.kind == StepKind::allocate && !step.succeeded;
  deeds[bit(Deed::free)] = step.kind == StepKind::free;
  deeds[bit(Deed::free_past_reader)] = step.kind == StepKind::free && thread.saw_reader;
  deeds[bit(Deed::sleep)] = step.kind == StepKind::wait && step.succeeded;
  deeds[bit(Deed::wake)] = step.kind == StepKind::wake;
  deeds[bit(Deed::yield)] = step.kind == StepKind::yield;
  deeds[bit(Deed::spin)] = starts_spinning(step) || step.kind == StepKind::yield;
  deeds[bit(Deed::wait)] = deeds[bit(Deed::sleep)] || deeds[bit(Deed::spin)];
  deeds[bit(Deed::light_fence)] = step.kind == StepKind::light_fence;
  deeds[bit(Deed::heavy_fence)] = step.kind == StepKind::heavy_fence;
  deeds[bit(Deed::finish_call)] = step.kind == StepKind::end_call;
  deeds[bit(Deed::fail_call)] = step.outcome != nullptr && step.outcome->out_of_memory;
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
