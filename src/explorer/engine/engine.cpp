#include "explorer/engine/engine.hpp"

#include <stdexcept>
#include <utility>

#include "explorer/engine/names.hpp"

namespace chmlab::explorer {
namespace {

const EngineOptions& checked(const EngineOptions& options) {
  const std::size_t most = options.checks ? kMaxCheckedThreads : 8 * sizeof(ThreadSet);
  if (std::cmp_greater(options.threads, most)) {
    throw std::invalid_argument("too many threads for the explorer");
  }
  return options;
}

}  // namespace

Engine::Engine(Program& program, Run& result, const EngineOptions& options)
    : program_(program),
      run_(result),
      options_(checked(options)),
      weak_(options.checks && options.memory == Memory::weak),
      heap_(options.threads + 1, options.heap_bytes_per_thread, options.checks),
      variables_(options.threads + 1, options.restores_all_outsiders),
      fibers_(
          options.threads + 1,
          [](void* engine, int thread) { static_cast<Engine*>(engine)->run_fiber(thread); }, this),
      scheduler_(options.threads, fibers_, options.checks, options.ask_alone),
      races_(options.checks ? options.threads : 0),
      states_(options.threads + 1),
      records_(states_.size()) {
  threads = records_.data();
  thread_count = records_.size();
}

Engine::~Engine() { runtime = nullptr; }

void Engine::prepare() {
  run_ = {};
  phase_ = Phase::setup;
  for (Thread& state : states_) state = {};
  heap_.reset();
  variables_.reset();
  races_.reset();
  if (weak_) stores_.reset();
  pulse_.store(pulse_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  runtime = this;
  make_thread_records();
}

void Engine::make_thread_records() {
  const auto room_for = [this](const std::type_info& type) {
    constexpr std::size_t kBytes = sizeof(ExploredThread);
    static_assert(sizeof(ExploredEpoch) <= kBytes);
    return heap_.allocate(options_.threads, type, kBytes, alignof(ExploredThread), false);
  };
  epoch = &(new (room_for(typeid(ExploredEpoch))->address) ExploredEpoch)->value;
  for (std::uint32_t index = 0; index < records_.size(); ++index) {
    records_[index] = new (room_for(typeid(ExploredThread))->address) ExploredThread(index);
  }
}

void Engine::run(Strategy& strategy, StepListener* listener) {
  listener_ = listener;
  scheduler_.reset(strategy, run_);
  watching_ = false;
  const Fibers::Crash crash = fibers_.run(options_.threads);
  watching_ = true;
  if (crash.signal != 0) run_.fault = crash_fault(crash);
  variables_.restore();
}

void Engine::run_fiber(int thread) {
  resume();
  std::string thrown;
  try {
    if (thread == options_.threads) {
      program_.run_main();
      fibers_.leave();
    }
    if (self().work != nullptr) {
      self().work(self().task);
      end_spawned_thread();
    }
    program_.run_thread(thread);
    if (watching_) fibers_.leave();  // See fail_to_end.
    scheduler_.suspend();
  } catch (const std::exception& error) {
    thrown = plain_type_name(typeid(error).name()) + ": " + error.what();
  } catch (...) {
    thrown = "an exception";
  }
  fail(FaultKind::exception, who(thread) + " throws " + thrown);
}

void Engine::run_threads(int count) {
  end_phase(Phase::threads);
  started_ = count;
  ThreadSet all = 0;
  for (int thread = 0; thread < count; ++thread) all |= only(thread);
  scheduler_.run_threads(all);
  resume();
  if (!scheduler_.sleepers().empty()) fail_sleepers();
  end_phase(Phase::after);
}

void Engine::end_phase(Phase next) {
  if (listener_ != nullptr) watch([this] { listener_->on_phase_end(phase_); });
  phase_ = next;
}

const void* Engine::sleeping_on(int thread) const {
  for (const Scheduler::Sleeper& sleeper : scheduler_.sleepers()) {
    if (sleeper.thread == thread) return sleeper.word;
  }
  return nullptr;
}

Place Engine::place_of(const void* address) const {
  if (address == nullptr) return {"null"};
  const Block* block = block_at(address);
  if (block == nullptr) {
    const Variable* variable = variables_.find(address);
    if (variable != nullptr) return {variables_.name_of(*variable)};
  } else if (*block->type == typeid(ExploredEpoch)) {
    return {"the epoch"};
  } else if (*block->type == typeid(ExploredThread)) {
    const auto index = reinterpret_cast<const ExploredThread*>(block->address)->index;
    return {"thread " + name(static_cast<int>(index)), "announced epoch"};
  }
  return program_.place_in(block, address);
}

std::string Engine::ordinal_of(const Block& block) const {
  std::size_t number = 0;
  for (std::uint32_t i = 0; i <= block.number; ++i) {
    number += *blocks()[i].type == *block.type ? 1 : 0;
  }
  return "#" + std::to_string(number);
}

}  // namespace chmlab::explorer
