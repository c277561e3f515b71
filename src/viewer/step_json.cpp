#include "viewer/step_json.hpp"

#include <array>

namespace chmlab::viewer {

using explorer::Frame;
using explorer::Step;
using explorer::StepKind;
using explorer::TracedStep;

namespace {

const char* kind_of(const Step& step) {
  switch (step.kind) {
    case StepKind::event:
      return "event";
    case StepKind::begin_call:
      return "call";
    case StepKind::end_call:
      return "return";
    case StepKind::allocate:
      return step.succeeded ? "allocate" : "out-of-memory";
    case StepKind::free:
      return "free";
    case StepKind::wait:
      return step.succeeded ? "sleep" : "read";
    case StepKind::wake:
      return "wake";
    default:
      if (step.writes()) return "write";
      return is_access(step.kind) ? "read" : "hint";
  }
}

const char* order_of(const Step& step) {
  constexpr std::array kNames{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"};
  return is_atomic(step.kind) ? kNames.at(static_cast<std::size_t>(step.order)) : "plain";
}

Json store_json(const std::string& value, std::optional<std::size_t> index) {
  return Json::object({{"value", value}, {"at", index ? *index + 1 : 0}});
}

}  // namespace

std::size_t Frames::number_of(const Frame& frame) {
  const auto [known, is_new] =
      numbers_.try_emplace({frame.file, frame.line, frame.function}, numbers_.size());
  if (is_new) {
    const std::string java = sources_.java_name_of(frame);
    all.push(Json::object(
        {{"file", frame.file}, {"line", frame.line}, {"name", frame.function}, {"java", java}}));
  }
  return known->second;
}

void add_step(const TracedStep& traced, Frames& frames, Json& json) {
  const Step& step = traced.step;
  json.set("thread", step.thread).set("kind", kind_of(step)).set("says", traced.sentence);
  json.set("weight", static_cast<int>(traced.weight)).set("field", traced.place.field);
  if (step.kind == StepKind::begin_call) json.set("call", traced.call);
  if (step.kind == StepKind::event) json.set("event", name_of(step.event));
  if (step.kind == StepKind::event || step.size == sizeof(std::uint32_t)) {
    json.set("numbers", std::vector{step.old_value, step.new_value});
  }
  if (is_access(step.kind)) json.set("order", order_of(step));
  if (step.woken >= 0) json.set("woken", step.woken);
  if (traced.repeats_omitted > 0) json.set("repeats", traced.repeats_omitted);
  if (step.stale) {
    json.set("stale", Json::object({{"saw", store_json(traced.old_text, traced.saw)},
                                    {"missed", store_json(traced.missed_text, traced.missed)}}));
  }
  if (traced.is_fault) json.set("fault", true);

  std::vector<std::size_t> stack;
  for (const Frame& frame : traced.stack) stack.push_back(frames.number_of(frame));
  json.set("stack", stack).set("site", traced.site);
}

}  // namespace chmlab::viewer
