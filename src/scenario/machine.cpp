#include "scenario/machine.hpp"

#include <stdexcept>
#include <unordered_map>
#include <utility>

#include "base/bad_input.hpp"
#include "explorer/engine/engine.hpp"
#include "scenario/checks/structure.hpp"
#include "scenario/output/places.hpp"

namespace chmlab::explorer {

// A scenario as a Program: build the map, make the calls, judge them, and destroy it.
class Machine::Script final : public Program {
 public:
  Script(const Machine& machine, const Scenario& scenario, const Binding& binding,
         MachineOptions options)
      : machine_(machine),
        scenario_(scenario),
        binding_(binding),
        checks_(options.checks),
        engine_(*this, execution_,
                {.threads = scenario.main_thread(),
                 .checks = options.checks,
                 .memory = scenario.memory,
                 .on_race = binding.promise() == Promise::nothing ? OnRace::ignore : OnRace::note,
                 .heap_bytes_per_thread = options.heap_bytes_per_thread,
                 .ask_alone = options.ask_alone}),
        callers_(scenario.threads.size() + 1) {
    engine_.cpus = scenario.cpus;
    engine_.limits = scenario.limits;
    // The final contents join the history as calls, so that one check judges both.
    for (std::uint32_t key = 0; checks_ && key < scenario.keys.size(); ++key) {
      last_calls_.push_back({.op = Op::get, .key = key});
    }
    last_calls_.push_back({.op = Op::size});
  }

  void prepare() {
    execution_.history.clear();
    map_ = nullptr;
    clock_ = 0;
    lock_holders_ = 0;
    for (Caller& caller : callers_) caller = {};
    engine_.prepare();
    binding_.attach(&engine_);
  }

  void run_main() override {
    map_ =
        binding_.create({scenario_.capacity, scenario_.load_factor, scenario_.concurrency_level});
    run_calls(scenario_.setup);
    engine_.run_threads(scenario_.main_thread());
    run_calls(scenario_.after);
    engine_.end_phase(Phase::inspection);

    if (checks_) inspect();
    engine_.end_phase(Phase::inspection);
    binding_.destroy(std::exchange(map_, nullptr));
    if (checks_) engine_.check_leaks("The map is destroyed");
  }

  void run_thread(int thread) override { run_calls(scenario_.threads[thread].calls); }

  void on_event(int thread, chm::detail::Event what) override {
    using enum chm::detail::Event;
    if (what != lock_acquired && what != lock_released) return;
    const int change = what == lock_acquired ? 1 : -1;
    int& held = callers_[thread].locks_held;
    lock_holders_ += (held + change > 0 ? 1 : 0) - (held > 0 ? 1 : 0);
    held += change;
    if (lock_holders_ > 1) note(OwnEvent::locks_held_together);
  }

  [[nodiscard]] std::string thread_name(int thread) const override {
    return scenario_.thread_name(thread);
  }

  [[nodiscard]] std::string who(int thread) const override {
    const Call* call = engine_.call_of(thread);
    if (call != nullptr) return thread_name(thread) + "'s " + scenario_.spell(*call);
    return engine_.phase() == Phase::setup ? "The map's constructor" : "The map's destructor";
  }

  [[nodiscard]] Place place_in(const Block* block, const void* address) const override {
    return place_in_map(machine_, block, address);
  }

  [[nodiscard]] std::string spell_value(Shape shape, std::uint64_t bits) const override {
    return value_in_map(machine_, shape, bits);
  }

 private:
  friend class Machine;

  static constexpr std::size_t kMaxRememberedVerdicts = 1'000'000;

  struct Caller {
    Outcome outcome;
    int locks_held = 0;
  };

  void note(OwnEvent event) { execution_.events.set(static_cast<std::size_t>(event)); }

  void run_calls(const std::vector<Call>& calls) {
    Caller& caller = callers_[engine_.current_thread()];
    const Call* check = nullptr;
    for (const Call& call : calls) {
      const bool found = caller.outcome.returned == 1;
      if (call.when != When::always && found != (call.when == When::if_found)) continue;
      caller = {};
      run_call(call, caller.outcome);
      if (call.when != When::always && has_key(call.op) && call.key == check->key &&
          found_key(call, caller.outcome) != found) {
        note(OwnEvent::check_went_stale);
      }
      check = &call;
    }
  }

