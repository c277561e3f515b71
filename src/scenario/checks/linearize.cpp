#include "scenario/checks/linearize.hpp"

#include <algorithm>
#include <utility>

#include "explorer/digest.hpp"
#include "scenario/checks/linearizer.hpp"

namespace chmlab::explorer {
namespace {

using Kind = Claim::Kind;

// A sequential map and the claims about it, as the Linearizer's Model.
class ClaimedMap {
 public:
  struct Undo {
    std::uint32_t key;
    Held held;
  };

  explicit ClaimedMap(std::vector<Claim> claims) : claims_(std::move(claims)) {
    std::stable_sort(claims_.begin(), claims_.end(), [](const Claim& a, const Claim& b) {
      return a.record->began < b.record->began;
    });
    // Usually there is one key, and room for just that one is enough.
    std::uint32_t first_key = UINT32_MAX;
    for (const Claim& claim : claims_) first_key = std::min(first_key, claim.key);
    for (Claim& claim : claims_) {
      claim.key -= first_key;
      if (claim.key >= contents_.size()) contents_.resize(claim.key + 1);
    }
  }

  [[nodiscard]] std::vector<Moment> moments() const {
    // With weak memory the clock orders none of the threads' calls, so `precedes` must.
    std::uint32_t threads_ended = 0;
    for (const Claim& claim : claims_) {
      if (claim.record->is_weak()) threads_ended = std::max(threads_ended, claim.record->ended);
    }
    std::vector<Moment> moments;
    for (const auto& [record, kind, key, value] : claims_) {
      moments.push_back({.began = record->began,
                         .ended = record->is_weak() ? threads_ended : record->ended,
                         .optional = kind == Kind::may_take || kind == Kind::may_erase,
                         .repeats = kind == Kind::may_erase});
    }
    return moments;
  }

  [[nodiscard]] bool precedes(std::size_t first, std::size_t second) const {
    return claims_[first].record->precedes(*claims_[second].record);
  }

  [[nodiscard]] Fit fit(std::size_t index) const {
    const Claim& claim = claims_[index];
    Held next = contents_[claim.key];
    if (!holds(claim, next)) return Fit::no;
    // These two do not say what they found, so at another moment they might change it.
    const bool blind = claim.kind == Kind::erased || claim.record->call.op == Op::insert_or_assign;
    return !blind && next == contents_[claim.key] ? Fit::never_changes_state : Fit::changes_state;
  }

  Undo apply(std::size_t index) {
    const Claim& claim = claims_[index];
    Held next = contents_[claim.key];
    holds(claim, next);
    return {claim.key, set(claim.key, next)};
  }
  void undo(const Undo& undo) { set(undo.key, undo.held); }
  [[nodiscard]] std::uint64_t state() const { return state_; }

 private:
  Held set(std::uint32_t key, Held next) {
    const Held old = std::exchange(contents_[key], next);
    size_ += (next ? 1 : 0) - (old ? 1 : 0);
    state_ ^= mark(key, old) ^ mark(key, next);
    return old;
  }

  // Also leaves in `held` what the key has afterwards.
  bool holds(const Claim& claim, Held& held) const {
    switch (claim.kind) {
      case Kind::as_recorded:
        return gives_recorded_outcome(*claim.record, held);
      case Kind::holds:
        return held == claim.value;
      case Kind::differs:
        return held != claim.value;
      case Kind::took:
      case Kind::may_take:
        return std::exchange(held, std::nullopt) == claim.value;
      case Kind::may_erase:
        return std::exchange(held, std::nullopt).has_value();
      case Kind::erased:
        break;
    }
    held.reset();
    return true;
  }

  bool gives_recorded_outcome(const Record& record, Held& held) const {
    const Outcome& seen = record.outcome;
    if (record.call.op == Op::size) return seen.returned == size_;
    if (record.call.op == Op::empty) return (seen.returned == 1) == (size_ == 0);
    const Outcome right = explorer::apply(record.call, held);
    return seen.returned == right.returned && seen.function_runs == right.function_runs &&
           seen.function_saw == right.function_saw;
  }

  static std::uint64_t mark(std::uint32_t key, Held value) {
    return value ? Digest().add(key, *value).value() : 0;
  }

  std::vector<Claim> claims_;
  std::vector<Held> contents_;
  std::int64_t size_ = 0;
  std::uint64_t state_ = 0;  // a hash of contents_
};

}  // namespace

bool can_linearize(std::vector<Claim> claims) {
  ClaimedMap map(std::move(claims));
  return !Linearizer(map, map.moments()).first_unexplained();
}

}  // namespace chmlab::explorer
