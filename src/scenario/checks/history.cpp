// Keys do not affect one another, so each is judged alone. A call on the whole map becomes a
// claim about each key, which may hold at a different moment for each.
#include "scenario/checks/history.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "explorer/digest.hpp"
#include "scenario/checks/linearize.hpp"

namespace chmlab::explorer {
namespace {

using Claims = std::vector<Claim>;
using Kind = Claim::Kind;

bool overlap(const Record& a, const Record& b) { return !a.precedes(b) && !b.precedes(a); }

// By how much a call changed the number of entries, going by its own outcome.
std::int64_t growth_by(const Record& record) {
  const Call& call = record.call;
  const Outcome& outcome = record.outcome;
  if (outcome.out_of_memory) return 0;
  if (call.op == Op::remove_if) return -outcome.returned.value_or(0);
  if (!writes_key(call.op)) return 0;
  const bool was_there = found_key(call, outcome);
  Held held = was_there ? Held(call.expected) : Held();
  apply(call, held);
  return (held ? 1 : 0) - (was_there ? 1 : 0);
}

// These remove entries without saying how many.
bool removes_uncounted(const Record& record) {
  return record.call.op == Op::clear ||
         (record.call.op == Op::remove_if && record.outcome.out_of_memory);
}

// On a number of entries.
struct Bounds {
  std::int64_t fewest = 0;
  std::int64_t most = 0;

  [[nodiscard]] bool allow(std::int64_t count) const { return count >= fewest && count <= most; }
  [[nodiscard]] std::string text() const {
    if (fewest == most) return std::to_string(most) + (most == 1 ? " entry" : " entries");
    return "from " + std::to_string(fewest) + " to " + std::to_string(most) + " entries";
  }
};

class Judge {
 public:
  Judge(const Scenario& scenario, const History& history, Promise promise)
      : scenario_(scenario), history_(history), promise_(promise), by_key_(scenario.keys.size()) {
    for (const Record& record : history) {
      if (has_key(record.call.op) && !record.outcome.out_of_memory) {
        by_key_[record.call.key].push_back({&record, Kind::as_recorded, record.call.key});
      }
    }
    for (const Record& record : history) {
      for (std::uint32_t key = 0; !has_key(record.call.op) && key < by_key_.size(); ++key) {
        add_claims(record, key);
      }
    }
  }

  Verdict verdict() const {
    for (std::uint32_t key = 0; key < by_key_.size(); ++key) {
      if (!can_linearize(by_key_[key])) return {explain_key(key)};
    }
    for (const Record& record : history_) {
      if (auto wrong = check_whole_map_call(record)) return {line(record) + ", but " + *wrong};
    }
    if (sizes_are_exact()) return {};
    if (promise_ == Promise::serial)
      return {"size() or empty() gave an answer that was true at no moment."};
    return {std::nullopt, true};
  }

 private:
  void add_claims(const Record& record, std::uint32_t key) {
    const Op op = record.call.op;
    if (op == Op::for_each || op == Op::entries || op == Op::remove_if)
      claim_sightings(record, key);
    if (op == Op::clear) claim_cleared(record, key);
    if (op == Op::contains_value && record.outcome.returned == 0) {
      by_key_[key].push_back({&record, Kind::differs, key, record.call.value});
    }
  }

  // A key that is present throughout is seen exactly once, with a value it had meanwhile.
  void claim_sightings(const Record& record, std::uint32_t key) {
    int sightings = 0;
    for (const Entry& entry : record.outcome.seen) {
      if (entry.key != key) continue;
      ++sightings;
      by_key_[key].push_back({&record, Kind::holds, key, entry.value});
      if (record.call.op == Op::remove_if && entry.value == record.call.value) {
        by_key_[key].push_back({&record, Kind::may_take, key, entry.value});
      }
    }
    if (sightings > 1 || (sightings == 0 && !record.outcome.out_of_memory)) {
      by_key_[key].push_back({&record, Kind::holds, key, std::nullopt});
    }
  }

  // An entry that is not written meanwhile goes. One that is may go, each time, or stay.
  void claim_cleared(const Record& record, std::uint32_t key) {
    const bool certain = !written_during(record, key) && !record.outcome.out_of_memory;
    by_key_[key].push_back({&record, certain ? Kind::erased : Kind::may_erase, key});
  }

