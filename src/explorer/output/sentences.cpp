#include "explorer/output/sentences.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "explorer/engine/engine.hpp"
#include "explorer/engine/names.hpp"

namespace chmlab::explorer {
namespace {

using chm::detail::Event;

std::string access_sentence(const TracedStep& traced) {
  const Step& step = traced.step;
  const std::string target = phrase(traced.place);
  if (step.spurious) return "CAS fails spuriously on " + target + ": it is " + traced.old_text;
  if (step.kind == StepKind::compare_exchange) {
    return step.succeeded
               ? "CAS changes " + target + " from " + traced.old_text + " to " + traced.new_text
               : "CAS fails on " + target + ": it is " + traced.old_text;
  }
  if (!step.writes()) return "reads " + target + ": " + traced.old_text;
  if (step.kind == StepKind::store || step.kind == StepKind::write) {
    return "sets " + target + " to " + traced.new_text;
  }
  if (step.old_value == step.new_value)
    return "writes " + target + ", which stays " + traced.new_text;
  return "changes " + target + " from " + traced.old_text + " to " + traced.new_text;
}

// For the steps by which threads wait for one another.
std::string thread_sentence(const Program& program, const TracedStep& traced) {
  const Step& step = traced.step;
  const std::string target = phrase(traced.place);
  const std::string other = step.woken >= 0 ? program.thread_name(step.woken) : "nobody";
  switch (step.kind) {
    case StepKind::wait:
      return step.succeeded ? "sleeps on " + target
                            : "does not sleep, as " + target + " has changed";
    case StepKind::wake:
      if (!step.succeeded) return "finds nobody to wake";
      return step.wakes_all ? "wakes all that sleep on " + target : "wakes " + other;
    case StepKind::lock:
    case StepKind::try_lock:
      if (step.succeeded) return "locks " + target;
      return (step.kind == StepKind::lock ? "waits for " : "fails to lock ") + target + ", which " +
             other + " holds";
    case StepKind::unlock:
      return "unlocks " + target;
    case StepKind::spawn:
      return step.succeeded ? "starts " + other : "cannot start another thread";
    case StepKind::join:
      return step.succeeded ? "joins " + other : "waits for " + other + " to end";
    default:
      return "ends";
  }
}

std::string sentence_for(const Program& program, const TracedStep& traced) {
  const Step& step = traced.step;
  switch (step.kind) {
    case StepKind::pause:
      return "pauses";
    case StepKind::yield:
      return "yields to the other threads";
    case StepKind::light_fence:
      return "passes a light fence";
    case StepKind::heavy_fence:
      return "makes every thread pass a fence";
    case StepKind::allocate:
      return step.succeeded ? "allocates " + traced.place.object
                            : "runs out of memory for a " + plain_type_name(step.type->name());
    case StepKind::free:
      return "frees " + traced.place.object;
    case StepKind::event:
      return fill_template(event_pattern(step.event), {{"{}", traced.place.object},
                                                       {"{1}", std::to_string(step.old_value)},
                                                       {"{2}", std::to_string(step.new_value)}});
    case StepKind::fence:
      return std::string("passes a fence (") + name_of(step.order) + ")";
    default:
      return is_access(step.kind) ? access_sentence(traced) : thread_sentence(program, traced);
  }
}

bool is_routine(const Step& step, Memory memory) {
  if (step.kind == StepKind::event) {
    return step.event == Event::lookup || step.event == Event::node_probed ||
           step.event == Event::lock_spun || step.event == Event::lock_acquired ||
           step.event == Event::lock_released;
  }
  if (step.kind == StepKind::light_fence || step.kind == StepKind::heavy_fence) {
    return memory == Memory::sequential;
  }
  return step.kind == StepKind::pause || step.shape == Shape::key;
}

Weight weight_of(const TracedStep& traced, Memory memory) {
  if (traced.step.alternative != 0) return Weight::algorithm;
  if (traced.step.kind == StepKind::free && traced.step.block == nullptr) {
    return Weight::reclamation;  // a variable ends
  }
  if (is_routine(traced.step, memory)) return Weight::routine;
  if (traced.step.kind == StepKind::event) return Weight::algorithm;
  const auto reclaims = [](const Frame& frame) {
    return frame.path.find("/detail/reclamation/") != std::string::npos;
  };
  const bool failed_allocation = traced.step.kind == StepKind::allocate && !traced.step.succeeded;
  return std::any_of(traced.stack.begin(), traced.stack.end(), reclaims) && !failed_allocation
             ? Weight::reclamation
             : Weight::algorithm;
}

}  // namespace

const char* name_of(std::memory_order order) {
  constexpr std::array kNames{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"};
  return kNames.at(static_cast<std::size_t>(order));
}

std::string value_text(const Engine& engine, const TracedStep& traced, std::uint64_t bits) {
  if (traced.place.decode != nullptr) return traced.place.decode(bits);
  const Shape shape = traced.step.shape;
  if (shape == Shape::pointer || shape == Shape::key) {
    return engine.program().spell_value(shape, bits);
  }
  if (shape == Shape::boolean) return bits != 0 ? "true" : "false";
  if (shape == Shape::opaque) return "a value";
  // A map's value is signed, whatever word holds it.
  const int unused_bits = 64 - 8 * traced.step.size;
  const bool is_signed =
      shape == Shape::signed_number || (unused_bits == 0 && traced.step.block != nullptr);
  return is_signed ? std::to_string(static_cast<std::int64_t>(bits << unused_bits) >> unused_bits)
                   : std::to_string(bits);
}

void describe(const Engine& engine, TracedStep& traced) {
  const Step& step = traced.step;
  if (step.address != nullptr) traced.place = engine.place_of(step.address);
  if (is_access(step.kind)) {
    traced.old_text = value_text(engine, traced, step.old_value);
    traced.new_text = value_text(engine, traced, step.new_value);
  }
  if (traced.sentence.empty()) traced.sentence = sentence_for(engine.program(), traced);
  traced.weight = weight_of(traced, engine.options().memory);
}

}  // namespace chmlab::explorer
