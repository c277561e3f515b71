// A fast map that is wrong must not get a result.
#include <gtest/gtest.h>

#include <csignal>
#include <mutex>
#include <set>
#include <unordered_map>

#include "compare/output.hpp"
#include "core/make_fixture.hpp"
#include "entrants/locked_adapter.hpp"

namespace chmlab::bench {
namespace {

enum class Bug {
  none,
  loses_inserts,
  keeps_erased,
  wrong_values,
  blind,
  loses_merges,
  skips_one,
  crashes,
  hangs
};
Bug planted = Bug::none;

template <class Key, class Hash>
using Sound =
    LockedAdapter<std::unordered_map<Key, std::uint64_t, Hash, std::equal_to<>>, std::mutex>;

template <class Key, class Hash>
class Buggy : public Sound<Key, Hash> {
  using Base = Sound<Key, Hash>;

 public:
  bool get(const Key& key, std::uint64_t& value) {
    const bool found = planted != Bug::blind && Base::get(key, value);
    if (found && planted == Bug::wrong_values) ++value;
    return found;
  }
  bool insert(const Key& key, std::uint64_t value) {
    if (planted == Bug::crashes) std::raise(SIGKILL);
    if (planted == Bug::hangs) std::raise(SIGSTOP);
    return (planted == Bug::loses_inserts && value % 100 == 0) || Base::insert(key, value);
  }
  bool erase(const Key& key) { return planted == Bug::keeps_erased || Base::erase(key); }
  template <class KeyView>
  void increment(const KeyView& key) {
    if (planted != Bug::loses_merges || ++merges_ != 100) Base::increment(key);
  }

 private:
  std::atomic<int> merges_{0};
};

// One of chm's maps, as far as the bulk workloads look.
class BuggyBulk : public Buggy<std::uint64_t, chm::Hash<std::uint64_t>> {
 public:
  using Buggy::get;

  BuggyBulk& map() { return *this; }
  std::optional<std::uint64_t> get(std::uint64_t key) {
    std::uint64_t value = 0;
    return get(key, value) ? std::optional(value) : std::nullopt;
  }
  void get_many(BulkCalls::Keys keys, BulkCalls::Values out) {
    for (std::size_t i = 0; i < keys.size(); ++i) out[i] = get(keys[i]);
    if (planted == Bug::skips_one) out.back() = 0;
  }
  auto entries() {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> all;
    for_each([&](std::uint64_t key, std::uint64_t value) { all.emplace_back(key, value); });
    if (planted == Bug::skips_one) all.pop_back();
    return all;
  }
};

std::unique_ptr<Fixture> make_buggy(const Input& input) {
  if (!input.workload.is_bulk()) return make_fixture<Buggy>(input);
  return mix_fixture(input, new_subject<Subject<std::uint64_t>, BulkLoops<BuggyBulk>>);
}

const Entrant kBuggy{.name = "buggy", .title = "", .make = make_buggy, .has_bulk_calls = true};

Plan small_plan(const std::vector<const Entrant*>& entrants, const std::set<std::string>& names) {
  Plan plan;
  plan.entrants = entrants;
  plan.workloads = all_workloads({.sizes = {1000}, .large = 2000});
  std::erase_if(plan.workloads, [&](const Workload& each) { return !names.contains(each.name); });
  plan.threads = {2};
  plan.repetitions = 1;
  plan.seconds = 0;
  return plan;
}

Comparison run_buggy(Bug bug, const std::string& name) {
  planted = bug;
  return run_comparison(small_plan({&kBuggy}, {name}));
}

TEST(Checks, EachBugFailsAWorkloadThatTheSoundMapPasses) {
  for (const auto& [bug, name] : {std::pair{Bug::loses_inserts, "growth-2k"},
                                  {Bug::loses_inserts, "strings"},
                                  {Bug::keeps_erased, "mix-1k-u10-zipf"},
                                  {Bug::wrong_values, "mix-1k-u0-uniform"},
                                  {Bug::wrong_values, "lookup-chain"},
                                  {Bug::blind, "colliding"},
                                  {Bug::blind, "hot-key-u10"},
                                  {Bug::loses_merges, "hot-key-u100"},
                                  {Bug::loses_merges, "word-count"},
                                  {Bug::skips_one, "get-many"},
                                  {Bug::skips_one, "walk"}}) {
    EXPECT_FALSE(run_buggy(Bug::none, name).failed()) << name;
    const Comparison comparison = run_buggy(bug, name);
    EXPECT_TRUE(comparison.failed()) << name;
    EXPECT_TRUE(comparison.races.at(0).results.empty()) << name;
  }
}

TEST(Checks, AMapThatCrashesCostsOnlyItsOwnCells) {
  const Entrant sound{.name = "sound", .title = "", .make = make_integer_fixture<Sound>};
  planted = Bug::crashes;
  const Comparison comparison =
      run_comparison(small_plan({&kBuggy, &sound}, {"growth-2k", "hot-key-u10"}));
  for (const Race& race : comparison.races) {
    ASSERT_EQ(race.results.size(), 1U);
    EXPECT_EQ(race.results[0].entrant, &sound);
  }
  for (const std::string& text : {to_text(comparison), to_screen(comparison)}) {
    EXPECT_NE(text.find("FAILED: buggy on growth-2k: its process died"), std::string::npos) << text;
    EXPECT_EQ(text.find("right contents"), std::string::npos);
  }
  EXPECT_EQ(to_json(comparison).at("failures").items().size(), 2U);
}

TEST(Checks, AMapThatHangsIsStoppedAndAfterTwoHangsRunsNoMore) {
  planted = Bug::hangs;
  Plan plan = small_plan({&kBuggy}, {"growth-2k", "strings", "colliding"});
  plan.timeout = 0.1;
  const Comparison comparison = run_comparison(plan);
  EXPECT_TRUE(comparison.races.at(0).failures.at(0).message.starts_with("it hung"));
  EXPECT_TRUE(comparison.races.at(1).failures.at(0).message.starts_with("it hung"));
  EXPECT_TRUE(comparison.races.at(2).failures.at(0).message.starts_with("not run"));
}

TEST(Checks, APeerRunsOnItsOwnHashUnlessAskedForOurs) {
  const Entrant peer{.name = "peer",
                     .title = "",
                     .make = make_buggy,
                     .make_same_hash = [](const Input&) -> std::unique_ptr<Fixture> {
                       throw std::runtime_error("on our hash");
                     }};
  planted = Bug::none;
  Plan plan = small_plan({&peer}, {"growth-2k"});
  EXPECT_FALSE(run_comparison(plan).failed());
  plan.same_hash = true;
  EXPECT_EQ(run_comparison(plan).races.at(0).failures.at(0).message, "on our hash");
}

}  // namespace
}  // namespace chmlab::bench
