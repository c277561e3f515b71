#include "viewer/puzzle/narrator.hpp"

#include <algorithm>
#include <optional>
#include <unordered_map>

#include "scenario/trace.hpp"
#include "viewer/heap_watch.hpp"
#include "viewer/step_json.hpp"

namespace chmlab::viewer {
namespace {

using explorer::Phase;
using explorer::StepKind;
using Number = Graph::Number;

// Of a stretch in which a thread only looks, as round an endless loop, no more steps are told.
constexpr int kLongestLook = 40;

bool only_looks(const explorer::Step& step) {
  using chm::detail::Event;
  if (step.kind == StepKind::event) {
    return step.event == Event::node_probed || step.event == Event::lock_spun;
  }
  return step.kind == StepKind::pause || (is_access(step.kind) && !step.writes());
}

// A list in which equal items are one.
class Catalogue {
 public:
  std::size_t number_of(Json item) {
    const auto [known, is_new] = numbers_.try_emplace(item.dump(), numbers_.size());
    if (is_new) all.push(std::move(item));
    return known->second;
  }

  Json all = Json::array();

 private:
  std::unordered_map<std::string, std::size_t> numbers_;
};

class Narrator final : public Pacer {
 public:
  Narrator(const Graph& graph, explorer::Machine& machine, Sources& sources)
      : Pacer(machine, graph.stops),
        told(graph.moves.size(), kUntold),
        graph_(graph),
        frames_(sources) {}

  // Goes to a state, takes an edge, and goes on for as long as there are moves to tell.
  void tell_from(Number state, int thread) {
    path_ = graph_.path_to(state);
    path_.push_back(thread);
    made_ = 0;
    state_ = 0;
    heap_.reset();
    run();
    end_move();
  }

  [[nodiscard]] bool has_news(const Graph::Edge& edge) const {
    const std::optional<Graph::Ending>& ending = graph_.states[edge.to].ending;
    return told[edge.move] == kUntold ||
           (ending && ending->after && told[*ending->after] == kUntold);
  }

  void hand_over(Json& puzzle) {
    puzzle.set("objects", std::move(first_objects_)).set("start", std::move(start_));
    puzzle.set("frames", std::move(frames_.all)).set("steps", std::move(steps_.all));
    puzzle.set("moves", std::move(moves_.all));
  }

  static constexpr std::size_t kUntold = SIZE_MAX;
  std::vector<std::size_t> told;

 private:
  struct Telling {
    Number move = 0;
    std::vector<std::size_t> steps = {};
    std::optional<std::size_t> lead = {};
    std::size_t first_open_object = 0;
    int looks = 0;
  };

  int choose(const explorer::Choice& /*choice*/) override {
    end_move();
    const std::vector<Graph::Edge>& edges = graph_.states[state_].edges;
    const auto edge = std::find_if(edges.begin(), edges.end(), [this](const Graph::Edge& each) {
      return made_ < path_.size() ? each.thread == path_[made_] : has_news(each);
    });
    if (edge == edges.end()) return kAbandon;
    ++made_;
    state_ = edge->to;
    begin_move(edge->move);
    return edge->thread;
  }

  void on_phase_end(Phase phase) override {
    if (phase == Phase::setup && !after_setup_) {
      start_ = after_setup_.emplace().changes(machine());
      first_objects_ = after_setup_->objects();
    }
    end_move();
    const std::optional<Graph::Ending>& ending = graph_.states[state_].ending;
    if (phase == Phase::threads && ending && ending->after) begin_move(*ending->after);
  }

  void begin_move(Number move) {
    if (told[move] != kUntold) return;
    if (!heap_) heap_ = after_setup_;
    heap_->changes(machine());
    telling_ = {.move = move, .first_open_object = heap_->first_without_key()};
  }

  void take(const explorer::Step& step) override {
    if (!telling_) return;
    telling_->looks = only_looks(step) ? telling_->looks + 1 : 0;
    const bool is_lead = leads() && step.kind != StepKind::event && !telling_->lead;
    if (telling_->looks > kLongestLook && !is_lead) return;

    Json json = heap_->step(machine(), step);
    add_step(described(machine(), step), frames_, json);
    if (step.kind == StepKind::begin_call && step.phase == Phase::threads) {
      json.set("line", step.call - machine().scenario().threads[step.thread].calls.data());
    }
    if (is_lead) telling_->lead = telling_->steps.size();
    telling_->steps.push_back(steps_.number_of(std::move(json)));
  }

  void end_move() {
    if (!telling_) return;
    const Graph::Move& move = graph_.moves[telling_->move];
    Json json = Json::object({{"thread", move.thread}, {"steps", telling_->steps}});
    if (telling_->lead) json.set("lead", *telling_->lead);
    // A constructor's writes are not steps, so some may have come after the last one.
    json.set("changes", heap_->changes(machine()));
    json.set("from", telling_->first_open_object);
    json.set("objects", heap_->objects(telling_->first_open_object));
    json.set("count", move.steps).set("fold", fold_json(move.fold));
    told[telling_->move] = moves_.number_of(std::move(json));
    telling_.reset();
  }

  const Graph& graph_;
  Frames frames_;
  Catalogue steps_;
  Catalogue moves_;
  std::optional<HeapWatch> after_setup_;
  Json start_;
  Json first_objects_;

  // Of one execution
  std::vector<int> path_;
  std::size_t made_ = 0;
  Number state_ = 0;
  std::optional<HeapWatch> heap_;
  std::optional<Telling> telling_;
};

}  // namespace

// As text, since JavaScript's numbers have 53 bits.
Json fold_json(const Graph::Fold& fold) {
  return std::vector{std::to_string(fold.times), std::to_string(fold.plus)};
}

std::vector<std::size_t> narrate(const Graph& graph, explorer::Machine& machine,
                                 const Budget& budget, Sources& sources, Json& puzzle) {
  Narrator narrator(graph, machine, sources);
  for (Number state = 0; state < graph.states.size(); ++state) {
    for (const Graph::Edge& edge : graph.states[state].edges) {
      if (!narrator.has_news(edge)) continue;
      budget.check(graph.states.size());
      narrator.tell_from(state, edge.thread);
    }
  }
  narrator.hand_over(puzzle);
  return std::move(narrator.told);
}

}  // namespace chmlab::viewer
