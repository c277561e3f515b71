#include "explorer/output/sentences.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "explorer/engine/names.hpp"

namespace chmlab::explorer {
namespace {

using chm::detail::Event;

std::string value_text(const Machine& machine, const TracedStep& traced, std::uint64_t bits) {
  if (traced.place.decode != nullptr) return traced.place.decode(bits);
  const int unused_bits = 64 - 8 * traced.step.size;
  const std::vector<KeyInfo>& keys = machine.scenario().keys;
  switch (traced.step.shape) {
    case Shape::pointer: {
      const Place target = machine.place_of(reinterpret_cast<const void*>(bits));
      return target.field == "the forwarding node" ? "the forwarding node" : target.object;
    }
    case Shape::boolean:
      return bits != 0 ? "true" : "false";
    case Shape::key:
      return static_cast<std::uint32_t>(bits) < keys.size()
                 ? keys[static_cast<std::uint32_t>(bits)].text
                 : "rubbish";
    default:  // A map's value is signed, whatever word holds it.
      const bool is_signed = traced.step.shape == Shape::signed_number || unused_bits == 0;
      return is_signed
                 ? std::to_string(static_cast<std::int64_t>(bits << unused_bits) >> unused_bits)
                 : std::to_string(bits);
  }
}

std::string access_sentence(const TracedStep& traced) {
  const Step& step = traced.step;
  const std::string target = phrase(traced.place);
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

std::string sentence_for(const Machine& machine, const TracedStep& traced) {
  const Step& step = traced.step;
  const Scenario& scenario = machine.scenario();
  switch (step.kind) {
    case StepKind::wait:
      return step.succeeded ? "sleeps on " + phrase(traced.place)
                            : "does not sleep, as " + phrase(traced.place) + " has changed";
    case StepKind::wake:
      return step.succeeded ? "wakes " + scenario.thread_name(step.woken) : "finds nobody to wake";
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
    case StepKind::begin_call:
      return "calls " + traced.call;
    case StepKind::end_call:
      return scenario.spell(*step.call, *step.outcome);
    default:
      return access_sentence(traced);
  }
}

bool is_routine(const Step& step) {
  if (step.kind == StepKind::event) {
    return step.event == Event::lookup || step.event == Event::node_probed ||
           step.event == Event::lock_spun || step.event == Event::lock_acquired ||
           step.event == Event::lock_released;
  }
  return step.kind == StepKind::pause || step.kind == StepKind::light_fence ||
         step.kind == StepKind::heavy_fence || step.shape == Shape::key;
}

Weight weight_of(const TracedStep& traced) {
  if (is_routine(traced.step)) return Weight::routine;
  if (traced.step.kind == StepKind::event) return Weight::algorithm;
  const auto reclaims = [](const Frame& frame) {
    return frame.file.ends_with("/epoch.hpp") || frame.file.ends_with("/garbage.hpp");
  };
  const bool failed_allocation = traced.step.kind == StepKind::allocate && !traced.step.succeeded;
  return std::any_of(traced.stack.begin(), traced.stack.end(), reclaims) && !failed_allocation
             ? Weight::reclamation
             : Weight::algorithm;
}

}  // namespace

void describe(const Machine& machine, TracedStep& traced) {
  const Step& step = traced.step;
  if (step.call != nullptr) traced.call = machine.scenario().spell(*step.call);
  if (step.address != nullptr) traced.place = machine.place_of(step.address);
  if (is_access(step.kind)) {
    traced.old_text = value_text(machine, traced, step.old_value);
    traced.new_text = value_text(machine, traced, step.new_value);
  }
  traced.sentence = sentence_for(machine, traced);
  traced.weight = weight_of(traced);
}

}  // namespace chmlab::explorer
