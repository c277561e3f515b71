#include "viewer/puzzle/graph.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <unordered_map>
#include <utility>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "viewer/puzzle/position.hpp"

namespace chmlab::viewer {
namespace {

using explorer::Execution;
using explorer::Phase;
using explorer::StepKind;
using Number = Graph::Number;

// The engine makes a thread give way only after a loop far longer than this.
constexpr std::uint32_t kLongMove = 256;

// Follows whether an execution has met its scenario's goal.
class Umpire {
 public:
  explicit Umpire(const explorer::Scenario& scenario) : scenario_(scenario) {
    const std::vector<std::string>& names = explorer::event_names();
    for (const std::string& event : scenario.puzzle.events) {
      wanted_.set(std::find(names.begin(), names.end(), event) - names.begin());
    }
  }

  void reset() { has_result_ = scenario_.puzzle.results.empty(); }

  void take(const explorer::Step& step) {
    if (has_result_ || step.kind != StepKind::end_call) return;
    const std::vector<std::string>& results = scenario_.puzzle.results;
    has_result_ =
        std::count(results.begin(), results.end(), scenario_.spell(*step.call, *step.outcome)) > 0;
  }

  // A race may give way to a worse fault, so faults are judged only at the end.
  [[nodiscard]] bool is_won(const Execution& execution, bool is_over) const {
    const explorer::Goal& goal = scenario_.puzzle;
    if (!has_result_ || (execution.events & wanted_) != wanted_) return false;
    if (!goal.wants_a_fault()) return true;
    return is_over && execution.fault &&
           execution.fault->kind == goal.fault.value_or(execution.fault->kind);
  }

  [[nodiscard]] std::size_t progress(const Execution& execution) const {
    return std::hash<explorer::EventSet>()(execution.events & wanted_);
  }

 private:
  const explorer::Scenario& scenario_;
  explorer::EventSet wanted_;
  bool has_result_ = false;
};

// What the passes so far have learnt, for the next one.
struct Lessons {
  Stops stops;
  // When a looping thread must give way depends on how long it has run alone. So in the stretches
  // that lead to such a loop, that is part of the state.
  std::set<std::uint64_t> looping;

  [[nodiscard]] std::size_t count() const {
    return looping.size() + std::ranges::count(stops, true, &Stop::is_on);
  }
};

// One depth-first search. An execution follows a known path to an edge that has not been tried,
// and goes on until it meets a known state.
class Pass final : public Pacer {
 public:
  Pass(explorer::Machine& machine, const Lessons& given)
      : Pacer(machine, given.stops), learnt(given), given_(given), umpire_(machine.scenario()) {}

  void search(const Budget& budget) {
    for (attempt(); !untried_.empty(); attempt()) {
      budget.check(graph.states.size());
      const auto [state, thread] = untried_.back();
      untried_.pop_back();
      from_ = state;
      path_ = graph.path_to(state);
      path_.push_back(thread);
    }
    budget.check(graph.states.size());
    for (const explorer::CellId cell : machine().contended_cells()) stop_at(cell).is_on = true;
    graph.stops = given_.stops;
  }

  Graph graph;
  Lessons learnt;

 private:
  struct Mark {
    std::uint64_t digest = 0;
    std::uint64_t steps = 0;
    std::uint32_t thread_steps = 0;
  };

  void attempt() {
    position_.reset(machine());
    umpire_.reset();
    made_ = 0;
    mover_ = -1;
    last_move_.reset();
    after_.reset();
    is_known_ = false;
    const Execution& execution = run();
    if (is_known_) return;
    if (mover_ < 0) {
      throw BadInput(machine().scenario().name + ": the setup alone has a fault, so there is no " +
                     "puzzle: " + execution.fault.value().message);
    }
    if (!last_move_) {
      last_move_ = end_move(mover_);
    } else if (in_after_) {
      after_ = number_of({machine().scenario().main_thread(), 0, {}});
    }
    const bool won = umpire_.is_won(execution, /*is_over=*/true);
    const Number end = add_state(*last_move_);
    graph.states[end].steps = UINT32_MAX;
    graph.states[end].ending = {won, running_on() ? std::nullopt : execution.fault, after_,
                                fold_since_mark()};
  }