  bool written_during(const Record& record, std::uint32_t key) const {
    return std::any_of(by_key_[key].begin(), by_key_[key].end(), [&](const Claim& claim) {
      return writes_key(claim.record->call.op) && overlap(record, *claim.record);
    });
  }

  std::optional<std::string> check_whole_map_call(const Record& record) const {
    if (record.outcome.out_of_memory) return std::nullopt;
    const Op op = record.call.op;
    if (op == Op::size || op == Op::empty) return check_size(record);
    if (op == Op::remove_if) return check_removed_count(record);
    if (op == Op::contains_value && record.outcome.returned == 1 && !some_key_held(record)) {
      return "no key had that value during the call.";
    }
    return std::nullopt;
  }

  bool some_key_held(const Record& record) const {
    for (std::uint32_t key = 0; key < by_key_.size(); ++key) {
      Claims claims = by_key_[key];
      claims.push_back({&record, Kind::holds, key, record.call.value});
      if (can_linearize(claims)) return true;
    }
    return false;
  }

  // Each entry that passed the test was either taken with that value, or had changed by then.
  std::optional<std::string> check_removed_count(const Record& record) const {
    std::int64_t fewest = 0;
    std::int64_t most = 0;
    for (std::uint32_t key = 0; key < by_key_.size(); ++key) {
      Claims claims = by_key_[key];
      const auto is_attempt = [&](const Claim& claim) {
        return claim.record == &record && claim.kind == Kind::may_take;
      };
      const auto attempts = std::count_if(claims.begin(), claims.end(), is_attempt);
      if (attempts != 1) {  // Several sightings of one key allow any count up to theirs.
        most += attempts;
        continue;
      }
      Claim& attempt = *std::find_if(claims.begin(), claims.end(), is_attempt);
      attempt.kind = Kind::took;
      const bool may_have_taken = can_linearize(claims);
      attempt.kind = written_during(record, key) ? Kind::holds : Kind::differs;
      const bool may_have_left = can_linearize(claims);
      if (!may_have_taken && !may_have_left) {
        return "it may remove key " + scenario_.keys[key].text + " only with the value it tested.";
      }
      fewest += may_have_left ? 0 : 1;
      most += may_have_taken ? 1 : 0;
    }
    const Bounds bounds{fewest, most};
    if (bounds.allow(record.outcome.returned.value_or(0))) return std::nullopt;
    return "it removed " + bounds.text() + ".";
  }

  // Counts every write that comes before the span, and any of the others that began by its end.
  Bounds size_during(const Record& span) const {
    Bounds bounds;
    for (const Record& other : history_) {
      if (other.began > span.ended) break;
      const std::int64_t growth = growth_by(other);
      const bool over = other.precedes(span);
      bounds.fewest += over || growth < 0 ? growth : 0;
      bounds.most += over || growth > 0 ? growth : 0;
    }
    bounds.fewest = std::max<std::int64_t>(bounds.fewest, 0);
    return bounds;
  }

  std::optional<std::string> check_size(const Record& record) const {
    Bounds bounds = size_during(record);
    const bool cleared = std::any_of(history_.begin(), history_.end(), [&](const Record& other) {
      return other.began < record.ended && removes_uncounted(other);
    });
    if (cleared) bounds = size_after_clear(record, bounds.most);

    const std::int64_t given = record.outcome.returned.value_or(0);
    const bool is_size = record.call.op == Op::size;
    const bool allowed =
        is_size ? bounds.allow(given) : (given == 1 ? bounds.fewest == 0 : bounds.most > 0);
    if (!allowed) return "the map held " + bounds.text() + ".";
    if (!is_size || cleared || promise_ != Promise::momentary || record.is_weak()) {
      return std::nullopt;
    }
    for (std::uint32_t moment = record.began; moment < record.ended; ++moment) {
      const Record just_after{.call = {}, .outcome = {}, .began = moment + 1, .ended = moment};
      if (size_during(just_after).allow(given)) return std::nullopt;
    }
    return "at no moment in the call could the map have held that many entries.";
  }

