#include "viewer/recording.hpp"

#include "base/text.hpp"
#include "scenario/maps/norecheck.hpp"
#include "viewer/heap_watch.hpp"
#include "viewer/source_text.hpp"
#include "viewer/step_json.hpp"

namespace chmlab::viewer {
namespace {

using explorer::Frame;
using explorer::Scenario;
using explorer::TracedStep;

// Takes down what can be read only while the map exists.
class Recorder final : public explorer::Observer {
 public:
  void on_ready(const explorer::Machine& machine) override { start = heap.changes(machine); }

  void on_step(const explorer::Machine& machine, const TracedStep& traced) override {
    steps.push_back(heap.step(machine, traced.step));
  }

  HeapWatch heap;
  Json start = Json::array();
  std::vector<Json> steps;
};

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
    add_step(trace.steps[i], frames, recorder.steps[i]);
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
  } else if (frame.file.starts_with("norecheck/")) {
    const std::string name = frame.file.substr(frame.file.find('/') + 1);
    known->second =
        explorer::without_recheck(name, embedded_content(map_sources(), "binlocked/" + name));
  }
  return known->second;
}

std::string Sources::java_name_of(const Frame& frame) {
  const std::string& text = text_of(frame);
  const auto [known, is_new] = declarations_.try_emplace(frame.file);
  if (is_new) known->second = cpp::declarations_in(text);
  return java_name(text, known->second, frame.function, frame.line);
}

std::string Sources::script() const {
  Json files = Json::object();
  for (const auto& [file, text] : texts_) files.set(file, text);
  return "window.chmSources = " + script_safe_json(files.dump()) + ";\n";
}

std::vector<std::string> thread_names(const Scenario& scenario) {
  std::vector<std::string> names;
  for (int i = 0; i <= scenario.main_thread(); ++i) names.push_back(scenario.thread_name(i));
  return names;
}

Json record(const Scenario& scenario, const std::vector<Drawing>& drawings, Sources& sources) {
  Json runs = Json::array();
  for (const Drawing& drawing : drawings) runs.push(record_run(scenario, drawing, sources));
  Json recording = Json::object({{"title", scenario.title}, {"threads", thread_names(scenario)}});
  recording.set("runs", std::move(runs));
  return recording;
}

}  // namespace chmlab::viewer
