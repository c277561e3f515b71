#include "scenario/checks/linearize.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "explorer/digest.hpp"

namespace chmlab::explorer {
namespace {

class Linearizer {
 public:
  explicit Linearizer(std::vector<Claim> claims)
      : claims_(std::move(claims)), done_(claims_.size()) {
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

  // Every claim before `first` is placed.
  bool place_rest(std::size_t first) {
    while (first < claims_.size() && done_[first] != 0) ++first;
    if (first == claims_.size()) return true;
    if (!tried_.insert(state_).second) return false;

    const Window window = window_from(first);
    // A claim that changes nothing loses nothing by going now, so there is no need to try others.
    for (std::size_t i = first; i < window.end; ++i) {
      if (done_[i] == 0 && holds_without_effect(claims_[i])) {
        return place(i, contents_[claims_[i].key], first);
      }
    }
    for (std::size_t i = first; i < window.end; ++i) {
      const Claim& claim = claims_[i];
      Held next = contents_[claim.key];
      if (done_[i] != 0 || !holds(claim, next)) continue;
      if (place(i, next, first, /*used_up=*/claim.kind != Claim::Kind::may_erase)) return true;
    }
    // A permission is given up only when nothing else can go before it has ended.
    const Claim& soonest = claims_[window.soonest_to_end];
    return is_permission(soonest) && place(window.soonest_to_end, contents_[soonest.key], first);
  }

 private:
  // The claims that may go next: those that began before any unplaced one ended.
  struct Window {
    std::size_t end;
    std::size_t soonest_to_end;
  };

  [[nodiscard]] Window window_from(std::size_t first) const {
    Window window{first, first};
    const auto deadline = [&] { return claims_[window.soonest_to_end].record->ended; };
    for (; window.end < claims_.size(); ++window.end) {
      const Record& record = *claims_[window.end].record;
      if (record.began > deadline()) break;
      if (done_[window.end] == 0 && record.ended < deadline()) window.soonest_to_end = window.end;
    }
    return window;
  }

  bool place(std::size_t index, Held next, std::size_t first, bool used_up = true) {
    const std::uint32_t key = claims_[index].key;
    const Held old = contents_[key];
    const std::uint64_t change =
        (used_up ? Digest().add(index).value() : 0) ^ mark(key, old) ^ mark(key, next);
    const int growth = (next ? 1 : 0) - (old ? 1 : 0);
    const auto set = [&](bool done, Held value, int direction) {
      done_[index] = done ? 1 : 0;
      contents_[key] = value;
      size_ += direction * growth;
      state_ ^= change;
    };
    set(used_up, next, 1);
    if (place_rest(first)) return true;
    set(false, old, -1);
    return false;
  }

  static bool is_permission(const Claim& claim) {
    return claim.kind == Claim::Kind::may_take || claim.kind == Claim::Kind::may_erase;
  }

  // Now, and at any other moment at which it holds.
  [[nodiscard]] bool holds_without_effect(const Claim& claim) const {
    // These two do not say what they found, so at another moment they might change it.
    if (claim.kind == Claim::Kind::erased || claim.record->call.op == Op::insert_or_assign) {
      return false;
    }
    Held next = contents_[claim.key];
    return holds(claim, next) && next == contents_[claim.key];
  }

  // Also leaves in `held` what the key has afterwards.
  bool holds(const Claim& claim, Held& held) const {
    switch (claim.kind) {
      case Claim::Kind::as_recorded:
        return gives_recorded_outcome(*claim.record, held);
      case Claim::Kind::holds:
        return held == claim.value;
      case Claim::Kind::differs:
        return held != claim.value;
      case Claim::Kind::took:
      case Claim::Kind::may_take:
        return std::exchange(held, std::nullopt) == claim.value;
      case Claim::Kind::may_erase:
        return std::exchange(held, std::nullopt).has_value();
      case Claim::Kind::erased:
        break;
    }
    held.reset();
    return true;
  }

  bool gives_recorded_outcome(const Record& record, Held& held) const {
    const Outcome& seen = record.outcome;
    if (record.call.op == Op::size) return seen.returned == size_;
    if (record.call.op == Op::empty) return (seen.returned == 1) == (size_ == 0);
    const Outcome right = apply(record.call, held);
    return seen.returned == right.returned && seen.function_runs == right.function_runs &&
           seen.function_saw == right.function_saw;
  }

  static std::uint64_t mark(std::uint32_t key, Held value) {
    return value ? Digest().add(key, *value).value() : 0;
  }

  std::vector<Claim> claims_;
  std::vector<char> done_;
  std::vector<Held> contents_;
  std::int64_t size_ = 0;
  std::uint64_t state_ = 0;  // a hash of done_ and contents_
  std::unordered_set<std::uint64_t> tried_;
};

}  // namespace

bool can_linearize(std::vector<Claim> claims) {
  return Linearizer(std::move(claims)).place_rest(0);
}

}  // namespace chmlab::explorer
