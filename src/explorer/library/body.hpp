// The body of a check. It is thread 0, and the engine's own main thread only waits for it.
#pragma once

#include <chm/explore.hpp>
#include <functional>
#include <string>
#include <vector>

#include "explorer/engine/engine.hpp"
#include "explorer/engine/watchdog.hpp"
#include "explorer/output/trace.hpp"
#include "explorer/search/subject.hpp"

namespace chmlab::explorer {

class Body final : public Subject, private Program {
 public:
  Body(const std::function<void()>& function, Memory memory, const chm::explore::Options& options);

  const Run& run(Strategy& strategy, StepListener* extra) override;
  [[nodiscard]] const Engine& engine() const override { return engine_; }
  [[nodiscard]] std::string replay_text() const override;

  // Runs a schedule, and gives its table of steps.
  std::string trace(const Schedule& schedule);

 private:
  void run_main() override;
  void run_thread(int /*thread*/) override { function_(); }
  [[nodiscard]] std::string thread_name(int thread) const override;
  [[nodiscard]] Place place_in(const Block* block, const void* address) const override;
  [[nodiscard]] std::string spell_value(Shape shape, std::uint64_t bits) const override;

  void locate(TracedStep& traced);
  void note_origin(const TracedStep& traced);

  const std::function<void()>& function_;
  Run run_;
  Engine engine_;
  Watchdog watchdog_;
  // Of one run
  mutable std::vector<std::uint64_t> pointers_;  // into the user's memory, in order of mention
  std::vector<std::string> origins_;             // "atomic#1 is made at queue.hpp:12"
};

}  // namespace chmlab::explorer
