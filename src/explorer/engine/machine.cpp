#include "explorer/machine.hpp"

#include "base/bad_input.hpp"
#include "explorer/engine/engine.hpp"
#include "explorer/engine/names.hpp"

namespace chmlab::explorer {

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
  constexpr std::size_t kMaxThreads = 8 * sizeof(ThreadSet);
  if (scenario.threads.size() > (options.checks ? kMaxScenarioThreads : kMaxThreads)) {
    throw std::invalid_argument("too many threads for the explorer");
  }
  require_calls(scenario, binding);
  engine_ = std::make_unique<Engine>(*this, scenario, binding, options);
}

Machine::~Machine() { explorer::runtime = nullptr; }

const Execution& Machine::run(Strategy& strategy, Listener* listener) {
  return engine_->run(strategy, listener);
}

const std::vector<CellId>& Machine::contended_cells() const { return engine_->races_.contended(); }
const Scenario& Machine::scenario() const { return engine_->scenario_; }
const Binding& Machine::binding() const { return engine_->binding_; }
const Runtime& Machine::runtime() const { return *engine_; }
void* Machine::map() const { return engine_->map_; }
const std::vector<Block>& Machine::blocks() const { return engine_->heap_.blocks(); }
const Block* Machine::block_at(const void* address) const {
  return engine_->heap_.block_at(address);
}
Place Machine::place_of(const void* address) const { return name_place(*this, address); }
const Contents& Machine::contents() const { return engine_->contents_; }

const void* Machine::sleeping_on(int thread) const {
  for (const Scheduler::Sleeper& sleeper : engine_->scheduler_.sleepers()) {
    if (sleeper.thread == thread) return sleeper.word;
  }
  return nullptr;
}

}  // namespace chmlab::explorer
