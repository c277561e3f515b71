// One run in full: each step with its place in the source and a plain sentence.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "explorer/run.hpp"

namespace chmlab::explorer {

struct Frame {
  std::string path;  // as the compiler saw it
  std::string file;  // from the project's root: "binlocked/transfer.hpp"
  int line = 0;
  std::string function;  // "Segment::put"; a lambda has the name of the function around it
};

enum class Weight : std::uint8_t {
  routine,      // comparing a key, a pause, a fence
  reclamation,  // epochs and lists of garbage
  algorithm,
};

struct TracedStep {
  Step step;         // its block, site and outcome last only while an Observer has it
  std::string call;  // "put(1, 10)"
  Place place;       // of the address, or of an event's subject
  std::string old_text;
  std::string new_text;
  std::string sentence;  // with no subject: "reads bin 1 of table#1: null"
  Weight weight = Weight::algorithm;

  // The explored code's own frames, innermost first. Empty for the start and the end of a call.
  std::vector<Frame> stack;
  std::size_t site = 0;  // the frame to show: the first that is more than an accessor

  // Steps left out just after this one, because they only went round a loop again.
  std::uint64_t repeats_omitted = 0;
  bool is_fault = false;

  // Of a stale step: where in the trace are the store that it saw, and the latest one. Nothing for
  // a value that was there from the start.
  std::optional<std::size_t> saw;
  std::optional<std::size_t> missed;
  std::string missed_text;
};

class Engine;

// How a client has its steps told.
struct Narration {
  // Gives a step's stack and site, and the words for a call.
  std::function<void(TracedStep&)> locate;
  // Hears of each step that is kept, once it is in words. `repeats_omitted` and `is_fault` come
  // later.
  std::function<void(const TracedStep&)> on_step{};
  std::function<void(Phase)> on_phase_end{};
  // Steps outside Phase::threads and Phase::after are left out, before this many, events included.
  std::uint64_t keep_all_from = UINT64_MAX;
};

// Takes down one run.
class Tracer final : public StepListener {
 public:
  Tracer(const Engine& engine, Narration narration);

  void on_step(const Step& step) override;
  void on_phase_end(Phase phase) override;
  // Once the run is over.
  std::vector<TracedStep> take_steps();

 private:
  bool is_repeat(const Step& step);
  void explain_staleness(TracedStep& traced);

  const Engine& engine_;
  Narration narration_;
  std::vector<TracedStep> steps_;
  std::vector<std::size_t> rows_;    // in steps_, of each step that is no event
  std::optional<std::size_t> race_;  // in steps_
  std::uint64_t seen_ = 0;
  std::unordered_map<std::uint64_t, int> times_;  // of each step, since anything changed
  int repeats_in_a_row_ = 0;
};

// The others are found by looking back over a whole run, or just after a step.
bool ends_at_its_step(FaultKind kind);

// A column for each of `names`, and no line about the fault. Without `all_steps`, routine steps are
// left out, and reclamation too unless the fault is about memory.
std::string format_steps(std::vector<std::string> names, const std::vector<TracedStep>& steps,
                         const std::optional<Fault>& fault, bool all_steps);

// "FAULT in a schedule with 1 preemption (10 schedules run)", the table, and the fault's message.
// `schedules` is nothing if the run was a replay.
std::string format_run(const Run& run, std::optional<std::uint64_t> schedules,
                       const std::string& table);

// "1 step", "2,000 steps"
std::string counted(std::uint64_t number, const std::string& noun);

}  // namespace chmlab::explorer