  Stop& stop_at(explorer::CellId cell) {
    if (cell >= learnt.stops.size()) learnt.stops.resize(cell + 1);
    return learnt.stops[cell];
  }

  void take(const explorer::Step& step) override {
    const explorer::CellId cell = step.phase == Phase::threads ? cell_of(step.thread) : 0;
    if (cell > explorer::kStartOfCall && is_access(step.kind)) stop_at(cell).address = step.address;
    // A lock is worth stopping for even if no other thread wants it.
    if (cell > explorer::kStartOfCall && step.kind == StepKind::event &&
        step.event == chm::detail::Event::lock_acquired) {
      stop_at(cell).is_on = true;
    }
    position_.take(step);
    umpire_.take(step);
  }

  void on_phase_end(Phase phase) override {
    if (phase == Phase::setup) in_after_ = false;
    if (phase != Phase::threads || running_on()) return;
    last_move_ = end_move(mover_);
    in_after_ = true;
  }

  int choose(const explorer::Choice& choice) override {
    if (made_ > 0 && choice.current != runner_) took_over_at_ = mark_.thread_steps;
    runner_ = choice.current;
    explorer::Digest state;
    state.add(position_.state(choice), umpire_.progress(machine().execution()));
    if (made_ > 0 && given_.looping.contains(position_.stretch(runner_))) {
      state.add(runner_, choice.step - took_over_at_);
    }
    has_rivals_ = (choice.runnable & (choice.runnable - 1)) != 0;

    if (made_ < path_.size()) {
      position_.end_move();
      set_mark();
      return mover_ = path_[made_++];
    }
    if (made_++ == 0) {
      set_mark();
      graph.setup_digest = mark_.digest;
      graph.states.emplace_back();
    } else {
      const Number move = end_move(mover_);
      if (umpire_.is_won(machine().execution(), /*is_over=*/false)) {
        last_move_ = move;
        return kRunOn;
      }
      const auto [known, is_new] = numbers_.try_emplace(state.value(), graph.states.size());
      is_known_ = !is_new;
      if (is_known_) {
        graph.states[from_].edges.push_back({mover_, move, known->second});
        return kAbandon;
      }
      from_ = add_state(move);
    }
    mover_ = choice.by_default();
    for (int thread = 0; thread < machine().scenario().main_thread(); ++thread) {
      if (thread != mover_ && (choice.runnable & explorer::only(thread)) != 0) {
        untried_.emplace_back(from_, thread);
      }
    }
    return mover_;
  }

  Number add_state(Number move) {
    const auto number = static_cast<Number>(graph.states.size());
    graph.states[from_].edges.push_back({mover_, move, number});
    // In place: GCC 11 warns of uninitialised memory when an empty `ending` is moved.
    Graph::State& added = graph.states.emplace_back();
    added.parent = from_;
    added.by_thread = mover_;
    added.steps = mark_.thread_steps;
    return number;
  }

  Number end_move(int thread) {
    const Graph::Move move{thread, machine().execution().thread_steps - mark_.thread_steps,
                           fold_since_mark()};
    if (move.steps > kLongMove && has_rivals_) learnt.looping.insert(position_.stretch(thread));
    set_mark();
    return number_of(move);
  }

  Number number_of(const Graph::Move& move) {
    const auto [known, is_new] = moves_.try_emplace(position_.end_move(), graph.moves.size());
    if (is_new) graph.moves.push_back(move);
    return known->second;
  }

  void set_mark() {
    const Execution& now = machine().execution();
    mark_ = {now.digest, now.steps, now.thread_steps};
  }

