// Each step waits for its turn, takes effect, is checked, and goes to the listener.
#include <cstring>

#include "chm/detail/hashing/mixing.hpp"
#include "explorer/engine/bits.hpp"
#include "explorer/engine/engine.hpp"

namespace chmlab::explorer {
namespace {

// After this many idle reads in a row, one more turn of the loop shows nothing new.
constexpr std::uint32_t kSpinning = 3;
// After this many, the loop is not one of those that give up by themselves.
constexpr std::uint32_t kStuck = 512;
// A loop that writes as it waits has no idle reads, so a long call gives way now and then.
constexpr std::uint32_t kTimeSlice = 4096;
constexpr std::uint32_t kStepsPerByte = 8;

// The cell that fences contend for. No variable has this key, and no object this address.
const void* const kFences = reinterpret_cast<const void*>(1);

std::uint64_t result_of(const Access& access, std::uint64_t old, std::uint64_t operand,
                        std::uint64_t expected) {
  switch (access.kind) {
    case StepKind::load:
    case StepKind::read:
      return old;
    case StepKind::compare_exchange:
      return old == expected ? operand : old;
    case StepKind::fetch_add:
      return (old + operand) & (UINT64_MAX >> (64 - 8 * access.size));
    case StepKind::fetch_or:
      return old | operand;
    case StepKind::fetch_and:
      return old & operand;
    case StepKind::fetch_xor:
      return old ^ operand;
    default:
      return operand;
  }
}

}  // namespace

Step Engine::begin_step(StepKind kind, CellId cell) {
  if (concurrent()) {
    scheduler_.await_turn(cell, kind == StepKind::compare_exchange);
    resume();
  }
  return {.kind = kind, .phase = phase_, .thread = scheduler_.current(), .call = self().call};
}

void Engine::end_step(const Step& step, std::uint64_t detail) {
  ++run_.steps;
  pulse_.store(pulse_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  if (listener_ != nullptr) tell_listener(step);
  if (!options_.checks) return;

  const std::uint64_t place = step.block != nullptr ? heap_.offset_of(step.address) : 0;
  const auto what = static_cast<std::uint64_t>(step.kind) << 8U | static_cast<unsigned>(step.order);
  const std::uint64_t word = place << 24U | what << 8U | static_cast<unsigned>(step.thread);
  run_.digest = fold_digest(run_.digest, word + detail);

  Thread& thread = self();
  if (++thread.steps_in_call > options_.longest_call + kStepsPerByte * heap_.bytes_allocated()) {
    fail_endless_loop();
  }
  if (concurrent() && (is_access(step.kind) || step.kind == StepKind::try_lock) &&
      (thread.idle_reads >= kStuck || thread.steps_in_call >= thread.slice_start + kTimeSlice)) {
    give_way();
  }
}

CHM_APART void Engine::give_way() {
  self().idle_reads = std::min(self().idle_reads, kSpinning);
  self().slice_start = self().steps_in_call;
  if (weak_) stores_.catch_up(scheduler_.current());
  scheduler_.give_way();
  resume();
}

void Engine::tell_listener(const Step& step) {
  watch([&] { listener_->on_step(step); });
}

Engine::Target Engine::target_of(const void* address, std::uint8_t size) {
  Target target;
  if (options_.checks && !heap_.contains(address)) {
    target.variable = variables_.index_of(address, size);
    address = reinterpret_cast<const void*>(std::uintptr_t{variables_[target.variable].key});
  }
  if (tracks_races()) target.cell = races_.cell_for(address);
  return target;
}

// A variable's value counts unless it may be an address, as those differ from run to run.
std::uint64_t Engine::detail_of(const Step& step, Target target) {
  constexpr std::uint64_t kSmall = 1 << 16;
  if (target.variable == Target::kInHeap) return std::uint64_t{step.alternative} << 48U;
  const bool is_number = step.size < sizeof(void*) || step.new_value + kSmall < 2 * kSmall;
  return chm::detail::mix(
      fold_digest(variables_[target.variable].key,
                  (is_number ? step.new_value : kSmall) << 16U | step.alternative));
}

// Most steps are accesses, so all that is not rare or long is inlined here.
[[gnu::flatten]] Found Engine::access(void* address, const Access& access, std::uint64_t operand,
                                      std::uint64_t expected, const Site* site) noexcept {
  const bool atomic = is_atomic(access.kind);
  // Any other plain object outside the heap is a local variable, which no other thread has.
  if (watching_ || !(atomic || access.declared || heap_.contains(address))) {
    const std::uint64_t old = load_bits(address, access.size);
    const std::uint64_t result = result_of(access, old, operand, expected);
    if (result != old) std::memcpy(address, &result, access.size);
    return {old, old == expected};
  }

  const Target target = target_of(address, access.size);
  bool spinning = false;
  if (tracks_races()) {
    const std::uint64_t now = load_bits(address, access.size);
    spinning = is_spinning(target.cell, result_of(access, now, operand, expected) != now);
  }
  Step step = begin_step(access.kind, spinning ? kNoCell : target.cell);
  Block* block = heap_.block_at(address);
  step.shape = access.shape;
  step.size = access.size;
  step.address = address;
  step.block = block;
  step.site = site;
  step.expected = expected;
  step.old_value = load_bits(address, access.size);
  const bool weak = atomic && tracks_stores();
  const auto option = weak ? pick_store(step, access, target.cell) : StoreHistory::Option{};
  step.succeeded =
      access.kind != StepKind::compare_exchange || (step.old_value == expected && !step.spurious);
  step.new_value =
      step.succeeded ? result_of(access, step.old_value, operand, expected) : step.old_value;
  step.order = step.succeeded ? access.order : access.order_on_failure;

  if (options_.checks) check_access(step, step.writes(), target, block);
  if (weak) {
    stores_.finish(step, target.cell, option, static_cast<std::uint32_t>(run_.steps + 1));
  } else if (atomic && tracks_races()) {
    races_.synchronise(step, races_.cell(target.cell).released);
  }
  if (step.new_value != step.old_value && !step.stale) {
    std::memcpy(address, &step.new_value, access.size);
    if (concurrent()) scheduler_.made_progress();
  }
  end_step(step, detail_of(step, target));
  return {step.old_value, step.succeeded};
}

CHM_APART StoreHistory::Option Engine::pick_store(Step& step, const Access& access, CellId cell) {
  const auto& options = stores_.options(step.thread, cell, access, step.expected, step.old_value);
  if (options.size() > 1) {
    step.alternative = scheduler_.pick_outcome(static_cast<int>(options.size()));
  }
  const StoreHistory::Option option = options[step.alternative];
  if (step.alternative != 0) {
    stores_.start(step, cell, option);
    // What the thread does next is new, even if it has been round this loop before.
    scheduler_.begin_era();
  }
  return option;
}

// A read is idle if the thread has made it twice already, and nothing has changed since.
bool Engine::is_spinning(CellId id, bool changes) {
  RaceDetector::Cell& cell = races_.cell(id);
  if (cell.era != scheduler_.era()) {
    cell.era = scheduler_.era();
    cell.reads_in_era = 0;
  }
  const bool idle = ++cell.reads_in_era > 2 && !changes;
  std::uint32_t& idle_reads = self().idle_reads;
  idle_reads = idle ? idle_reads + 1 : 0;
  return idle_reads >= kSpinning;
}

void Engine::check_access(Step& step, bool writes, Target target, Block* block) {
  if (target.variable != Target::kInHeap) {
    check_variable(step, variables_[target.variable]);
  } else if (block == nullptr || !block->live()) {
    fail_access(step, block != nullptr ? block->freed_by : -1);
  }
  if (!concurrent()) return;
  if (block != nullptr && !races_.is_published_to(step.thread, *block) && wants_race()) {
    note_unsafe_publication(step, block->thread);
  }
  const int rival = races_.access(step.thread, writes, target.cell, block);
  step.unordered = rival != RaceDetector::kNobody;
  const bool plain =
      step.kind == StepKind::read || step.kind == StepKind::write || step.kind == StepKind::free;
  if (step.unordered && plain && wants_race()) note_race(step, rival);
}

void Engine::check_variable(const Step& step, const Variable& variable) {
  if (variable.destroyed_by >= 0) fail_access(step, variable.destroyed_by);
  if (!concurrent() || variable.built_at == 0 || !wants_race() ||
      races_.now(step.thread)[variable.thread] >= variable.built_at) {
    return;
  }
  if (step.kind == StepKind::read || step.kind == StepKind::write) {
    note_race(step, variable.thread);
  } else {
    note_unsafe_publication(step, variable.thread);
  }
}

void Engine::hint(StepKind kind, std::memory_order order, const Site* site) noexcept {
  if (watching_) return;
  // In weak memory it matters which of two fences comes first.
  CellId cell = kNoCell;
  if (tracks_stores() && order == std::memory_order_seq_cst) {
    cell = kStartOfCall;
  } else if (tracks_stores() && (kind == StepKind::light_fence || kind == StepKind::heavy_fence)) {
    cell = races_.cell_for(kFences);
  }
  Step step = begin_step(kind, cell);
  step.order = order;
  step.site = site;
  end_step(step);
  if (!tracks_races() || kind == StepKind::pause) return;
  if (kind == StepKind::yield) {
    give_way();
    return;
  }
  if (cell > kStartOfCall) races_.access(step.thread, kind == StepKind::heavy_fence, cell, nullptr);
  fence(step);
}

void Engine::fence(const Step& step) {
  const int thread = step.thread;
  if (weak_ && step.kind == StepKind::light_fence) {
    stores_.light_fence(thread);
    return;
  }
  const std::memory_order order =
      step.kind == StepKind::fence ? step.order : std::memory_order_seq_cst;
  if (acquires(order)) races_.acquire_fence(thread);
  if (weak_ && step.kind == StepKind::heavy_fence) {
    stores_.heavy_fence(thread);
  } else if (weak_ && order == std::memory_order_seq_cst) {
    stores_.seq_cst_fence(thread);
  }
  if (releases(order)) races_.release_fence(thread);
}

void* Engine::allocate(const std::type_info& type, std::size_t bytes, std::size_t alignment,
                       bool zeroed) {
  if (watching_) throw std::bad_alloc();
  Step step = begin_step(StepKind::allocate);
  step.type = &type;
  if (concurrent() && scheduler_.allocation_fails()) {
    step.succeeded = false;
    end_step(step);
    self().allocation_failed = true;
    throw std::bad_alloc();
  }
  Block* block = heap_.allocate(step.thread, type, bytes, alignment, zeroed);
  if (block == nullptr) {
    fail(FaultKind::endless_loop, who(step.thread) + " allocates more than the explorer allows.");
  }
  if (tracks_races()) races_.constructed(step.thread, *block);
  void* memory = block->address;
  step.address = memory;
  step.block = block;
  end_step(step);
  return memory;
}

void Engine::deallocate(void* memory, std::size_t bytes) noexcept {
  if (watching_) return;
  Step step = begin_step(StepKind::free);
  Block* block = heap_.block_at(memory);
  step.address = memory;
  step.block = block;
  check_free(step, bytes);
  if (tracks_races()) {
    const int rival = races_.free(step.thread, *block);
    if (rival != RaceDetector::kNobody && wants_race()) note_race(step, rival);
  }
  heap_.free(*block, step.thread);
  end_step(step);
}

void Engine::constructed(const void* address, Shape shape) noexcept {
  Block* block = heap_.block_at(address);
  if (block == nullptr) return;
  if (shape == Shape::key) block->key = *static_cast<const std::uint32_t*>(address);
  if (tracks_races()) races_.constructed(scheduler_.current(), *block);
}

void Engine::declare(const void* variable, const Declaration& declaration) noexcept {
  if (watching_ || !options_.checks || heap_.contains(variable)) return;
  const int thread = scheduler_.current();
  variables_.declare(variable, declaration, thread, concurrent() ? races_.now(thread)[thread] : 0);
}

void Engine::undeclare(const void* variable) noexcept {
  if (watching_ || !options_.checks || heap_.contains(variable)) return;
  const Target target = target_of(variable, 0);
  Step step = begin_step(StepKind::free);
  step.address = variable;
  check_access(step, /*writes=*/true, target, nullptr);
  variables_[target.variable].destroyed_by = step.thread;
  end_step(step, detail_of(step, target));
}

void Engine::event(chm::detail::Event what, const void* subject, std::uint64_t first,
                   std::uint64_t second) noexcept {
  if (watching_) return;
  if (concurrent() || phase_ == Phase::after) run_.events.set(static_cast<std::size_t>(what));
  program_.on_event(scheduler_.current(), what);
  if (listener_ == nullptr) return;
  tell_listener({.kind = StepKind::event,
                 .phase = phase_,
                 .event = what,
                 .thread = scheduler_.current(),
                 .address = subject,
                 .block = heap_.block_at(subject),
                 .old_value = first,
                 .new_value = second,
                 .call = self().call});
}

}  // namespace chmlab::explorer
