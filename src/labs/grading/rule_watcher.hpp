// Counts, in each execution, the steps that a check's rules are about.
#pragma once

#include <bitset>
#include <map>
#include <optional>
#include <string>
#include <typeinfo>
#include <utility>
#include <vector>

#include "labs/rule.hpp"
#include "scenario/machine.hpp"

namespace chmlab::labs {

class RuleWatcher : public explorer::Listener {
 public:
  explicit RuleWatcher(const std::vector<Rule>& rules)
      : rules_(rules), kept_somewhere_(rules.size()) {}

  void on_start(const explorer::Machine& machine) override;
  void on_step(const explorer::Step& step) override;

  // After an execution with no fault: a rule for every schedule that it broke.
  const Rule* judge_execution();
  // After all of them: a rule for some schedule that none kept.
  [[nodiscard]] const Rule* never_kept() const;
  // By all the rules, so far in this execution.
  [[nodiscard]] std::int64_t counted() const;

 private:
  using Deeds = std::bitset<kDeedNames.size()>;

  // Which of a rule's patterns name a place.
  struct Naming {
    bool counts = false;
    bool when = false;
    bool before = false;
    bool after = false;
  };

  // A kind of place, such as the `next` of any node.
  struct Target {
    bool is_lock = false;
    bool is_announcement = false;
    std::vector<Naming> by_rule;
  };

  struct ThreadState {
    int locks_held = 0;
    bool saw_reader = false;
    const Target* last_target = nullptr;
  };

  struct Tally {
    int thread = -1;  // the rule's two threads, where it names them
    int sleeper = -1;
    std::int64_t count = 0;
    bool saw_when = false;
    bool saw_before = false;
    bool saw_after = false;
  };

  void tally(const explorer::Step& step, const Deeds& deeds, const Target& target, bool locked);
  [[nodiscard]] bool is_guarded(int thread) const;
  const Target& target_of(const explorer::Step& step);
  [[nodiscard]] std::pair<std::string, std::string> names_of_place(
      const explorer::Step& step) const;
  Deeds deeds_of_access(const explorer::Step& step, const Target& target, ThreadState& thread);
  Deeds deeds_of(const explorer::Step& step, const Target& target, ThreadState& thread);
  bool starts_spinning(const explorer::Step& step);

  const std::vector<Rule>& rules_;
  std::vector<bool> kept_somewhere_;
  std::map<std::pair<const std::type_info*, std::ptrdiff_t>, Target> targets_;

  const explorer::Machine* machine_ = nullptr;
  std::vector<Tally> tallies_;
  std::vector<ThreadState> threads_;
  int running_ = -1;
  int steps_in_turn_ = 0;
  int steps_since_change_ = 0;
};

}  // namespace chmlab::labs
