// A "map" that holds nothing and runs a test's own code: in a scenario, "reserve N" is script N.
#pragma once

#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/word_lock.hpp>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "explorer/explored.hpp"
#include "scenario/search.hpp"

namespace chmlab::explorer {

struct ToyNode {
  Plain<int> number{7};
};

struct ToyWorld {
  chm::detail::WordLock<Explored> first_lock;
  chm::detail::WordLock<Explored> second_lock;
  Atomic<std::uint32_t> flag{0};
  Atomic<int> count{0};
  Atomic<int> other_count{0};
  Atomic<ToyNode*> node{nullptr};
  Plain<int> plain{0};
};

inline ToyNode* new_toy_node() { return chm::detail::create<Explored, ToyNode>(); }
inline void free_toy_node(ToyNode* node) { chm::detail::destroy<Explored>(node); }

class Toy final : public Binding {
 public:
  using Script = std::function<void(ToyWorld&)>;

  // A thread for each script.
  Toy(std::initializer_list<Script> scripts) : scripts_(scripts) {
    for (std::size_t i = 0; i < scripts_.size(); ++i) {
      const Call call{.op = Op::reserve, .value = static_cast<std::int64_t>(i)};
      scenario.threads.push_back({std::string(1, static_cast<char>('A' + i)), {call}});
    }
  }

  Report explore(const SearchOptions& options = {}) const {
    return explorer::explore(scenario, *this, options);
  }

  // "ok", or the kind of fault.
  [[nodiscard]] std::string verdict() const {
    const Report report = explore();
    return std::string(report.ok() ? "ok" : name_of(report.finding->fault.kind));
  }

  [[nodiscard]] std::string message() const {
    const Report report = explore();
    return report.ok() ? "" : report.finding->fault.message;
  }

  [[nodiscard]] const char* name() const override { return "binlocked"; }
  [[nodiscard]] Promise promise() const override { return Promise::concurrent; }
  [[nodiscard]] bool supports(Op /*op*/) const override { return true; }
  void attach(Runtime* /*engine*/) const override {}

  [[nodiscard]] void* create(const Construction& /*how*/) const override {
    auto* world = chm::detail::create<Explored, ToyWorld>();
    if (before) before(*world);
    return world;
  }

  void destroy(void* map) const override {
    auto* world = static_cast<ToyWorld*>(map);
    if (ToyNode* node = world->node.load()) free_toy_node(node);
    chm::detail::destroy<Explored>(world);
  }

  void perform(void* map, const Call& call, KeyBits /*key*/, Outcome& outcome) const override {
    if (call.op == Op::size) outcome.returned = 0;
    if (call.op == Op::reserve) scripts_[call.value](*static_cast<ToyWorld*>(map));
  }

  void audit(void* map, Audit& audit) const override {
    audit.require(!at_rest || at_rest(*static_cast<ToyWorld*>(map)), "the test's rule is broken");
  }

  void label(const Block& /*block*/, Labels& /*labels*/) const override {}

  Scenario scenario;
  Script before;
  std::function<bool(ToyWorld&)> at_rest;

 private:
  std::vector<Script> scripts_;
};

}  // namespace chmlab::explorer
