// Replay strings. "v1-binlocked-5d0c1a-12b.40a.41x-9e37f2" is the format's version, the subject's
// name, a hash of its input, the schedule and a hash of the steps that it leads to. The schedule
// reads: before step 12 switch to the second thread, before step 40 to the first, and let the
// allocation at step 41 fail. "0" is the schedule with no such choices. With weak memory the name
// ends in ".weak", and "17s2" lets step 17 have outcome 2.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "explorer/run.hpp"

namespace chmlab::explorer {

struct Replay {
  std::string map;
  std::uint32_t scenario_hash = 0;
  Schedule schedule;
  std::uint32_t steps_hash = 0;
  Memory memory = Memory::sequential;

  bool operator==(const Replay&) const = default;
};

// `input` is any hash of what, besides the code, decides the subject's steps.
Replay make_replay(std::string_view name, Memory memory, std::uint64_t input, const Run& run);
std::uint32_t short_hash(std::uint64_t hash);

std::string to_string(const Replay& replay);
// Nothing if the text is not one. Throws BadInput if it is of a newer format.
std::optional<Replay> read_replay(std::string_view text);

// Makes a schedule's choices, and the default one everywhere else.
class Follow : public Strategy {
 public:
  explicit Follow(const Schedule& schedule) : schedule_(schedule) {}

  int pick(const Choice& choice) override {
    if (finished() || next().step != choice.step || next().thread < 0 ||
        (choice.runnable & only(next().thread)) == 0) {
      return choice.by_default();
    }
    return schedule_[made_++].thread;
  }

  bool allocation_fails(std::uint32_t step) override {
    if (finished() || next() != Deviation{step, Deviation::kFailAllocation}) return false;
    ++made_;
    return true;
  }

  int pick_outcome(std::uint32_t step, int count) override {
    if (finished() || next().step != step || next().outcome() <= 0 || next().outcome() >= count) {
      return 0;
    }
    return schedule_[made_++].outcome();
  }

  [[nodiscard]] bool finished() const { return made_ == schedule_.size(); }

 private:
  [[nodiscard]] const Deviation& next() const { return schedule_[made_]; }

  const Schedule& schedule_;
  std::size_t made_ = 0;
};

}  // namespace chmlab::explorer
