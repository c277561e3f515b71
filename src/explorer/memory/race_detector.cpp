#include "explorer/memory/race_detector.hpp"

#include <algorithm>
#include <utility>

#include "chm/detail/hashing/mixing.hpp"

namespace chmlab::explorer {
namespace {

constexpr std::size_t kFirstSlots = 1024;

}  // namespace

RaceDetector::RaceDetector(int threads)
    : threads_(threads), cells_(kStartOfCall + 1), slots_(kFirstSlots) {
  mark_contended(kStartOfCall);
}

void RaceDetector::reset() {
  ++execution_;
  for (std::size_t thread = 0; thread < threads_.size(); ++thread) {
    threads_[thread] = {};
    threads_[thread].now[thread] = 1;
  }
}

CellId& RaceDetector::slot_for(const void* address) {
  std::size_t slot = (reinterpret_cast<std::uintptr_t>(address) * chm::detail::kGolden) >> 32U;
  for (;; ++slot) {
    CellId& id = slots_[slot & (slots_.size() - 1)];
    if (id == kNoCell || cells_[id].address == address) return id;
  }
}

CHM_APART CellId RaceDetector::add_cell(const void* address) {
  cells_.push_back({.address = address});
  const auto added = static_cast<CellId>(cells_.size() - 1);
  CellId first_to_list = added;
  if (2 * cells_.size() > slots_.size()) {
    slots_.assign(2 * slots_.size(), kNoCell);
    first_to_list = kStartOfCall + 1;
  }
  for (CellId id = first_to_list; id <= added; ++id) slot_for(cells_[id].address) = id;
  return added;
}

CellId RaceDetector::cell_for(const void* address) {
  CellId id = slot_for(address);
  if (id == kNoCell) id = add_cell(address);
  Cell& cell = cells_[id];
  if (cell.execution != execution_) cell = {address, cell.contended, execution_};
  return id;
}

int RaceDetector::conflict(int thread, const Cell& cell, bool writes) const {
  const Clock& now = threads_[thread].now;
  if (cell.writer != kNobody && cell.written_at > now[cell.writer]) return cell.writer;
  for (std::size_t reader = 0; writes && reader < threads_.size(); ++reader) {
    if (cell.read_at[reader] > now[reader]) return static_cast<int>(reader);
  }
  return kNobody;
}

CHM_APART void RaceDetector::mark_contended(CellId id) {
  if (cells_[id].contended) return;
  cells_[id].contended = true;
  contended_.push_back(id);
}

int RaceDetector::access(int thread, bool writes, CellId id, Block* block) {
  Cell& cell = cells_[id];
  if (block != nullptr && !cell.listed) {
    cell.listed = true;
    cell.next_in_block = std::exchange(block->first_cell, id);
  }
  const int rival = conflict(thread, cell, writes);
  if (rival != kNobody) mark_contended(id);

  const std::int32_t time = threads_[thread].now[thread];
  if (writes) {
    cell.writer = thread;
    cell.written_at = time;
  }
  // A write is noted as a read too: the next atomic write need not follow it, but a free must.
  cell.read_at[thread] = time;
  return rival;
}

void RaceDetector::synchronise(const Step& step, Clock& released) {
  Thread& self = threads_[step.thread];
  if (step.kind != StepKind::store) {
    merge(acquires(step.order) ? self.now : self.after_next_fence, released);
  }
  if (!step.writes()) return;
  // A read-modify-write carries on the release sequence; a store starts a new one.
  if (step.kind == StepKind::store) released = {};
  merge(released, releases(step.order) ? self.now : self.at_last_fence);
  if (releases(step.order)) ++self.now[step.thread];
}

int RaceDetector::free(int thread, const Block& block) {
  int rival = kNobody;
  for (CellId id = block.first_cell; id != kNoCell; id = cells_[id].next_in_block) {
    if (const int other = conflict(thread, cells_[id], /*writes=*/true); other != kNobody) {
      mark_contended(id);
      rival = other;
    }
  }
  return rival;
}

void RaceDetector::acquire_fence(int thread) {
  merge(threads_[thread].now, threads_[thread].after_next_fence);
}

void RaceDetector::release_fence(int thread) {
  Thread& self = threads_[thread];
  self.at_last_fence = self.now;
  ++self.now[thread];
}

void RaceDetector::hand_on(int from, int to) {
  merge(threads_[to].now, threads_[from].now);
  ++threads_[from].now[from];
}

void RaceDetector::constructed(int thread, Block& block) const {
  if (block.thread == thread && !block.seen_by_others) {
    block.built_at = threads_[thread].now[thread];
  }
}

bool RaceDetector::is_published_to(int thread, Block& block) const {
  if (block.thread == thread || block.built_at == 0) return true;  // 0: before the threads began
  block.seen_by_others = true;
  return threads_[thread].now[block.thread] >= block.built_at;
}

}  // namespace chmlab::explorer