  // With no write under way, the keys that may be present and absent give the bounds.
  Bounds size_after_clear(const Record& record, std::int64_t most_without_clear) const {
    for (const Record& other : history_) {
      if (overlap(record, other) && (growth_by(other) != 0 || removes_uncounted(other))) {
        return {0, most_without_clear};
      }
    }
    std::int64_t fewest = 0;
    std::int64_t most = 0;
    for (std::uint32_t key = 0; key < by_key_.size(); ++key) {
      Claims claims = by_key_[key];
      claims.push_back({&record, Kind::holds, key, std::nullopt});
      fewest += can_linearize(claims) ? 0 : 1;
      claims.back().kind = Kind::differs;
      most += can_linearize(claims) ? 1 : 0;
    }
    return {fewest, most};
  }

  // Whether the sizes fit into one order with the calls on all keys.
  bool sizes_are_exact() const {
    Claims claims;
    for (const Record& record : history_) {
      const Op op = record.call.op;
      if (op == Op::clear || op == Op::remove_if) return true;  // these have no one moment
      if ((op == Op::size || op == Op::empty) && record.thread != scenario_.main_thread() &&
          !record.outcome.out_of_memory) {
        claims.push_back({&record});
      }
    }
    if (claims.empty()) return true;
    for (const Claims& of_key : by_key_) {
      std::copy_if(of_key.begin(), of_key.end(), std::back_inserter(claims),
                   [](const Claim& claim) { return claim.kind == Kind::as_recorded; });
    }
    return can_linearize(claims);
  }

  std::string explain_key(std::uint32_t key) const {
    // Calls that began after the contradiction was complete would only be noise.
    std::vector<const Record*> records;
    for (const Claim& claim : by_key_[key]) records.push_back(claim.record);
    std::sort(records.begin(), records.end());
    records.erase(std::unique(records.begin(), records.end()), records.end());
    Claims claims = by_key_[key];
    while (records.back()->thread == scenario_.main_thread()) {
      std::erase_if(claims, [&](const Claim& claim) { return claim.record == records.back(); });
      if (can_linearize(claims)) break;
      records.pop_back();
    }
    std::string text =
        "No sequential map gives these results for key " + scenario_.keys[key].text +
        (scenario_.memory == Memory::weak ? ", in any order that happens-before allows:"
                                          : ", in any order that their timing allows:");
    for (const Record* record : records) text += "\n  " + line(*record);
    return text;
  }

  std::string line(const Record& record) const {
    std::string text =
        scenario_.thread_name(record.thread) + ": " + scenario_.spell(record.call, record.outcome);
    if (const int runs = record.outcome.function_runs; runs > 0) {
      text += runs == 1 ? " (its function ran" : " (its function ran more than once";
      const Held saw = record.outcome.function_saw;
      text += saw ? ", on " + std::to_string(*saw) + ")" : ")";
    }
    return text;
  }

  const Scenario& scenario_;
  const History& history_;
  Promise promise_;
  std::vector<Claims> by_key_;
};

}  // namespace

Verdict judge(const Scenario& scenario, const History& history, Promise promise) {
  Verdict verdict = Judge(scenario, history, promise).verdict();
  if (verdict.wrong || scenario.memory == Memory::sequential) return verdict;
  History by_the_clock = history;
  for (Record& record : by_the_clock) record.own_time = 0;
  verdict.needs_weak_memory = Judge(scenario, by_the_clock, promise).verdict().wrong.has_value();
  return verdict;
}

std::uint64_t digest_of(const History& history) {
  Digest digest;
  for (const Record& record : history) {
    const Outcome& outcome = record.outcome;
    // The calls of the threads stand together, after those of the setup.
    for (const Record* other = &record; other != history.data() && other->is_weak();) {
      digest.add((--other)->precedes(record));
    }
    digest.add(record.thread, record.began, record.ended, outcome.returned.has_value(),
               outcome.returned.value_or(0), outcome.out_of_memory);
    if (outcome.function_runs > 0) {
      digest.add(outcome.function_runs, outcome.function_saw.has_value(),
                 outcome.function_saw.value_or(0));
    }
    for (const Entry& entry : outcome.seen) digest.add(entry.key, entry.value);
  }
  return digest.value();
}

}  // namespace chmlab::explorer
