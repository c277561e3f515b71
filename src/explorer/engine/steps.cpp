// Each step waits for its turn, takes effect, is checked, and goes to the listener.
#include <dlfcn.h>

#include <bit>
#include <cstring>

#include "chm/detail/hashing/mixing.hpp"
#include "explorer/engine/engine.hpp"

namespace chmlab::explorer {
namespace {

using chm::detail::Event;

// After this many stale reads in a row, one more turn of the loop shows nothing new.
constexpr std::uint32_t kSpinning = 3;
// After this many, the loop is not one of those that give up by themselves.
constexpr std::uint32_t kStuck = 512;
// A loop that writes as it waits has no stale reads, so a long call gives way now and then.
constexpr std::uint32_t kTimeSlice = 4096;
// A call is endless after this many steps, and more for each byte that it might have to visit.
constexpr std::uint32_t kLongestCall = 20'000;
constexpr std::uint32_t kStepsPerByte = 8;

static_assert(std::endian::native == std::endian::little, "a word's bits are its first bytes");

std::uint64_t load_bits(const void* address, std::uint8_t size) {
  std::uint64_t bits = 0;
  if (size == sizeof bits) {  // A copy of a known size is one instruction.
    std::memcpy(&bits, address, sizeof bits);
  } else {
    std::memcpy(&bits, address, size);
  }
  return bits;
}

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
    default:
      return operand;
  }
}

}  // namespace

Step Machine::Engine::begin_step(StepKind kind, CellId cell) {
  if (concurrent()) {
    scheduler_.await_turn(cell, kind == StepKind::compare_exchange);
    resume();
  }
  return {.kind = kind, .phase = phase_, .thread = scheduler_.current(), .call = self().call};
}

void Machine::Engine::end_step(const Step& step) {
  ++execution_.steps;
  if (listener_ != nullptr) tell_listener(step);
  if (!checks_) return;

  const std::uint64_t place = step.block != nullptr ? heap_.offset_of(step.address) : 0;
  const auto what = static_cast<std::uint64_t>(step.kind) << 8U | static_cast<unsigned>(step.order);
  execution_.digest = std::rotl(execution_.digest, 23) * chm::detail::kGolden +
                      (place << 24U | what << 8U | static_cast<unsigned>(step.thread));

  Thread& thread = self();
  if (++thread.steps_in_call > kLongestCall + kStepsPerByte * heap_.bytes_allocated()) {
    fail_endless_loop();
  }
  if (concurrent() && is_access(step.kind) &&
      (thread.stale_reads >= kStuck || thread.steps_in_call >= thread.slice_start + kTimeSlice)) {
    give_way();
  }
}

void Machine::Engine::give_way() {
  self().stale_reads = std::min(self().stale_reads, kSpinning);
  self().slice_start = self().steps_in_call;
  scheduler_.give_way();
  resume();
}

void Machine::Engine::tell_listener(const Step& step) {
  watching_ = true;
  listener_->on_step(step);
  watching_ = false;
}

std::uint64_t Machine::Engine::access(void* address, const Access& access, std::uint64_t operand,
                                      std::uint64_t expected, const Site* site) noexcept {
  // A plain object outside the heap is a local variable, which no other thread has.
  if (watching_ || (!is_atomic(access.kind) && !heap_.contains(address))) {
    const std::uint64_t old = load_bits(address, access.size);
    const std::uint64_t result = result_of(access, old, operand, expected);
    if (result != old) std::memcpy(address, &result, access.size);
    return old;
  }

  CellId cell = kNoCell;
  bool spinning = false;
  if (tracks_races()) {
    cell = races_.cell_for(address);
    const std::uint64_t now = load_bits(address, access.size);
    spinning = is_spinning(cell, result_of(access, now, operand, expected) != now);
  }
  Step step = begin_step(access.kind, spinning ? kNoCell : cell);
  Block* block = heap_.block_at(address);
  step.shape = access.shape;
  step.size = access.size;
  step.address = address;
  step.block = block;
  step.site = site;
  step.expected = expected;
  step.old_value = load_bits(address, access.size);
  step.new_value = result_of(access, step.old_value, operand, expected);
  step.succeeded = access.kind != StepKind::compare_exchange || step.old_value == expected;
  step.order = step.succeeded ? access.order : access.order_on_failure;

  if (checks_) check_access(step, cell, block);
  if (step.new_value != step.old_value) {
    if (block == nullptr) remember_static(address, access.size);
    std::memcpy(address, &step.new_value, access.size);
    if (concurrent()) scheduler_.made_progress();
  }
  end_step(step);
  return step.old_value;
}

