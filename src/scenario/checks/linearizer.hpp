// Searches for an order of overlapping calls that explains their results: Wing and Gong's search,
// with Lowe's memory of the states already tried. It needs only the standard library, as the maps'
// own tests use it too.
#pragma once

#include <algorithm>
#include <chm/detail/hashing/mixing.hpp>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <unordered_set>
#include <utility>
#include <vector>

namespace chmlab {

// A call, or something else that must have been so at one moment.
struct Moment {
  std::uint64_t began = 0;
  std::uint64_t ended = 0;  // whatever begins later comes after it
  bool optional = false;    // it need not happen at all
  bool repeats = false;     // it may happen any number of times
};

enum class Fit : std::uint8_t {
  no,
  changes_state,
  never_changes_state,  // now, or at any other time at which it fits
};

// The Model is the sequential object, in some state, and its calls by their index:
//   Fit fit(index)                 whether the call could go next
//   Undo apply(index), undo(Undo)
//   std::uint64_t state()          a hash
//   bool precedes(index, index)    any order besides that of the moments
template <class Model>
class Linearizer {
 public:
  // The moments must be in the order in which they began.
  Linearizer(Model& model, std::vector<Moment> moments)
      : model_(model), moments_(std::move(moments)), done_(moments_.size()) {}

  // The call that no order gets past, or nothing if some order explains them all.
  std::optional<std::size_t> first_unexplained() {
    if (place_rest(0)) return std::nullopt;
    return furthest_;
  }

 private:
  // Every call before `first` is placed.
  bool place_rest(std::size_t first) {
    while (first < moments_.size() && done_[first] != 0) ++first;
    if (first == moments_.size()) return true;
    if (!tried_.insert(done_hash_ ^ model_.state()).second) return false;

    const std::vector<std::size_t> ready = ready_from(first);
    const std::uint64_t deadline = moments_[ready.front()].ended;
    if (deadline >= furthest_deadline_) {
      furthest_deadline_ = deadline;
      furthest_ = ready.front();
    }
    // A call that changes nothing loses nothing by going now, so there is no need to try others.
    for (const std::size_t call : ready) {
      if (model_.fit(call) == Fit::never_changes_state) return pass(call, first);
    }
    for (const std::size_t call : ready) {
      if (model_.fit(call) == Fit::no) continue;
      const auto undo = model_.apply(call);
      if (moments_[call].repeats ? place_rest(first) : pass(call, first)) return true;
      model_.undo(undo);
    }
    // An option is given up only when nothing else can go before it has ended.
    return std::any_of(ready.begin(), ready.end(), [&](std::size_t call) {
      return moments_[call].optional && moments_[call].ended == deadline && pass(call, first);
    });
  }

  // The calls that may go next. The soonest to end is first, as it is the likeliest.
  [[nodiscard]] std::vector<std::size_t> ready_from(std::size_t first) const {
    std::vector<std::size_t> open;
    std::uint64_t deadline = UINT64_MAX;
    for (std::size_t call = first; call < moments_.size() && moments_[call].began <= deadline;
         ++call) {
      if (done_[call] != 0) continue;
      open.push_back(call);
      deadline = std::min(deadline, moments_[call].ended);
    }
    std::vector<std::size_t> ready;
    for (const std::size_t call : open) {
      const auto comes_before = [&](std::size_t other) { return model_.precedes(other, call); };
      if (std::none_of(open.begin(), open.end(), comes_before)) ready.push_back(call);
    }
    std::sort(ready.begin(), ready.end(), [&](std::size_t a, std::size_t b) {
      return std::pair(moments_[a].ended, a) < std::pair(moments_[b].ended, b);
    });
    return ready;
  }

  bool pass(std::size_t call, std::size_t first) {
    const auto flip = [&] {
      done_[call] ^= 1;
      done_hash_ ^= chm::detail::mix(chm::detail::kGolden * (call + 1));
    };
    flip();
    if (place_rest(first)) return true;
    flip();
    return false;
  }

  Model& model_;
  std::vector<Moment> moments_;
  std::vector<char> done_;
  std::uint64_t done_hash_ = 0;
  std::unordered_set<std::uint64_t> tried_;
  std::uint64_t furthest_deadline_ = 0;
  std::size_t furthest_ = 0;
};

}  // namespace chmlab
