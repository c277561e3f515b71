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

std::string verb_for(const Step& step) {
  if (step.kind == StepKind::free) return " frees ";
  if (!is_access(step.kind) && step.kind != StepKind::wait) return " uses ";
  return step.writes() ? " writes " : " reads ";
}

}  // namespace

// A race that came first is likely the cause, so it stays in the message.
void Engine::fail(FaultKind kind, std::string message) {
  if (run_.fault && !watching_) message += "\nBefore that: " + run_.fault->message;
  run_.fault = {kind, std::move(message)};
  fibers_.leave();
}

void Engine::disappoint(std::string_view message, const Site& site) noexcept {
  if (watching_) return;
  const std::string_view path = site.file;
  fail(FaultKind::expectation, std::string(message.empty() ? "It does not hold." : message) +
                                   "\n  " + who(scheduler_.current()) + " expected otherwise at " +
                                   std::string(path.substr(path.rfind('/') + 1)) + ":" +
                                   std::to_string(site.line));
}

void Engine::fail_access(const Step& step, int freed_by) {
  end_step(step);
  if (freed_by < 0) {
    fail(FaultKind::crash, who(step.thread) + verb_for(step) + "past the end of an object.");
  }
  fail(step.kind == StepKind::free ? FaultKind::double_free : FaultKind::use_after_free,
       who(step.thread) + verb_for(step) + phrase(place_of(step.address)) + ", which " +
           name(freed_by) + " has freed.");
}

void Engine::check_free(const Step& step, std::size_t bytes) {
  const Block* block = step.block;
  const bool is_object = block != nullptr && block->address == step.address;
  if (is_object && block->live() && block->bytes == bytes) return;
  end_step(step);
  const std::string frees = who(step.thread) + " frees ";
  if (!is_object) fail(FaultKind::crash, frees + "something that was never allocated.");
  const std::string object = place_of(step.address).object;
  if (block->live()) fail(FaultKind::crash, frees + object + " as an object of another size.");
  fail(FaultKind::double_free,
       frees + object + ", which " + name(block->freed_by) + " has freed already.");
}

std::string Engine::what_keeps(const Scheduler::Sleeper& sleeper) const {
  const std::string subject = "\n" + who(sleeper.thread);
  if (sleeper.kind == StepKind::join) {
    return subject + " waits for " + name(static_cast<int>(sleeper.expected)) + " to end";
  }
  const std::string word = phrase(place_of(sleeper.word));
  if (sleeper.kind == StepKind::wait) return subject + " sleeps on " + word;
  const std::uint32_t holder = *static_cast<const std::uint32_t*>(sleeper.word) - 1;
  const bool is_held = holder < states_.size();  // unless the mutex is gone
  return subject + " waits for " + word +
         (is_held ? ", which " + name(static_cast<int>(holder)) + " holds" : "");
}

void Engine::fail_endless_loop() {
  std::string message = who(scheduler_.current()) + " never returns: it is still going after " +
                        with_commas(self().steps_in_call - 1) + " steps.";
  for (const Scheduler::Sleeper& sleeper : scheduler_.sleepers()) {
    message += what_keeps(sleeper) + ".";
  }
  fail_to_end(FaultKind::endless_loop, message);
}

// A sleeper whose word has changed was owed a wake-up; any other is waiting for a change.
void Engine::fail_sleepers() {
  FaultKind kind = FaultKind::deadlock;
  std::string message = "No thread can run.";
  for (const Scheduler::Sleeper& sleeper : scheduler_.sleepers()) {
    message += what_keeps(sleeper);
    if (std::memcmp(sleeper.word, &sleeper.expected, sleeper.size) != 0) {
      kind = FaultKind::lost_wakeup;
      message += ", which has changed, but nothing woke it";
    }
    message += ".";
  }
  fail_to_end(kind, message);
}

// A thread that throws joins its own threads on the way out, and they may be waiting for what it
// has skipped. The exception is then the cause, so let it go on, with no more steps, and be named.
void Engine::fail_to_end(FaultKind kind, std::string message) {
  for (int thread = 0; thread < started_; ++thread) {
    if (!states_[thread].joins_to_unwind || thread == scheduler_.current()) continue;
    run_.fault = {kind, std::move(message)};
    watching_ = true;
    scheduler_.switch_to(thread);
    fibers_.leave();
  }
  fail(kind, std::move(message));
}

void Engine::check_leaks(const char* what) {
  const std::size_t own_blocks = records_.size() + 1;  // with the epoch
  std::size_t leaked = 0;
  std::vector<std::string> names;
  for (const Block& block : heap_.blocks()) {
    if (!block.live() || block.number < own_blocks) continue;
    if (++leaked <= kLeaksToName) names.push_back(place_of(block.address).object);
  }
  if (leaked == 0) return;
  if (leaked > kLeaksToName) names.push_back(std::to_string(leaked - kLeaksToName) + " more");
  fail(FaultKind::leak,
       what + std::string(", but this was never freed: ") + chmlab::join(names, ", ") + ".");
}

void Engine::note_unsafe_publication(const Step& step, int builder) {
  note_race(step, FaultKind::unsafe_publication,
            who(step.thread) + verb_for(step) + phrase(place_of(step.address)) + ", which " +
                name(builder) + " built. No release and acquire lie between the two, so " +
                name(step.thread) + " may see it half built.");
}

void Engine::note_race(const Step& step, int rival) {
  const Place place = place_of(step.address);
  note_race(step, FaultKind::data_race,
            who(step.thread) + verb_for(step) +
                (step.kind == StepKind::free ? place.object : phrase(place)) + ", which " +
                name(rival) +
                " has used. No lock, and no release and acquire, lie between the two.");
}

void Engine::note_race(const Step& step, FaultKind kind, const std::string& message) {
  run_.fault = {kind, message, run_.steps};
  if (options_.on_race != OnRace::stop) return;
  end_step(step);
  fibers_.leave();
}

Fault Engine::crash_fault(Fibers::Crash crash) const {
  if (crash.signal == Fibers::kInterrupt) {
    return {FaultKind::endless_loop,
            who(scheduler_.current()) +
                " never returns: it has stopped taking steps. It loops on ordinary variables, or "
                "waits for a real lock or thread."};
  }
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
