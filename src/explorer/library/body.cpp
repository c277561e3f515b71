#include "explorer/library/body.hpp"

#include <algorithm>
#include <string_view>

#include "base/text.hpp"
#include "explorer/engine/names.hpp"
#include "explorer/output/call_stack.hpp"
#include "explorer/search/replay.hpp"

namespace chmlab::explorer {
namespace {

static_assert(chm::explore::kMaxThreads + 1 == kMaxCheckedThreads);

constexpr std::string_view kReplayName = "check";

// Installed, the maps are all under chm/. In a checkout their folders stand beside include/.
bool is_in_a_header_of_ours(std::string_view path) {
  const std::string whole = "/" + std::string(path);
  const auto has = [&](std::string_view part) { return whole.find(part) != std::string::npos; };
  return has("/c++/") || has("/chm/detail/") || has("/chm/explore") || has("/binlocked/") ||
         has("/segmented/") || has("/hashtable_baseline/");
}

std::string file_name(std::string_view path) {
  return std::string(path.substr(path.rfind('/') + 1));
}

}  // namespace

Body::Body(const std::function<void()>& function, Memory memory,
           const chm::explore::Options& options)
    : function_(function),
      engine_(*this, run_,
              {.threads = kMaxCheckedThreads,
               .memory = memory,
               .longest_call = options.steps_per_thread,
               .restores_all_outsiders = true}),
      watchdog_(engine_.pulse(), options.milliseconds_per_step) {
  // The maps then take every path, with few turns of each spin loop.
  engine_.cpus = 4;
  engine_.limits.lock_spins = 1;
  engine_.limits.max_scan_retries = 1;
}

const Run& Body::run(Strategy& strategy, StepListener* extra) {
  pointers_.clear();
  engine_.prepare();
  engine_.run(strategy, extra);
  return run_;
}

void Body::run_main() {
  engine_.run_threads(1);
  engine_.check_leaks("The body has returned");
}

std::string Body::replay_text() const {
  return to_string(make_replay(kReplayName, engine_.options().memory, 0, run_));
}

std::string Body::trace(const Schedule& schedule) {
  origins_.clear();
  Tracer tracer(engine_,
                {.locate = [&](TracedStep& traced) { watchdog_.excuse([&] { locate(traced); }); },
                 .on_step = [&](const TracedStep& traced) { note_origin(traced); }});
  Follow follow(schedule);
  run(follow, &tracer);
  const std::vector<TracedStep> steps = tracer.take_steps();

  int last = 0;
  for (const TracedStep& traced : steps)
    last = std::max({last, traced.step.thread, traced.step.woken});
  std::vector<std::string> names;
  for (int thread = 0; thread <= last; ++thread) names.push_back(thread_name(thread));
  const std::string table = format_steps(names, steps, run_.fault, /*all_steps=*/false);
  return table + (origins_.empty() ? "" : "\n" + join(origins_, "\n") + "\n");
}

// The user's own line: the step's site if that is one, and otherwise the nearest on the stack.
void Body::locate(TracedStep& traced) {
  const Site* site = traced.step.site;
  if (site != nullptr && !is_in_a_header_of_ours(site->file)) {
    traced.stack = {{site->file, file_name(site->file), site->line, ""}};
    return;
  }
  traced.stack = frames_of(traced.step, nullptr);
  const auto own = std::find_if(traced.stack.begin(), traced.stack.end(), [](const Frame& frame) {
    return !is_in_a_header_of_ours(frame.path);
  });
  if (own == traced.stack.end()) return;
  own->function.clear();
  traced.site = own - traced.stack.begin();
}

void Body::note_origin(const TracedStep& traced) {
  const Variable* variable = engine_.variable_at(traced.step.address);
  if (variable == nullptr || traced.weight != Weight::algorithm) return;
  const auto& [kind, name, site] = variable->declaration;
  if (name != nullptr || site.file == nullptr || is_in_a_header_of_ours(site.file)) return;
  const std::string origin = terminal_safe(traced.place.object + " is made at " +
                                           file_name(site.file) + ":" + std::to_string(site.line));
  if (std::find(origins_.begin(), origins_.end(), origin) == origins_.end()) {
    origins_.push_back(origin);
  }
}

std::string Body::thread_name(int thread) const {
  const bool is_spawned = thread > 0 && thread < engine_.options().threads;
  return is_spawned ? std::string(1, static_cast<char>('A' + thread - 1)) : "main";
}

Place Body::place_in(const Block* block, const void* address) const {
  if (block == nullptr) return {"a map"};  // Events are about nothing else.
  const auto offset = static_cast<const std::byte*>(address) - block->address;
  return {plain_type_name(block->type->name()) + engine_.ordinal_of(*block),
          offset == 0 ? "" : "byte " + std::to_string(offset)};
}

std::string Body::spell_value(Shape /*shape*/, std::uint64_t bits) const {
  const auto* address = reinterpret_cast<const void*>(bits);
  if (address == nullptr || engine_.block_at(address) != nullptr) {
    return engine_.place_of(address).object;
  }
  auto known = std::find(pointers_.begin(), pointers_.end(), bits);
  if (known == pointers_.end()) known = pointers_.insert(known, bits);
  return "pointer#" + std::to_string(known - pointers_.begin() + 1);
}

}  // namespace chmlab::explorer
