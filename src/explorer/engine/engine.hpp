// Runs a Program, one thread at a time, in whatever order a Strategy picks.
//
// engine.cpp has a run from start to end. The Runtime that explored code calls is in steps.cpp
// (memory) and threads.cpp (waiting, mutexes and threads). faults.cpp says what went wrong.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "explorer/engine/fibers.hpp"
#include "explorer/engine/heap.hpp"
#include "explorer/engine/scheduler.hpp"
#include "explorer/engine/variables.hpp"
#include "explorer/memory/race_detector.hpp"
#include "explorer/memory/store_history.hpp"
#include "explorer/program.hpp"

namespace chmlab::explorer {

enum class OnRace : std::uint8_t {
  ignore,
  note,  // the run goes on, and a later fault takes its place
  stop,
};

struct EngineOptions {
  int threads = 1;  // the main thread is numbered after them
  // Without checks there may be 64 threads, and memory is reused. Nothing looks for races or
  // endless loops, and a thread that spins or yields stays runnable.
  bool checks = true;
  Memory memory = Memory::sequential;  // weak only with checks
  OnRace on_race = OnRace::stop;
  std::size_t heap_bytes_per_thread = std::size_t{8} << 20U;  // a power of two
  // A call, or a thread that makes none, is endless after this many steps, and more for each byte
  // that it might have to visit.
  std::uint32_t longest_call = 20'000;
  bool ask_alone = false;               // Strategy::pick is called before every step
  bool restores_all_outsiders = false;  // see Variables
};

// Only one Engine in a process may be running at a time.
class Engine final : public Runtime {
 public:
  // Each run fills in `result`.
  Engine(Program& program, Run& result, const EngineOptions& options);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  // Clears away the last run. From here to the next, explored memory can be looked at.
  void prepare();
  void run(Strategy& strategy, StepListener* listener);

  // ---- For the program, while it runs
  // Starts that many threads, and returns when they and those that they start have ended.
  void run_threads(int count);
  void end_phase(Phase next);
  // Each is a step. `note` runs when its turn has come, before the listener hears of it.
  template <class Note>
  void begin_call(const Call& call, Note note) {
    self() = {.call = &call};
    const Step step = begin_step(StepKind::begin_call, kStartOfCall);
    scheduler_.begin_era();
    note();
    end_step(step);
  }
  template <class Note>
  void end_call(const Outcome& outcome, Note note) {
    Step step = begin_step(StepKind::end_call);
    step.outcome = &outcome;
    note();
    end_step(step);
    self().call = nullptr;
    self().steps_in_call = 0;
  }
  // Runs `look`, whose accesses are not steps.
  template <class Look>
  void watch(Look look) {
    watching_ = true;
    look();
    watching_ = false;
  }
  // `what` begins the message, if any block is still allocated.
  void check_leaks(const char* what);
  [[noreturn]] void fail(FaultKind kind, std::string message);

  // ---- For the program and its listeners
  [[nodiscard]] const Program& program() const { return program_; }
  [[nodiscard]] const Run& result() const { return run_; }
  [[nodiscard]] const EngineOptions& options() const { return options_; }
  [[nodiscard]] Phase phase() const { return phase_; }
  [[nodiscard]] int current_thread() const { return scheduler_.current(); }
  [[nodiscard]] const Call* call_of(int thread) const { return states_[thread].call; }
  [[nodiscard]] bool allocation_failed_in_call() { return self().allocation_failed; }
  // In Phase::threads, with checks.
  [[nodiscard]] const Clock& clock_of(int thread) { return races_.now(thread); }
  // The word that a thread sleeps on, or null.
  [[nodiscard]] const void* sleeping_on(int thread) const;
  // With checks, freed blocks stay here too, and their memory stays as it was left.
  [[nodiscard]] const std::vector<Block>& blocks() const { return heap_.blocks(); }
  [[nodiscard]] const Block* block_at(const void* address) const {
    return const_cast<Heap&>(heap_).block_at(address);
  }
  [[nodiscard]] const Variable* variable_at(const void* address) const {
    return variables_.find(address);
  }
  [[nodiscard]] Place place_of(const void* address) const;
  // "#3", if it is the third block of its type.
  [[nodiscard]] std::string ordinal_of(const Block& block) const;
  // The cells that two threads have used in no fixed order, one of them writing, as found so far.
  [[nodiscard]] const std::vector<CellId>& contended_cells() const { return races_.contended(); }
  // Changes with each run and each step. Any real thread may read it.
  [[nodiscard]] const std::atomic<std::uint64_t>& pulse() const { return pulse_; }

