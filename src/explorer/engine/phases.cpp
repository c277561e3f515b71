#include <cstring>
#include <stdexcept>
#include <utility>

#include "explorer/engine/engine.hpp"
#include "explorer/engine/names.hpp"
#include "explorer/explored.hpp"
#include "scenario/checks/structure.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::size_t kMaxRememberedVerdicts = 1'000'000;

}  // namespace

Machine::Engine::Engine(const Machine& machine, const Scenario& scenario, const Binding& binding,
                        MachineOptions options)
    : machine_(machine),
      scenario_(scenario),
      binding_(binding),
      checks_(options.checks),
      heap_(scenario.main_thread() + 1, options.heap_bytes_per_thread, checks_),
      fibers_(
          scenario.main_thread() + 1,
          [](void* engine, int thread) { static_cast<Engine*>(engine)->run_fiber(thread); }, this),
      scheduler_(scenario.main_thread(), fibers_, checks_),
      states_(scenario.threads.size() + 1),
      records_(states_.size()) {
  threads = records_.data();
  thread_count = records_.size();
  cpus = scenario.cpus;
  limits = scenario.limits;
  // The final contents join the history as calls, so that one check judges both.
  for (std::uint32_t key = 0; checks_ && key < scenario.keys.size(); ++key) {
    last_calls_.push_back({.op = Op::get, .key = key});
  }
  last_calls_.push_back({.op = Op::size});
}

const Execution& Machine::Engine::run(Strategy& strategy, Listener* listener) {
  execution_.history.clear();
  execution_ = {
      .fault = {}, .schedule = {}, .history = std::move(execution_.history), .events = {}};
  listener_ = listener;
  phase_ = Phase::setup;
  map_ = nullptr;
  clock_ = 0;
  lock_holders_ = 0;
  for (Thread& state : states_) state = {};
  heap_.reset();
  races_.reset();
  scheduler_.reset(strategy, execution_);
  explorer::runtime = this;
  binding_.attach(this);
  make_thread_records();
  if (listener != nullptr) listener->on_start(machine_);

  watching_ = false;
  const Fibers::Crash crash = fibers_.run(scenario_.main_thread());
  watching_ = true;
  if (crash.signal != 0) execution_.fault = crash_fault(crash);

  for (; !static_words_.empty(); static_words_.pop_back()) {
    const StaticWord& word = static_words_.back();
    std::memcpy(word.address, &word.bits, word.size);
  }
  if (listener != nullptr) listener->on_end(execution_);
  return execution_;
}

void Machine::Engine::make_thread_records() {
  const auto room_for = [this](const std::type_info& type) {
    constexpr std::size_t kBytes = sizeof(ExploredThread);
    static_assert(sizeof(ExploredEpoch) <= kBytes);
    return heap_.allocate(scenario_.main_thread(), type, kBytes, alignof(ExploredThread), false);
  };
  epoch = &(new (room_for(typeid(ExploredEpoch))->address) ExploredEpoch)->value;
  for (std::uint32_t index = 0; index < records_.size(); ++index) {
    records_[index] = new (room_for(typeid(ExploredThread))->address) ExploredThread(index);
  }
}

void Machine::Engine::run_fiber(int thread) {
  resume();
  std::string thrown;
  try {
    if (thread == scenario_.main_thread()) {
      run_main();
      fibers_.leave();
    }
    run_calls(scenario_.threads[thread].calls);
    scheduler_.suspend();
  } catch (const std::exception& error) {
    thrown = plain_type_name(typeid(error).name()) + ": " + error.what();
  } catch (...) {
    thrown = "an exception";
  }
  fail(FaultKind::exception, who(thread) + " throws " + thrown);
}

void Machine::Engine::run_main() {
  map_ = binding_.create({scenario_.capacity, scenario_.load_factor, scenario_.concurrency_level});
  run_calls(scenario_.setup);
  end_phase(Phase::threads);

  scheduler_.run_threads();
  resume();
  if (!scheduler_.sleepers().empty()) fail_sleepers();
  end_phase(Phase::after);

  run_calls(scenario_.after);
  end_phase(Phase::inspection);

  if (checks_) inspect();
  end_phase(Phase::inspection);
  self() = {};
  binding_.destroy(std::exchange(map_, nullptr));
  if (checks_) check_leaks();
}

void Machine::Engine::end_phase(Phase next) {
  if (listener_ != nullptr) {
    watching_ = true;
    listener_->on_phase_end(phase_);
    watching_ = false;
  }
  phase_ = next;
}

void Machine::Engine::run_calls(const std::vector<Call>& calls) {
  const Call* check = nullptr;
  for (const Call& call : calls) {
    const bool found = self().outcome.returned == 1;
    if (call.when != When::always && found != (call.when == When::if_found)) continue;
    run_call(call);
    if (call.when != When::always && has_key(call.op) && call.key == check->key &&
        found_key(call, self().outcome) != found) {
      execution_.events.set(static_cast<std::size_t>(OwnEvent::check_went_stale));
    }
    check = &call;
  }
}

void Machine::Engine::run_call(const Call& call) {
  Thread& thread = self();
  thread = {.call = &call, .outcome = {}};
  const Step begin = begin_step(StepKind::begin_call, kStartOfCall);
  scheduler_.begin_era();
  const std::size_t record = execution_.history.size();
  if (checks_) execution_.history.push_back({begin.thread, call, {}, ++clock_});
  end_step(begin);

  const KeyBits key{call.key, has_key(call.op) ? scenario_.keys[call.key].hash : 0};
  try {
    binding_.perform(map_, call, key, thread.outcome);
  } catch (const std::bad_alloc&) {
    if (!thread.allocation_failed) throw;
    thread.outcome.out_of_memory = true;
  }

  Step end = begin_step(StepKind::end_call);
  end.outcome = &thread.outcome;
  if (checks_) {
    execution_.history[record].outcome = thread.outcome;
    execution_.history[record].ended = ++clock_;
  }
  end_step(end);
  thread.call = nullptr;
}

// What a caller would notice comes before what only a look inside shows.
void Machine::Engine::inspect() {
  run_calls(last_calls_);
  check_history();
  watching_ = true;
  if (std::optional<Fault> fault = check_structure(machine_, contents_)) {
    fail(fault->kind, fault->message);
  }
  watching_ = false;
}

// Many schedules have the same history.
void Machine::Engine::check_history() {
  if (verdicts_.size() >= kMaxRememberedVerdicts) verdicts_.clear();
  const auto [known, is_new] = verdicts_.try_emplace(digest_of(execution_.history));
  Verdict& verdict = known->second;
  if (is_new) verdict = judge(scenario_, execution_.history, binding_.promise());
  if (verdict.wrong) fail(FaultKind::wrong_result, *verdict.wrong);
  if (verdict.size_inexact) execution_.events.set(static_cast<std::size_t>(OwnEvent::size_inexact));
}

}  // namespace chmlab::explorer