// A read is stale if the thread has made it twice already, and nothing has changed since.
bool Machine::Engine::is_spinning(CellId id, bool changes) {
  RaceDetector::Cell& cell = races_.cell(id);
  if (cell.era != scheduler_.era()) {
    cell.era = scheduler_.era();
    cell.reads_in_era = 0;
  }
  const bool stale = ++cell.reads_in_era > 2 && !changes;
  std::uint32_t& stale_reads = self().stale_reads;
  stale_reads = stale ? stale_reads + 1 : 0;
  return stale_reads >= kSpinning;
}

void Machine::Engine::check_access(const Step& step, CellId cell, Block* block) {
  if (block != nullptr ? !block->live() : heap_.contains(step.address)) fail_access(step);
  if (!concurrent()) return;
  if (block != nullptr && !races_.is_published_to(step.thread, *block) && wants_race()) {
    note_unsafe_publication(step);
  }
  const int rival = races_.access(step, cell, block);
  const bool plain = step.kind == StepKind::read || step.kind == StepKind::write;
  if (rival != RaceDetector::kNobody && plain && wants_race()) note_race(step, rival);
}

void Machine::Engine::remember_static(void* address, std::uint8_t size) {
  const auto [known, is_new] = is_static_.try_emplace(address);
  Dl_info image{};
  if (is_new) known->second = dladdr(address, &image) != 0;
  if (known->second) static_words_.push_back({address, load_bits(address, size), size});
}

void Machine::Engine::wait(const void* word, std::uint32_t expected) noexcept {
  const CellId cell = tracks_races() ? races_.cell_for(word) : kNoCell;
  Step step = begin_step(StepKind::wait, cell);
  Block* block = heap_.block_at(word);
  step.size = sizeof expected;
  step.address = word;
  step.block = block;
  step.expected = expected;
  step.old_value = step.new_value = load_bits(word, step.size);
  step.succeeded = step.old_value == expected;
  if (checks_) check_access(step, cell, block);
  if (step.succeeded) scheduler_.sleep(word, expected);
  end_step(step);
  if (!step.succeeded) return;
  if (!concurrent()) fail_sleepers();
  scheduler_.suspend();
  resume();
}

// Like a futex, it uses only the address, so the word may have been freed.
void Machine::Engine::wake(const void* word) noexcept {
  Step step = begin_step(StepKind::wake, tracks_races() ? races_.cell_for(word) : kNoCell);
  step.address = word;
  step.block = heap_.block_at(word);
  step.woken = scheduler_.wake(word);
  step.succeeded = step.woken >= 0;
  end_step(step);
}

void Machine::Engine::hint(StepKind kind) noexcept {
  if (watching_) return;
  const Step step = begin_step(kind);
  end_step(step);
  if (!tracks_races() || kind == StepKind::pause) return;
  if (kind == StepKind::yield) {
    give_way();
  } else {
    races_.fence(step.thread);
  }
}

void* Machine::Engine::allocate(const std::type_info& type, std::size_t bytes,
                                std::size_t alignment, bool zeroed) {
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

void Machine::Engine::deallocate(void* memory, std::size_t bytes) noexcept {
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

void Machine::Engine::constructed(const void* address, Shape shape) noexcept {
  Block* block = heap_.block_at(address);
  if (block == nullptr) return;
  if (shape == Shape::key) block->key = static_cast<const KeyBits*>(address)->index;
  if (tracks_races()) races_.constructed(scheduler_.current(), *block);
}

void Machine::Engine::event(Event what, const void* subject, std::uint64_t first,
                            std::uint64_t second) noexcept {
  if (watching_) return;
  if (concurrent() || phase_ == Phase::after) execution_.events.set(static_cast<std::size_t>(what));
  if (what == Event::lock_acquired) count_locks(1);
  if (what == Event::lock_released) count_locks(-1);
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

void Machine::Engine::count_locks(int change) {
  int& held = self().locks_held;
  lock_holders_ += (held + change > 0 ? 1 : 0) - (held > 0 ? 1 : 0);
  held += change;
  if (lock_holders_ > 1) {
    execution_.events.set(static_cast<std::size_t>(OwnEvent::locks_held_together));
  }
}

}  // namespace chmlab::explorer