  void run_call(const Call& call, Outcome& outcome) {
    const int thread = engine_.current_thread();
    const bool weak =
        checks_ && scenario_.memory == Memory::weak && engine_.phase() == Phase::threads;
    History& history = execution_.history;
    std::size_t record = 0;
    engine_.begin_call(call, [&] {
      if (!checks_) return;
      record = history.size();
      history.push_back({thread, call, {}, ++clock_});
      if (weak) history[record].knew = engine_.clock_of(thread);
    });

    const KeyBits key{call.key, has_key(call.op) ? scenario_.keys[call.key].hash : 0};
    try {
      binding_.perform(map_, call, key, outcome);
    } catch (const std::bad_alloc&) {
      if (!engine_.allocation_failed_in_call()) throw;
      outcome.out_of_memory = true;
    }

    engine_.end_call(outcome, [&] {
      if (!checks_) return;
      history[record].outcome = outcome;
      history[record].ended = ++clock_;
      if (weak) history[record].own_time = engine_.clock_of(thread)[thread];
    });
  }

  // What a caller would notice comes before what only a look inside shows.
  void inspect() {
    run_calls(last_calls_);
    check_history();
    std::optional<Fault> fault;
    engine_.watch([&] { fault = check_structure(machine_, contents_); });
    if (fault) engine_.fail(fault->kind, fault->message);
  }

  // Many schedules have the same history.
  void check_history() {
    if (verdicts_.size() >= kMaxRememberedVerdicts) verdicts_.clear();
    const auto [known, is_new] = verdicts_.try_emplace(digest_of(execution_.history));
    Verdict& verdict = known->second;
    if (is_new) verdict = judge(scenario_, execution_.history, binding_.promise());
    if (verdict.wrong) engine_.fail(FaultKind::wrong_result, *verdict.wrong);
    if (verdict.size_inexact) note(OwnEvent::size_inexact);
    if (verdict.needs_weak_memory) note(OwnEvent::missed_a_finished_call);
  }

  const Machine& machine_;
  const Scenario& scenario_;
  const Binding& binding_;
  const bool checks_;
  Execution execution_;
  Engine engine_;
  std::vector<Call> last_calls_;
  std::unordered_map<std::uint64_t, Verdict> verdicts_;  // by the history's digest

  // Of one execution
  Contents contents_;
  void* map_ = nullptr;
  std::uint32_t clock_ = 0;  // ticks when a call begins or ends
  int lock_holders_ = 0;
  std::vector<Caller> callers_;
};

void require_calls(const Scenario& scenario, const Binding& binding) {
  const auto require = [&](const std::vector<Call>& calls) {
    for (const Call& call : calls) {
      if (binding.supports(call.op)) continue;
      throw BadInput(scenario.name + ": " + binding.name() + " cannot run " + scenario.spell(call) +
                     "; the exhibits have put, get, contains_key, remove, size, empty and clear");
    }
  };
  require(scenario.setup);
  for (const ThreadScript& thread : scenario.threads) require(thread.calls);
  require(scenario.after);
}

Machine::Machine(const Scenario& scenario, const Binding& binding, MachineOptions options) {
  static_assert(kMaxScenarioThreads <= kMaxCheckedThreads);
  require_calls(scenario, binding);
  script_ = std::make_unique<Script>(*this, scenario, binding, options);
}

Machine::~Machine() = default;

const Execution& Machine::run(Strategy& strategy, StepListener* listener) {
  auto* full = dynamic_cast<Listener*>(listener);
  script_->prepare();
  if (full != nullptr) full->on_start(*this);
  script_->engine_.run(strategy, listener);
  if (full != nullptr) full->on_end(script_->execution_);
  return script_->execution_;
}

const Engine& Machine::engine() const { return script_->engine_; }
const std::vector<CellId>& Machine::contended_cells() const { return engine().contended_cells(); }
const Execution& Machine::execution() const { return script_->execution_; }
const Scenario& Machine::scenario() const { return script_->scenario_; }
const Binding& Machine::binding() const { return script_->binding_; }
const Runtime& Machine::runtime() const { return engine(); }
void* Machine::map() const { return script_->map_; }
const std::vector<Block>& Machine::blocks() const { return engine().blocks(); }
const Block* Machine::block_at(const void* address) const { return engine().block_at(address); }
Place Machine::place_of(const void* address) const { return engine().place_of(address); }
const void* Machine::sleeping_on(int thread) const { return engine().sleeping_on(thread); }
const Contents& Machine::contents() const { return script_->contents_; }

}  // namespace chmlab::explorer
