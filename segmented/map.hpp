// JDK 7's ConcurrentHashMap: a fixed array of segments, each a small hash table with its own lock.
//
// The top bits of a key's hash choose the segment. Writers to different segments never meet, and
// readers take no lock at all (segment.hpp says why that is safe). The price is in the calls that
// span segments: size must find a moment when none is changing, or lock them all.
//
// Thread safety: any call from any thread. Calls on one key are atomic; for_each, remove_if and
// clear go segment by segment.
//
// Invariants:
//  1. The number of segments never changes, so a key stays in one segment for good.
//  2. Segment 0 always exists. Any other slot goes from null to a segment once, by CAS.
//  3. A thread that holds more than one segment's lock took them in index order.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <chm/detail/calls/concurrent_map_base.hpp>
#include <chm/detail/calls/sizing.hpp>
#include <chm/detail/memory/memory.hpp>
#include <chm/detail/platform/platform.hpp>
#include <chm/detail/reclamation/epoch.hpp>
#include <chm/detail/reclamation/write_guard.hpp>
#include <chm/hash.hpp>
#include <chm/layout.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <mutex>
#include <utility>

#include "segment.hpp"

namespace chm {

template <class K, class V, class Hash = chm::Hash<K>, class Eq = std::equal_to<>, class P = Native>
class SegmentedMap
    : public detail::ConcurrentMapBase<SegmentedMap<K, V, Hash, Eq, P>, K, V, Hash, Eq, P> {
  using Base = detail::ConcurrentMapBase<SegmentedMap, K, V, Hash, Eq, P>;
  using typename Base::KeyArg;
  using typename Base::Storage;
  using typename Base::Thread;
  using typename Base::Word;
  using Event = detail::Event;
  using ReadGuard = detail::ReadGuard<P>;
  using WriteGuard = detail::WriteGuard<P>;
  using Segment = detail::segmented::Segment<P, K, V>;
  using Entry = typename Segment::Entry;
  using Segments = detail::Array<P, typename P::template Atomic<Segment*>>;

 public:
  SegmentedMap() : SegmentedMap(kDefaultCapacity) {}

  explicit SegmentedMap(std::ptrdiff_t capacity, double load_factor = detail::kDefaultLoadFactor,
                        std::ptrdiff_t concurrency_level = kDefaultConcurrencyLevel,
                        Hash hash = Hash(), Eq equal = Eq())
      : Base(std::move(hash), std::move(equal)),
        segments_(Segments::create(std::bit_ceil(
            std::min(detail::checked_concurrency_level(concurrency_level), kMaxSegments)))),
        segment_shift_(32 - std::countr_zero(segment_count())) {
    const std::size_t share = share_of_each_segment(detail::checked_capacity(capacity));
    const std::size_t length = detail::table_size_for(std::max(share, kMinSegmentTableCapacity));
    auto* first = detail::create<P, Segment>(length, detail::checked_load_factor(load_factor),
                                             segment_count());
    // Relaxed: no other thread has the map yet.
    segments_->slot(0).store(first, std::memory_order_relaxed);
    garbage_.scale_to(length * segment_count());
  }

  SegmentedMap(std::initializer_list<std::pair<K, V>> pairs) : SegmentedMap() {
    this->put_all(pairs);
  }

  template <detail::OverPairs Iterator, std::sentinel_for<Iterator> End>
  SegmentedMap(Iterator first, End last) : SegmentedMap() {
    this->put_range(std::move(first), last);
  }

  SegmentedMap(const SegmentedMap& other) requires detail::MayBeCopied<V>
      : SegmentedMap(detail::EmptyLike(), other) {
    this->put_all(other);
  }
  SegmentedMap(SegmentedMap&& other) : SegmentedMap(detail::EmptyLike(), other) {
    this->take_contents_of(other);
  }
  SegmentedMap& operator=(SegmentedMap other) noexcept {
    this->swap(other);
    return *this;
  }

  ~SegmentedMap() {
    garbage_.free_everything();
    std::size_t bins = 0;
    for_each_segment([&bins](Segment& segment) {
      bins += segment.table()->length();
      detail::destroy<P>(&segment);
    });
    detail::trim_after_emptying<P>(bins);
  }

  // Java: size. Two passes that see the same mod_counts had no write finish between them, so the
  // sum was true at one moment, give or take the one write that each segment may have had under
  // way.
  std::size_t size() const {
    Thread& self = this->enter();
    std::uint64_t last_mod_counts = 0;  // so a map that was never written needs only one pass
    for (int pass = 1; pass <= kUnlockedPasses; ++pass) {
      const Totals totals = sum_segments();
      P::event(Event::size_pass, nullptr, static_cast<std::uint64_t>(pass));
      if (totals.mod_counts == last_mod_counts) return totals.count;
      if (pass > 1) P::event(Event::size_retried);
      last_mod_counts = totals.mod_counts;
    }
    return with_all_locked(self, [this] { return sum_segments().count; });
  }

  // Java: isEmpty. It never locks: if anything changed between its two passes, it takes it that
  // the map was not empty throughout.
  bool empty() const {
    this->enter();
    const Totals first = sum_segments();
    if (first.count != 0) return false;
    if (first.mod_counts == 0) return true;
    const Totals second = sum_segments();
    return second.count == 0 && second.mod_counts == first.mod_counts;
  }

  // Java: containsValue. One sighting proves yes. A no needs a pass during which nothing moved.
  bool contains_value(const V& value) const requires detail::MayBeCompared<V> {
    Thread& self = this->enter();
    const ReadGuard guard(self);
    const auto search = [&] {
      return any_entry([&](const K&, Word word) -> bool { return Storage::read(word) == value; });
    };
    std::uint64_t last_mod_counts = 0;
    for (int pass = 1; pass <= kUnlockedPasses; ++pass) {
      if (search()) return true;
      const std::uint64_t mod_counts = sum_segments().mod_counts;
      P::event(Event::size_pass, nullptr, static_cast<std::uint64_t>(pass));
      if (pass > 1 && mod_counts == last_mod_counts) return false;
      last_mod_counts = mod_counts;
    }
    return with_all_locked(self, search);
  }

  void clear() {
    WriteGuard guard(garbage_, this->enter());
    for_each_segment([&guard](Segment& segment) { segment.clear(guard); });
    guard.collect_at_end();
  }

  // Gives each segment room for its share. Keys never spread quite evenly, so one may still grow.
  void reserve(std::size_t entries) {
    WriteGuard guard(garbage_, this->enter());
    const std::size_t share = share_of_each_segment(detail::checked_entries(entries));
    if (share == 0) return;
    for (std::size_t index = 0; index < segment_count(); ++index) {
      ensure_segment(index).reserve(share, guard);
    }
  }

  Layout<K> layout() const {
    const ReadGuard guard(this->enter());
    Layout<K> layout;
    layout.tables.resize(segment_count());
    for (std::size_t index = 0; index < segment_count(); ++index) {
      const Segment* segment = segment_at(index);
      if (segment == nullptr) continue;
      auto* table = segment->table();
      for (std::size_t bin = 0; bin < table->length(); ++bin) {
        auto& keys = layout.tables[index].bins.emplace_back().keys;
        detail::for_each_node(table->entry_at(bin), nullptr,
                              [&keys](const Entry* node) { keys.push_back(node->key); });
      }
    }
    return layout;
  }

 private:
  friend Base;
  friend typename Base::PlainCalls;
  friend typename Base::ComputingCalls;
  friend typename Base::ManyKeyCalls;
  template <class>
  friend struct detail::Inspector;

  static constexpr std::ptrdiff_t kDefaultCapacity = 16;
  static constexpr std::ptrdiff_t kDefaultConcurrencyLevel = 16;
  static constexpr std::size_t kMaxSegments = 1 << 16;
  // With one bin, a segment's threshold would be 0, and its first insert a rehash.
  static constexpr std::size_t kMinSegmentTableCapacity = 2;
  // Java: RETRIES_BEFORE_LOCK is 2, but is counted from -1.
  static constexpr int kUnlockedPasses = 3;

  struct Totals {
    std::size_t count = 0;
    std::uint64_t mod_counts = 0;
  };

  // Java: HashIterator. It keeps to the table it found in each segment, which a rehash leaves
  // whole.
  struct Chains {
    CHM_HOT const Entry* next() noexcept {
      for (;;) {
        while (bins_left > 0) {
          const std::size_t skipped = share.bins_to_skip_down(bins_left - 1, table->length());
          if (skipped >= bins_left) break;
          bins_left -= skipped + 1;
          table->prefetch_ahead_of(bins_left, -1);
          if (const Entry* first = table->entry_at(bins_left)) return first;
        }
        bins_left = 0;
        if (segments_left == 0) return nullptr;
        if (const Segment* segment = map->segment_at(--segments_left)) {
          table = segment->table();
          bins_left = table->length();
        }
      }
    }

    const SegmentedMap* map;
    detail::Share share;
    std::size_t segments_left;
    typename Segment::Table* table = nullptr;
    std::size_t bins_left = 0;
  };

  // The segment's lock is reentrant, so the write can simply take it again.
  struct KeyLock {
    KeyLock(SegmentedMap& locked, KeyArg key, Thread& self)
        : map(locked),
          hash(detail::segmented::spread(map.hash_code(key))),
          guard(map.garbage_, self),
          segment(map.ensure_segment(map.segment_index(hash))),
          held(segment.lock()) {}
    void carry_out(auto& update) { segment.put(update, hash, map.equal(), guard); }

    SegmentedMap& map;
    const std::uint32_t hash;
    WriteGuard guard;
    Segment& segment;
    const std::lock_guard<typename Segment::Lock> held;
  };

  SegmentedMap(detail::EmptyLike /*tag*/, const SegmentedMap& other)
      : SegmentedMap(0, other.segment_at(0)->load_factor(),
                     static_cast<std::ptrdiff_t>(other.segment_count()), other.hash_,
                     other.equal_) {}

  void swap_contents(SegmentedMap& other) noexcept {
    segments_.swap(other.segments_);
    std::swap(segment_shift_, other.segment_shift_);
    garbage_.swap(other.garbage_);
  }

  std::size_t segment_count() const noexcept { return segments_->length(); }

  std::size_t share_of_each_segment(std::size_t entries) const noexcept {
    return (entries + segment_count() - 1) / segment_count();
  }

  // In 64 bits, because with one segment the shift is 32. Java's segmentMask then has no job.
  std::size_t segment_index(std::uint32_t hash) const noexcept {
    return static_cast<std::size_t>(std::uint64_t{hash} >> segment_shift_);
  }

  // [segment] Acquire: Java's segmentAt. Whoever sees a segment sees its table.
  Segment* segment_at(std::size_t index) const noexcept {
    return segments_->slot(index).load(std::memory_order_acquire);
  }

  // Java: get. Two lookups, segment and then bin, and no lock.
  template <class Key, class Use>
  CHM_HOT bool read(const Key& key, Use use) const {
    P::event(Event::lookup);
    const std::uint32_t hash = detail::segmented::spread(this->hash_code(key));
    const ReadGuard guard(P::this_thread());
    const Segment* segment = segment_at(segment_index(hash));
    if (segment == nullptr) return false;
    const Entry* node = segment->find(key, hash, this->equal());
    if (node == nullptr) return false;
    use(node->value.load());
    return true;
  }

  // Java: put, remove and replace, which find the segment and leave the rest to it.
  template <class Update>
  CHM_HOT void write(Update& update, Thread& self) {
    const std::uint32_t hash = detail::segmented::spread(this->hash_code(update.key));
    WriteGuard guard(garbage_, self);
    Segment* segment = segment_at(segment_index(hash));
    if (segment == nullptr) [[unlikely]] {
      if (Update::if_absent == detail::IfAbsent::skip) return;
      segment = &ensure_segment(segment_index(hash));
    }
    segment->put(update, hash, this->equal(), guard);
  }

  // Java: ensureSegment. No lock: racing threads each build a segment, and a CAS picks one. The
  // caller has an epoch announced, as segment 0's table may be replaced meanwhile.
  CHM_APART Segment& ensure_segment(std::size_t index) const {
    if (Segment* segment = segment_at(index)) return *segment;
    // Segment 0's present length is a good guess at what its siblings will need.
    const Segment& pattern = *segment_at(0);
    const std::size_t length = pattern.table()->length();
    if (Segment* segment = segment_at(index)) return *segment;

    auto fresh = detail::make_owned<P, Segment>(length, pattern.load_factor(), segment_count());
    Segment* winner = segment_at(index);
    // [segment] Acquire and release: ours is complete before it is seen, and so is a rival's.
    if (winner == nullptr && segments_->slot(index).compare_exchange_strong(
                                 winner, fresh.get(), std::memory_order_acq_rel)) {
      P::event(Event::segment_installed, fresh.get(), index);
      return *fresh.release();
    }
    P::event(Event::segment_race_lost, fresh.get(), index);
    return *winner;
  }

  // One pass. Each count is read before its mod_count, so it is never the newer of the two.
  Totals sum_segments() const noexcept {
    Totals totals;
    for_each_segment([&totals](const Segment& segment) {
      totals.count += segment.count();
      totals.mod_counts += segment.mod_count();
    });
    return totals;
  }

  // Stops every writer. A missing segment has no lock to take, so all of them are made first.
  template <class Read>
  auto with_all_locked(Thread& self, Read read_all) const {
    const detail::LocksHeld locks(self);  // the user's `==` may run here, and use another map
    const ReadGuard guard(self);
    for (std::size_t index = 0; index < segment_count(); ++index) ensure_segment(index);
    for_each_segment([](Segment& segment) { segment.lock().lock(); });
    const detail::AtExit unlock_all(
        [this] { for_each_segment([](Segment& segment) { segment.lock().unlock(); }); });
    P::event(Event::size_locked_all);
    return read_all();
  }

  template <class Visit>
  void for_each_segment(Visit visit) const {
    for (std::size_t index = 0; index < segment_count(); ++index) {
      if (Segment* segment = segment_at(index)) visit(*segment);
    }
  }

  Chains chains(detail::Share share) const noexcept { return {this, share, segment_count()}; }

  template <class Test>
  bool any_entry(Test test) const {
    for (Chains all = chains({}); const Entry* node = all.next();) {
      for (; node != nullptr; node = node->next()) {
        if (test(node->key, node->value.load())) return true;
      }
    }
    return false;
  }

  CHM_HOT const void* ahead_of(std::uint32_t hash_code, detail::Ahead step) const noexcept {
    const std::uint32_t hash = detail::segmented::spread(hash_code);
    const Segment* segment = segment_at(segment_index(hash));
    if (segment == nullptr) return nullptr;
    auto* table = segment->table();
    if (step == detail::Ahead::bin) return &table->slot(table->index_for(hash));
    const Entry* first = table->entry_at(table->index_for(hash));
    return step == detail::Ahead::first_node || first == nullptr ? first : first->next();
  }

  detail::Garbage<P, K, V, Entry, typename Segment::Table> garbage_;
  typename Segments::Owner segments_;
  int segment_shift_;
};

}  // namespace chm