  // ---- The Runtime
  Found access(void* address, const Access& access, std::uint64_t operand, std::uint64_t expected,
               const Site* site) noexcept override;
  void wait(const void* word, std::uint64_t expected, std::uint8_t size,
            const Site* site) noexcept override;
  void wake(const void* word, bool all, const Site* site) noexcept override;
  void hint(StepKind kind, std::memory_order order, const Site* site) noexcept override;
  void* allocate(const std::type_info& type, std::size_t bytes, std::size_t alignment,
                 bool zeroed) override;
  void deallocate(void* memory, std::size_t bytes) noexcept override;
  void undeclare(const void* variable) noexcept override;
  bool use_mutex(std::uint32_t* word, StepKind kind, const Site* site) noexcept override;
  int spawn(void (*work)(void* task), void* task, const Site* site) override;
  void join(int thread, const Site* site) noexcept override;
  void constructed(const void* address, Shape shape) noexcept override;
  void declare(const void* variable, const Declaration& declaration) noexcept override;
  void event(chm::detail::Event what, const void* subject, std::uint64_t first,
             std::uint64_t second) noexcept override;
  void disappoint(std::string_view message, const Site& site) noexcept override;

 private:
  struct Thread {
    const Call* call = nullptr;
    std::uint32_t steps_in_call = 0;
    std::uint32_t slice_start = 0;  // steps_in_call when it last gave way
    std::uint32_t idle_reads = 0;   // in a row, of cells that it has read and nobody has changed
    bool allocation_failed = false;
    bool ended = false;
    bool joins_to_unwind = false;        // it waits for a thread while an exception is in flight
    void (*work)(void* task) = nullptr;  // if it was spawned
    void* task = nullptr;
  };

  // What an address is to the checks.
  struct Target {
    static constexpr std::uint32_t kInHeap = UINT32_MAX;

    CellId cell = kNoCell;
    std::uint32_t variable = kInHeap;
  };

  // ---- engine.cpp
  void run_fiber(int thread);
  void make_thread_records();

  // ---- steps.cpp
  Step begin_step(StepKind kind, CellId cell = kNoCell);
  // `detail` is what the digest should know of it, beyond its thread, kind, order and block.
  void end_step(const Step& step, std::uint64_t detail = 0);
  void tell_listener(const Step& step);
  void give_way();
  bool is_spinning(CellId id, bool changes);
  Target target_of(const void* address, std::uint8_t size);
  std::uint64_t detail_of(const Step& step, Target target);
  StoreHistory::Option pick_store(Step& step, const Access& access, CellId cell);
  void check_access(Step& step, bool writes, Target target, Block* block);
  void check_variable(const Step& step, const Variable& variable);
  void fence(const Step& step);

  // ---- threads.cpp
  void fall_asleep(const Step& step, std::uint64_t detail);
  bool try_mutex(std::uint32_t* word, StepKind kind, const Site* site);
  [[noreturn]] void end_spawned_thread();

  // ---- faults.cpp
  [[noreturn]] void fail_access(const Step& step, int freed_by);
  [[noreturn]] void fail_endless_loop();
  [[noreturn]] void fail_sleepers();
  [[noreturn]] void fail_to_end(FaultKind kind, std::string message);
  [[nodiscard]] std::string what_keeps(const Scheduler::Sleeper& sleeper) const;
  void check_free(const Step& step, std::size_t bytes);
  void note_unsafe_publication(const Step& step, int builder);
  void note_race(const Step& step, int rival);
  void note_race(const Step& step, FaultKind kind, const std::string& message);
  [[nodiscard]] bool wants_race() const {
    return !run_.fault && options_.on_race != OnRace::ignore;
  }
  [[nodiscard]] Fault crash_fault(Fibers::Crash crash) const;
  [[nodiscard]] std::string who(int thread) const { return program_.who(thread); }
  [[nodiscard]] std::string name(int thread) const { return program_.thread_name(thread); }

  [[nodiscard]] bool concurrent() const { return phase_ == Phase::threads; }
  [[nodiscard]] bool tracks_races() const { return options_.checks && concurrent(); }
  [[nodiscard]] bool tracks_stores() const { return weak_ && concurrent(); }
  // After anything that may have let other threads run.
  void resume() { this_thread = records_[scheduler_.current()]; }
  Thread& self() { return states_[scheduler_.current()]; }

  Program& program_;
  Run& run_;
  const EngineOptions options_;
  const bool weak_;
  Heap heap_;
  Variables variables_;
  Fibers fibers_;
  Scheduler scheduler_;
  RaceDetector races_;
  StoreHistory stores_{races_};
  std::atomic<std::uint64_t> pulse_{0};

  // Of one run
  StepListener* listener_ = nullptr;
  Phase phase_ = Phase::setup;
  bool watching_ = true;  // a listener or a check is looking, so accesses are not steps
  int started_ = 0;       // threads
  std::vector<Thread> states_;
  std::vector<ExploredThread*> records_;
};

}  // namespace chmlab::explorer
