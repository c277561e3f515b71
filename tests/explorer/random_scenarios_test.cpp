// Scenarios that nobody thought of, from a fixed seed. A fault here is a bug in a map, or a check
// that asks for more than the map promises.
#include <gtest/gtest.h>

#include <random>

#include "scenario/search.hpp"

namespace chmlab::explorer {
namespace {

class Inventor {
 public:
  explicit Inventor(std::uint32_t seed) : random_(seed), trees_(seed % 3 == 0) {}

  // Either a tiny table that keeps growing, or a bin that is about as long as a tree's threshold.
  std::string scenario() {
    std::string text = trees_ ? "maps = ['binlocked']\ncapacity = 32" : "concurrency_level = 1";
    if (!trees_) text += "\ncapacity = " + number(4);
    text += below(2) == 0 ? "\nvalues = 'boxed'" : "";
    text += "\nsetup = [";
    for (std::uint32_t i = trees_ ? 7 + below(4) : below(4); i > 0; --i) {
      text += "'put " + key(i) + " 1', ";
    }
    text += "]\n[limits]\nretire_batch = 1\nwrites_between_retries = 1\nlock_spins = " + number(2);
    text += "\nscan_retries = " + number(3);
    text += trees_ ? "" : "\nstride = 1";
    text += "\n[search]\nsteps = 200000\nfailed_allocations = " + number(2) + "\n[threads]";
    for (std::uint32_t thread = 2 + below(2); thread > 0; --thread) {
      text += "\nT" + std::to_string(thread) + " = ['" + call();
      text += "', '" + call() + "']";
    }
    return text;
  }

 private:
  std::uint32_t below(std::size_t bound) { return static_cast<std::uint32_t>(random_() % bound); }
  std::string number(std::uint32_t bound) { return std::to_string(below(bound)); }
  [[nodiscard]] std::string key(std::uint32_t index) const {
    return std::to_string(index * (trees_ ? 64 : 2));
  }

  std::string call() {
    const Signature& signature = signatures()[below(signatures().size())];
    std::string text(signature.name);
    for (const char kind : signature.arguments) {
      if (kind == 'K') {
        text += " " + key(below(trees_ ? 12 : 5));
      } else if (kind == 'N') {
        text += trees_ ? " 40" : " 6";
      } else {
        text += kind == 'A' && below(2) == 0 ? " none" : " " + number(3);
      }
    }
    return text;
  }

  std::mt19937 random_;
  bool trees_;
};

TEST(RandomScenarios, BreakNoMap) {
  EventSet events;
  for (std::uint32_t seed = 0; seed < 120; ++seed) {
    const std::string text = Inventor(seed).scenario();
    const Scenario scenario = parse_scenario(text, "invented");
    for (const std::string& map : scenario.maps) {
      const Report report = explore(scenario, builtin_binding(map, scenario.boxed_values));
      ASSERT_TRUE(report.ok()) << report.finding->fault.message << "\non " << map << ":\n" << text;
      events |= report.events;
    }
  }
  using enum chm::detail::Event;
  for (const auto event : {helped_transfer, treeified, tree_split, scan_gave_up, upkeep_failed}) {
    EXPECT_TRUE(events[static_cast<std::size_t>(event)]) << name_of(event);
  }
}

}  // namespace
}  // namespace chmlab::explorer
