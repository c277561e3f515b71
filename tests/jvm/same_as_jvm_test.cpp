#include <gtest/gtest.h>

#include <chm/chm.hpp>
#include <optional>
#include <stdexcept>
#include <string>

#include "course/exhibits/hashmap8.hpp"
#include "replay.hpp"

namespace jvm {
namespace {

constexpr int kValues = 4;  // Transcript.VALUES

// Each call, and each function given to it, mirrors its case in Transcript.java.
struct WholeInterface {
  static constexpr bool kTreesInJavasOrder = true;

  template <class Map, class K>
  static std::string perform(Map& map, const K& key, const Step& step) {
    const std::string& call = step.call;
    const int value = step.value;
    if (call == "get") return spell(map.get(key));
    if (call == "put") return spell(map.put(key, value));
    if (call == "insert_or_assign") return spell(map.insert_or_assign(key, value));
    if (call == "put_if_absent") return spell(map.put_if_absent(key, value));
    if (call == "insert") return spell(map.insert(key, value));
    if (call == "remove") return spell(map.remove(key));
    if (call == "erase") return spell(map.erase(key));
    if (call == "remove_expected") return spell(map.remove(key, step.expected));
    if (call == "replace") return spell(map.replace(key, value));
    if (call == "replace_expected") return spell(map.replace(key, step.expected, value));
    if (call == "clear") {
      map.clear();
    } else if (call == "reserve") {
      map.reserve(step.expected);
    } else {
      return perform_with_function(map, key, step);
    }
    return spell(std::nullopt);
  }

  template <class Map, class K>
  static std::string perform_with_function(Map& map, const K& key, const Step& step) {
    auto value = [&](const K&) { return step.value; };
    auto update = [&](const K&, int old) {
      return old == step.expected ? std::nullopt : std::optional(step.value);
    };
    auto update_or_add = [&](const K& k, const int* old) { return update(k, old ? *old : 0); };
    auto add = [](int old, int given) { return (old + given) % kValues; };
    auto has_value = [&](const K&, int held) { return held == step.value; };
    if (step.call == "compute_if_absent") return spell(map.compute_if_absent(key, value));
    if (step.call == "compute_if_present") return spell(map.compute_if_present(key, update));
    if (step.call == "compute") return spell(map.compute(key, update_or_add));
    if (step.call == "merge") return spell(map.merge(key, step.value, add));
    if (step.call == "remove_if") return std::to_string(map.remove_if(has_value));
    throw std::invalid_argument("unknown call " + step.call);
  }
};

struct Hashtable : WholeInterface {
  template <class K>
  using Map = chm::Hashtable<K, int, chm::JavaHash>;
};

struct BinLocked : WholeInterface {
  template <class K>
  using Map = chm::BinLockedMap<K, int, chm::JavaHash>;
};

struct HashMap8 {
  static constexpr bool kTreesInJavasOrder = false;

  template <class K>
  using Map = chm::detail::exhibit::HashMap8<K, int>;

  template <class K>
  static std::string perform(Map<K>& map, const K& key, const Step& step) {
    if (step.call == "get") return spell(map.get(key));
    if (step.call == "put") return spell(map.put(key, step.value));
    if (step.call == "remove") return spell(map.remove(key));
    if (step.call != "clear") throw std::invalid_argument("unknown call " + step.call);
    map.clear();
    return spell(std::nullopt);
  }
};

TEST(SameAsJvm, HashtableHasTheBinsOfJavasHashtableAfterEveryStep) {
  EXPECT_GT(replay_transcript<Hashtable>("hashtable").resizes, 0U);
}

TEST(SameAsJvm, BinLockedMapHasTheBinsOfConcurrentHashMapAfterEveryStep) {
  expect_every_fate_of_a_tree(replay_transcript<BinLocked>("binlocked"));
}

TEST(SameAsJvm, TheJdk8ExhibitHasTheListsAndTableSizesOfHashMap) {
  const Tally tally = replay_transcript<HashMap8>("hashmap8");
  EXPECT_GT(tally.resizes, 0U);
  EXPECT_GT(tally.trees_formed, 0U);
}

}  // namespace
}  // namespace jvm