  [[nodiscard]] Graph::Fold fold_since_mark() const {
    const Execution& now = machine().execution();
    std::uint64_t times = 1;
    for (std::uint64_t step = mark_.steps; step < now.steps; ++step) times *= explorer::kStepFactor;
    return {times, now.digest - mark_.digest * times};
  }

  const Lessons& given_;
  Umpire umpire_;
  Position position_;
  std::unordered_map<std::uint64_t, Number> numbers_;  // of states
  std::unordered_map<std::uint64_t, Number> moves_;
  std::vector<std::pair<Number, int>> untried_;  // a state, and a thread that can run there

  // Of one execution
  std::vector<int> path_;
  std::size_t made_ = 0;
  Number from_ = 0;  // the state that the move under way started from, once the path is over
  int mover_ = -1;
  int runner_ = -1;  // of the last move that is over
  std::uint32_t took_over_at_ = 0;
  Mark mark_;  // where the move under way began
  std::optional<Number> last_move_;
  std::optional<Number> after_;
  bool has_rivals_ = false;  // other threads could run when it began
  bool in_after_ = false;
  bool is_known_ = false;
};

}  // namespace

void Budget::check(std::size_t states) const {
  const bool too_slow = std::clock() - start_ > std::clock_t{kMaxPuzzleSeconds} * CLOCKS_PER_SEC;
  if (states <= kMaxPuzzleStates && !too_slow) return;
  const std::string limit = too_slow ? "takes more than " + std::to_string(kMaxPuzzleSeconds) +
                                           " seconds to work out its states"
                                     : "has more than " + with_commas(kMaxPuzzleStates) + " states";
  throw BadInput(machine_.scenario().name + " is too large for a puzzle: on " +
                 machine_.binding().name() + " it " + limit +
                 ". To shrink it, use fewer threads and calls, move calls to 'setup' or 'after', "
                 "lower 'capacity', or set lock_spins = 0 and scan_retries = 0 under [limits]");
}

std::vector<int> Graph::path_to(Number state) const {
  std::vector<int> path;
  for (; state != 0; state = states[state].parent) path.push_back(states[state].by_thread);
  std::reverse(path.begin(), path.end());
  return path;
}

// A pass that stops at some cells may find threads meeting at others. When one finds no more,
// every order of steps that could matter is in its graph.
Graph build_graph(explorer::Machine& machine, const Budget& budget) {
  for (Lessons lessons;;) {
    Pass pass(machine, lessons);
    pass.search(budget);
    if (pass.learnt.count() == lessons.count()) return std::move(pass.graph);
    lessons = pass.learnt;
  }
}

std::vector<Graph::State> condensed(const Graph& graph, const std::vector<std::size_t>& looks) {
  std::vector<Number> latest_first(graph.states.size());
  std::iota(latest_first.begin(), latest_first.end(), 0);
  std::stable_sort(latest_first.begin(), latest_first.end(), [&graph](Number one, Number other) {
    return graph.states[one].steps > graph.states[other].steps;
  });
  std::vector<Graph::State> states;
  std::vector<Number> renumbered(graph.states.size());
  std::unordered_map<std::uint64_t, Number> by_future;
  for (const Number number : latest_first) {
    Graph::State state = graph.states[number];
    std::sort(state.edges.begin(), state.edges.end(),
              [](const auto& one, const auto& other) { return one.thread < other.thread; });
    explorer::Digest future;
    for (Graph::Edge& edge : state.edges) {
      edge.to = renumbered[edge.to];
      future.add(looks[edge.move], edge.to);
    }
    if (const auto& ending = state.ending) {
      future.add(ending->won, ending->rest.plus, ending->after ? looks[*ending->after] + 1 : 0);
      future.add_text(ending->fault ? ending->fault->message : "");
    }
    const auto [known, is_new] = by_future.try_emplace(future.value(), states.size());
    if (is_new) states.push_back(std::move(state));
    renumbered[number] = known->second;
  }
  return states;
}

}  // namespace chmlab::viewer
