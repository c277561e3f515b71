#include "explorer/search/random_priorities.hpp"

#include <algorithm>
#include <utility>

#include "explorer/engine/engine.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::uint64_t kMostDrops = 6;

bool has(const std::vector<std::uint64_t>& points, std::uint64_t point) {
  return std::find(points.begin(), points.end(), point) != points.end();
}

}  // namespace

RandomPriorities::RandomPriorities(const Engine& engine, const SearchSettings& settings,
                                   std::uint64_t seed)
    : engine_(engine), settings_(settings), seed_(seed) {}

void RandomPriorities::shuffle() {
  for (; cells_known_ < engine_.contended_cells().size(); ++cells_known_) {
    const CellId cell = engine_.contended_cells()[cells_known_];
    if (cell >= contended_.size()) contended_.resize(cell + 1);
    contended_[cell] = true;
  }
  duel_ = below(4) == 0;
  by_priority_.clear();
  for (int thread = 0; thread < engine_.options().threads; ++thread) {
    by_priority_.insert(by_priority_.begin() + static_cast<int>(below(thread + 1)), thread);
  }
  draw_points(drops_, 1 + below(kMostDrops), std::exchange(points_, 0));
  draw_points(failures_, below(settings_.failed_allocations + 1), std::exchange(allocations_, 0));
  if (engine_.options().memory == Memory::weak && settings_.stale_loads > 0) {
    draw_points(stale_loads_, below(kMostDrops + 1), std::exchange(outcomes_, 0));
  }
}

void RandomPriorities::draw_points(std::vector<std::uint64_t>& points, std::uint64_t count,
                                   std::uint64_t among) {
  points.clear();
  while (points.size() < count) points.push_back(below(among + among / 4 + 1));
}

int RandomPriorities::pick(const Choice& choice) {
  const bool is_point = choice.cell < contended_.size() && contended_[choice.cell];
  if (choice.current_can_run() && !is_point) return choice.current;
  const bool drops =
      is_point && (has(drops_, points_++) || (duel_ && choice.before_cas && below(2) == 0));
  if (choice.gave_way || drops) {
    std::erase(by_priority_, choice.current);
    by_priority_.push_back(choice.current);
  }
  return *std::find_if(by_priority_.begin(), by_priority_.end(),
                       [&](int thread) { return (choice.runnable & only(thread)) != 0; });
}

bool RandomPriorities::allocation_fails(std::uint32_t /*step*/) {
  return has(failures_, allocations_++);
}

int RandomPriorities::pick_outcome(std::uint32_t /*step*/, int count) {
  return has(stale_loads_, outcomes_++) ? 1 + static_cast<int>(below(count - 1)) : 0;
}

}  // namespace chmlab::explorer
