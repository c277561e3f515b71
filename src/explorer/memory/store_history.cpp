#include "explorer/memory/store_history.hpp"

#include <algorithm>
#include <utility>

namespace chmlab::explorer {
namespace {

// So that a loop which waits for a store, or retries a compare_exchange_weak, ends.
constexpr std::uint8_t kMostStaleReadsOfAStore = 3;
constexpr int kMostSpuriousFailures = 2;
// A schedule has room for no higher number.
constexpr std::size_t kMostOptions = 30'000;

}  // namespace

void StoreHistory::reset() {
  stores_.resize(1);  // kNone
  for (const CellId cell : cells_used_) locations_[cell] = {};
  cells_used_.clear();
  releases_.assign(1, {});
  fences_.assign(1, {});
  light_fences_ = {};
  last_heavy_fence_ = 0;
  spurious_failures_ = 0;
  for (std::vector<std::uint32_t>& stores : seen_stale_) stores.clear();
}

StoreHistory::Location& StoreHistory::location_of(CellId cell, std::uint64_t first_bits) {
  if (cell >= locations_.size()) locations_.resize(cell + 1);
  Location& location = locations_[cell];
  if (location.latest == kNone) {
    location.latest = add_store(first_bits);
    cells_used_.push_back(cell);
  }
  return location;
}

std::uint32_t StoreHistory::add_store(std::uint64_t bits) {
  Store& store = stores_.emplace_back();
  store.bits = bits;
  store.used_at.fill(kNever);
  return static_cast<std::uint32_t>(stores_.size() - 1);
}

std::uint32_t StoreHistory::insert_after(std::uint32_t older, Location& location,
                                         std::uint64_t bits) {
  const std::uint32_t added = add_store(bits);
  const std::uint32_t newer = std::exchange(stores_[older].newer, added);
  stores_[added].older = older;
  stores_[added].newer = newer;
  (newer == kNone ? location.latest : stores_[newer].older) = added;
  return added;
}

Clock StoreHistory::knowledge(int thread, std::memory_order order) const {
  Clock known = clocks_.now(thread);
  if (order == std::memory_order_seq_cst) {
    merge(known, fences_.back());
    known[kLastFence] = kNever - 1;
  } else if (known[kLastFence] != 0) {
    merge(known, fences_[known[kLastFence]]);
  }
  return known;
}

bool StoreHistory::is_known(const Store& store, const Clock& known) {
  int uses = 0;
  for (std::size_t i = 0; i < known.size(); ++i) uses += store.used_at[i] <= known[i] ? 1 : 0;
  return uses != 0 || store.older == kNone;
}

// A spin lock leaves long runs of exchanges that change nothing. Whatever can follow a read of one
// can follow a read of the store before it.
bool StoreHistory::adds_nothing(const Store& store, const Clock& known) const {
  return store.read_older && stores_[store.older].bits == store.bits && !is_known(store, known);
}

const std::vector<StoreHistory::Option>& StoreHistory::options(int thread, CellId cell,
                                                               const Access& access,
                                                               std::uint64_t expected,
                                                               std::uint64_t latest_bits) {
  const std::uint32_t latest = location_of(cell, latest_bits).latest;
  const bool is_cas = access.kind == StepKind::compare_exchange;
  const bool spurious = access.may_fail_spuriously && spurious_failures_ < kMostSpuriousFailures;
  options_.assign(1, {latest, false});
  if (spurious && latest_bits == expected) options_.push_back({latest, true});
  if (stores_[latest].older == kNone) return options_;

  // A compare_exchange that fails is a load, with an order of its own.
  const Clock known_to_write = knowledge(thread, access.order);
  const Clock known_to_load = is_cas ? knowledge(thread, access.order_on_failure) : known_to_write;
  bool may_write = access.kind != StepKind::load;
  bool may_load = access.kind == StepKind::load || is_cas;
  for (const Store* newer = &stores_[latest]; options_.size() < kMostOptions;) {
    may_write = may_write && !is_known(*newer, known_to_write);
    may_load = may_load && !is_known(*newer, known_to_load);
    if (!may_write && !may_load) break;
    const Store& store = stores_[newer->older];
    const bool matches = is_cas && store.bits == expected;
    if (may_write && !newer->read_older && matches == is_cas) {
      options_.push_back({newer->older, false});
    }
    if (may_load && (!matches || spurious) && !adds_nothing(store, known_to_load) &&
        store.stale_reads[thread] < kMostStaleReadsOfAStore) {
      options_.push_back({newer->older, matches});
    }
    newer = &store;
  }
  return options_;
}

void StoreHistory::start(Step& step, CellId cell, Option option) {
  const Store& store = stores_[option.store];
  const Store& latest = stores_[locations_[cell].latest];
  step.old_value = store.bits;
  step.stale = &store != &latest;
  step.spurious = option.spurious;
  step.saw = store.number;
  step.missed = latest.number;
  step.missed_value = latest.bits;
  spurious_failures_ += option.spurious ? 1 : 0;
}

CHM_APART void StoreHistory::finish(const Step& step, CellId cell, Option option,
                                    std::uint32_t number) {
  if (!step.writes()) {
    Store& store = stores_[option.store];
    if (step.stale && store.stale_reads[step.thread]++ == 0) {
      seen_stale_[step.thread].push_back(option.store);
    }
    note_use(store, step.thread, step.order);
    clocks_.synchronise(step, store.released);
    return;
  }
  Location& location = locations_[cell];
  Store& store = stores_[insert_after(option.store, location, step.new_value)];
  store.number = number;
  store.read_older = step.kind != StepKind::store;
  if (store.read_older) store.released = stores_[option.store].released;
  note_use(store, step.thread, step.order);
  clocks_.synchronise(step, store.released);
  carry_on_own_release(step, location, store);
}

// In RC11 a release sequence takes in the releasing thread's later stores to the same atomic.
void StoreHistory::carry_on_own_release(const Step& step, Location& location, Store& store) {
  std::uint32_t& last = location.last_release[step.thread];
  if (!releases(step.order)) {
    if (last != kNone) merge(store.released, releases_[last]);
    return;
  }
  if (last == kNone) {
    last = static_cast<std::uint32_t>(releases_.size());
    releases_.emplace_back();
  }
  releases_[last] = clocks_.now(step.thread);
  --releases_[last][step.thread];  // The release has moved its time on already.
}

void StoreHistory::note_use(Store& store, int thread, std::memory_order order) {
  store.used_at[thread] = std::min(store.used_at[thread], clocks_.now(thread)[thread]);
  if (order != std::memory_order_seq_cst) return;
  const auto next_fence = static_cast<std::int32_t>(fences_.size());
  store.used_at[kLastFence] = std::min(store.used_at[kLastFence], next_fence);
}

void StoreHistory::see_latest(int thread, CellId cell) {
  if (cell >= locations_.size() || locations_[cell].latest == kNone) return;
  note_use(stores_[locations_[cell].latest], thread, std::memory_order_relaxed);
}

void StoreHistory::catch_up(int thread) {
  for (const std::uint32_t store : seen_stale_[thread]) {
    stores_[store].stale_reads[thread] = kMostStaleReadsOfAStore;
  }
  seen_stale_[thread].clear();
}

void StoreHistory::seq_cst_fence(int thread) {
  Clock& now = clocks_.now(thread);
  now[kLastFence] = static_cast<std::int32_t>(fences_.size());
  Clock known = fences_.back();
  merge(known, now);
  fences_.push_back(known);
}

void StoreHistory::heavy_fence(int thread) {
  seq_cst_fence(thread);
  merge(fences_.back(), light_fences_);
  last_heavy_fence_ = clocks_.now(thread)[kLastFence];
}

void StoreHistory::light_fence(int thread) {
  Clock& now = clocks_.now(thread);
  merge(light_fences_, now);
  now[kLastFence] = std::max(now[kLastFence], last_heavy_fence_);
  ++now[thread];
}

}  // namespace chmlab::explorer
