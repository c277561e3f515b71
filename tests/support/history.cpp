#include "support/history.hpp"

#include <algorithm>
#include <atomic>
#include <map>
#include <random>
#include <sstream>
#include <utility>

#include "scenario/checks/linearizer.hpp"
#include "support/probe.hpp"
#include "support/threads.hpp"

namespace chmtest {
namespace {

// Few values, so that the calls with an expected value often succeed.
constexpr Id kValues = 4;

Call random_call(std::mt19937_64& random, Id keys) {
  const auto below = [&](Id limit) { return static_cast<Id>(random() >> 1) % limit; };
  return {static_cast<Op>(below(kOpCount)), below(keys), below(kValues), below(kValues)};
}

// Whether the call's result shows that it changed nothing, whatever the entry was. The entries
// tried are all that the specification can tell apart.
bool only_read(const Record& record) {
  const Call& call = record.call;
  const Id result = record.result.value_or(0);
  for (const Maybe before : {Maybe(), Maybe(call.expected), Maybe(result),
                             Maybe(result - call.value), Maybe(call.value + 1)}) {
    Maybe entry = before;
    if (specified(call, entry) == record.result && entry != before) return false;
  }
  return true;
}

// One key's entry and the calls on it, as the Linearizer's Model.
class OneKey {
 public:
  void add(const Record& record) {
    records_.push_back(&record);
    only_read_.push_back(only_read(record));
    moments_.push_back({record.began, record.ended});
  }

  const Record* first_unexplained() {
    const auto index = chmlab::Linearizer(*this, moments_).first_unexplained();
    return index ? records_[*index] : nullptr;
  }

  [[nodiscard]] chmlab::Fit fit(std::size_t index) const {
    Maybe after = entry_;
    if (specified(records_[index]->call, after) != records_[index]->result) return chmlab::Fit::no;
    return only_read_[index] ? chmlab::Fit::never_changes_state : chmlab::Fit::changes_state;
  }
  Maybe apply(std::size_t index) {
    const Maybe before = entry_;
    specified(records_[index]->call, entry_);
    return before;
  }
  void undo(Maybe before) { entry_ = before; }
  [[nodiscard]] std::uint64_t state() const {
    return entry_ ? chm::detail::mix(2 * *entry_ + 1) : 0;
  }
  static bool precedes(std::size_t /*first*/, std::size_t /*second*/) { return false; }

 private:
  std::vector<const Record*> records_;
  std::vector<bool> only_read_;
  std::vector<chmlab::Moment> moments_;
  Maybe entry_;
};

using Moment = std::pair<std::uint64_t, const Record*>;

// Each record twice, at its beginning and at its end.
std::vector<Moment> timeline(const History& history) {
  std::vector<Moment> moments;
  for (const Record& record : history) {
    moments.emplace_back(record.began, &record);
    moments.emplace_back(record.ended, &record);
  }
  std::sort(moments.begin(), moments.end());
  return moments;
}

std::string describe(const Record& record) {
  std::ostringstream out;
  out << "thread " << record.thread << ", ticks " << record.began << " to " << record.ended << ": "
      << record.call << " cannot have returned "
      << (record.result ? std::to_string(*record.result) : "nothing");
  return out.str();
}

}  // namespace

History record_history(AnyMap& map, const Crowd& crowd) {
  std::atomic<std::uint64_t> clock = 0;
  const auto timed = [&](int thread, const Call& call) {
    const std::uint64_t began = clock++;
    const Maybe result = perform(call, map);
    return Record{thread, call, result, began, clock++};
  };
  std::vector<History> logs(crowd.threads);
  run_threads(crowd.threads, [&](int thread) {
    std::mt19937_64 random(crowd.seed * 64 + thread);
    const Jitter jitter(random());
    for (int i = 0; i < crowd.calls_each; ++i) {
      logs[thread].push_back(timed(thread, random_call(random, crowd.keys)));
    }
  });
  History history;
  for (const History& log : logs) history.insert(history.end(), log.begin(), log.end());
  for (Id key = 0; key < crowd.keys; ++key) history.push_back(timed(0, {Op::get, key}));
  return history;
}

std::optional<std::string> find_violation(const History& history) {
  std::map<Id, OneKey> keys;
  for (const auto& [tick, record] : timeline(history)) {
    if (tick == record->began) keys[record->call.key].add(*record);
  }
  for (auto& [key, of_key] : keys) {
    if (const Record* record = of_key.first_unexplained()) return describe(*record);
  }
  return std::nullopt;
}

std::size_t overlapping_calls(const History& history) {
  std::size_t open = 0;
  std::size_t overlapping = 0;
  for (const auto& [tick, record] : timeline(history)) {
    if (tick != record->began) {
      --open;
    } else if (open++ > 0) {
      ++overlapping;
    }
  }
  return overlapping;
}

}  // namespace chmtest
