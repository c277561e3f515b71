#include "viewer/recording.hpp"

#include <array>
#include <tuple>

#include "base/text.hpp"
#include "viewer/heap_watch.hpp"
#include "viewer/source_text.hpp"

namespace chmlab::viewer {
namespace {

using explorer::Frame;
using explorer::Scenario;
using explorer::Step;
using explorer::StepKind;
using explorer::TracedStep;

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

// Takes down what can be read only while the map exists.
class Recorder final : public explorer::Observer {
 public:
  void on_ready(const explorer::Machine& machine) override { start = heap.changes(machine); }

  void on_step(const explorer::Machine& machine, const TracedStep& traced) override {
    Json step = Json::object({{"changes", heap.changes(machine)}});
    steps.push_back(step.set("object", heap.object_at(machine, traced.step.address)));
  }

  HeapWatch heap;
  Json start = Json::array();
  std::vector<Json> steps;
};

// Each place in the source once, as most are passed many times.
class Frames {
 public:
  explicit Frames(Sources& sources) : sources_(sources) {}

  std::size_t number_of(const Frame& frame) {
    const auto [known, is_new] =
        numbers_.try_emplace({frame.file, frame.line, frame.function}, numbers_.size());
    if (is_new) {
      const std::string java = java_name(sources_.text_of(frame), frame.function, frame.line);
      all.push(Json::object(
          {{"file", frame.file}, {"line", frame.line}, {"name", frame.function}, {"java", java}}));
    }
    return known->second;
  }

  Json all = Json::array();

 private:
  Sources& sources_;
  std::map<std::tuple<std::string, int, std::string>, std::size_t> numbers_;
};

void describe(const TracedStep& traced, Frames& frames, Json& json) {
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
  if (traced.is_fault) json.set("fault", true);

  std::vector<std::size_t> stack;
  for (const Frame& frame : traced.stack) stack.push_back(frames.number_of(frame));
  json.set("stack", stack).set("site", traced.site);
}

Json fault_of(const Drawing& drawing, const explorer::Trace& trace) {
  if (const auto& fault = trace.execution.fault) {
    return Json::object({{"kind", name_of(fault->kind)}, {"message", fault->message}});
  }
  if (drawing.verdict.empty()) return {};
  return Json::object({{"kind", "failed-check"}, {"message", drawing.verdict}});
}

Json record_run(const Scenario& scenario, const Drawing& drawing, Sources& sources) {
  Recorder recorder;
  const explorer::Trace trace =
      explorer::trace(scenario, *drawing.binding, drawing.schedule, &recorder);
  Frames frames(sources);
  Json steps = Json::array();
  for (std::size_t i = 0; i < trace.steps.size(); ++i) {
    describe(trace.steps[i], frames, recorder.steps[i]);
    steps.push(std::move(recorder.steps[i]));
  }
  Json run = Json::object({{"map", drawing.binding->name()},
                           {"replay", trace.replay},
                           {"goals", scenario.goals(drawing.binding->name())},
                           {"fault", fault_of(drawing, trace)}});
  run.set("objects", recorder.heap.objects()).set("start", std::move(recorder.start));
  run.set("frames", std::move(frames.all)).set("steps", std::move(steps));
  return run;
}

}  // namespace

const std::string& Sources::text_of(const Frame& frame) {
  const auto [known, is_new] = texts_.try_emplace(frame.file);
  if (!is_new) return known->second;
  if (std::optional<std::string> own = own_ ? own_(frame) : std::nullopt) {
    known->second = std::move(*own);
  } else if (const EmbeddedFile* file = find_embedded(map_sources(), frame.file)) {
    known->second = file->content;
  }
  return known->second;
}

std::string Sources::script() const {
  Json files = Json::object();
  for (const auto& [file, text] : texts_) files.set(file, text);
  return "window.chmSources = " + script_safe_json(files.dump()) + ";\n";
}

Json record(const Scenario& scenario, const std::vector<Drawing>& drawings, Sources& sources) {
  std::vector<std::string> threads;
  for (int i = 0; i <= scenario.main_thread(); ++i) threads.push_back(scenario.thread_name(i));
  Json runs = Json::array();
  for (const Drawing& drawing : drawings) runs.push(record_run(scenario, drawing, sources));
  Json recording = Json::object({{"title", scenario.title}, {"threads", threads}});
  recording.set("runs", std::move(runs));
  return recording;
}

}  // namespace chmlab::viewer
