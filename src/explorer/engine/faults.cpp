#include <csignal>
#include <cstring>
#include <utility>

#include "base/text.hpp"
#include "explorer/engine/engine.hpp"
#include "explorer/engine/names.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::uintptr_t kNullPageBytes = 1 << 16;
constexpr std::size_t kLeaksToName = 4;

std::string verb_for(const Step& step) { return step.writes() ? " writes " : " reads "; }

}  // namespace

std::string Machine::Engine::who(int thread) const {
  const Call* call = states_[thread].call;
  if (call != nullptr) return scenario_.thread_name(thread) + "'s " + scenario_.spell(*call);
  return phase_ == Phase::setup ? "The map's constructor" : "The map's destructor";
}

// A race that came first is likely the cause, so it stays in the message.
void Machine::Engine::fail(FaultKind kind, std::string message) {
  if (execution_.fault) message += "\nBefore that: " + execution_.fault->message;
  execution_.fault = {kind, std::move(message)};
  fibers_.leave();
}

void Machine::Engine::fail_access(const Step& step) {
  end_step(step);
  if (step.block == nullptr) {
    fail(FaultKind::crash, who(step.thread) + verb_for(step) + "past the end of an object.");
  }
  fail(FaultKind::use_after_free, who(step.thread) + verb_for(step) +
                                      phrase(machine_.place_of(step.address)) + ", which " +
                                      scenario_.thread_name(step.block->freed_by) + " has freed.");
}

void Machine::Engine::check_free(const Step& step, std::size_t bytes) {
  const Block* block = step.block;
  const bool is_object = block != nullptr && block->address == step.address;
  if (is_object && block->live() && block->bytes == bytes) return;
  end_step(step);
  const std::string frees = who(step.thread) + " frees ";
  if (!is_object) fail(FaultKind::crash, frees + "something that was never allocated.");
  const std::string object = machine_.place_of(step.address).object;
  if (block->live()) fail(FaultKind::crash, frees + object + " as an object of another size.");
  fail(FaultKind::double_free, frees + object + ", which " +
                                   scenario_.thread_name(block->freed_by) + " has freed already.");
}

void Machine::Engine::fail_endless_loop() {
  std::string message = who(scheduler_.current()) + " never returns: it is still going after " +
                        with_commas(self().steps_in_call - 1) + " steps.";
  for (const Scheduler::Sleeper& sleeper : scheduler_.sleepers()) {
    message +=
        "\n" + who(sleeper.thread) + " sleeps on " + phrase(machine_.place_of(sleeper.word)) + ".";
  }
  fail(FaultKind::endless_loop, message);
}

// A sleeper whose word has changed was owed a wake-up; any other is waiting for a change.
void Machine::Engine::fail_sleepers() {
  FaultKind kind = FaultKind::deadlock;
  std::string message = "No thread can run.";
  for (const Scheduler::Sleeper& sleeper : scheduler_.sleepers()) {
    message += "\n" + who(sleeper.thread) + " sleeps on " + phrase(machine_.place_of(sleeper.word));
    if (std::memcmp(sleeper.word, &sleeper.expected, sizeof sleeper.expected) != 0) {
      kind = FaultKind::lost_wakeup;
      message += ", which has changed, but nothing woke it";
    }
    message += ".";
  }
  fail(kind, message);
}

void Machine::Engine::check_leaks() {
  const std::size_t own_blocks = records_.size() + 1;  // with the epoch
  std::size_t leaked = 0;
  std::vector<std::string> names;
  for (const Block& block : heap_.blocks()) {
    if (!block.live() || block.number < own_blocks) continue;
    if (++leaked <= kLeaksToName) names.push_back(machine_.place_of(block.address).object);
  }
  if (leaked == 0) return;
  if (leaked > kLeaksToName) names.push_back(std::to_string(leaked - kLeaksToName) + " more");
  fail(FaultKind::leak,
       "The map is destroyed, but this was never freed: " + join(names, ", ") + ".");
}

bool Machine::Engine::wants_race() const {
  return !execution_.fault && binding_.promise() != Promise::nothing;
}

void Machine::Engine::note_unsafe_publication(const Step& step) {
  execution_.fault = {FaultKind::unsafe_publication,
                      who(step.thread) + verb_for(step) + phrase(machine_.place_of(step.address)) +
                          ", which " + scenario_.thread_name(step.block->thread) +
                          " built. No release and acquire lie between the two, so " +
                          scenario_.thread_name(step.thread) + " may see it half built.",
                      execution_.steps};
}

void Machine::Engine::note_race(const Step& step, int rival) {
  const Place place = machine_.place_of(step.address);
  const std::string action =
      step.kind == StepKind::free ? " frees " + place.object : verb_for(step) + phrase(place);
  execution_.fault = {FaultKind::data_race,
                      who(step.thread) + action + ", which " + scenario_.thread_name(rival) +
                          " has used. No lock, and no release and acquire, lie between the two.",
                      execution_.steps};
}

Fault Machine::Engine::crash_fault(Fibers::Crash crash) const {
  std::string what = "does something that the processor refuses.";
  if (crash.signal == SIGABRT) {
    what = "aborts: an assertion fails, or an exception leaves a noexcept function.";
  } else if (crash.signal == SIGFPE) {
    what = "divides by zero.";
  } else if (fibers_.is_stack_guard(crash.address)) {
    what = "overflows its stack.";
  } else if (crash.signal == SIGSEGV || crash.signal == SIGBUS) {
    // The system reports no address at all for some wild ones.
    const bool near_null = reinterpret_cast<std::uintptr_t>(crash.address) < kNullPageBytes;
    what =
        near_null ? "follows a pointer that is null or was never set." : "follows a wild pointer.";
  }
  return {FaultKind::crash, who(scheduler_.current()) + " " + what};
}

}  // namespace chmlab::explorer
