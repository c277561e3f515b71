#include "support/probe.hpp"

#include <algorithm>
#include <array>
#include <new>
#include <random>
#include <thread>
#include <utility>

namespace chmtest {
namespace {

thread_local Probe* innermost_probe = nullptr;

// All relaxed: an ordering here would hide the maps' own races from ThreadSanitizer.
constexpr auto kRelaxed = std::memory_order_relaxed;
std::atomic<std::size_t> faults_fired = 0;
std::atomic<std::ptrdiff_t> live_blocks = 0;
std::atomic<std::ptrdiff_t> live_bytes = 0;
std::atomic<std::size_t> refused_bytes = 0;

}  // namespace

std::ostream& operator<<(std::ostream& out, Site site) {
  constexpr std::array kNames{"allocation",       "copy",     "move", "hash",
                              "comparison",       "callback", "load", "store",
                              "compare_exchange", "wait",     "wake", "destruction"};
  return out << kNames.at(static_cast<std::size_t>(site));
}

Probe::Probe(std::function<void(const Step&)> watch)
    : watch_(std::move(watch)), outer_(std::exchange(innermost_probe, this)) {}

Probe::~Probe() { innermost_probe = outer_; }

void Probe::report(const Step& step) {
  for (Probe* probe = innermost_probe; probe != nullptr; probe = probe->outer_) probe->watch_(step);
}

void reach(Site site) {
  if (innermost_probe != nullptr) Probe::report(site);
}

void Probed::event(Event what, const void* /*subject*/, std::uint64_t first,
                   std::uint64_t second) noexcept {
  if (innermost_probe != nullptr) Probe::report({what, first, second});
}

Tally::Tally() : probe_([this](const Step& step) { steps_.push_back(step); }) {}

std::size_t Tally::operator[](Step kind) const { return of(kind).size(); }

std::vector<Step> Tally::of(Step kind) const {
  std::vector<Step> found;
  std::copy_if(steps_.begin(), steps_.end(), std::back_inserter(found),
               [&](const Step& step) { return step.is(kind); });
  return found;
}

Fault::Fault(Site site, int nth, bool lasting)
    : left_(nth), probe_([this, site, lasting](const Step& step) {
        if (!step.is(site) || --left_ > 0 || (left_ < 0 && !lasting)) return;
        if (left_ == 0) faults_fired.fetch_add(1, kRelaxed);
        if (site == Site::allocation) throw std::bad_alloc();
        throw InjectedFault();
      }) {}

std::size_t Fault::total() { return faults_fired.load(kRelaxed); }

Jitter::Jitter(std::uint64_t seed)
    : probe_([random = std::minstd_rand(seed + 1)](const Step& step) mutable {
        // Races open just before a write, so yield there most often.
        const bool writes = step.is(Site::store) || step.is(Site::compare_exchange);
        if (random() % (writes ? 128 : 4096) == 0) std::this_thread::yield();
      }) {}

Machine& machine() {
  static Machine the_machine;
  return the_machine;
}

void Heap::add(std::size_t bytes) {
  reach(Site::allocation);
  if (bytes > machine().largest_allocation) {
    refused_bytes.store(bytes, kRelaxed);
    throw std::bad_alloc();
  }
  live_blocks.fetch_add(1, kRelaxed);
  live_bytes.fetch_add(static_cast<std::ptrdiff_t>(bytes), kRelaxed);
}

void Heap::remove(std::size_t bytes) noexcept {
  live_blocks.fetch_sub(1, kRelaxed);
  live_bytes.fetch_sub(static_cast<std::ptrdiff_t>(bytes), kRelaxed);
}

std::ptrdiff_t Heap::blocks() { return live_blocks.load(kRelaxed); }
std::ptrdiff_t Heap::bytes() { return live_bytes.load(kRelaxed); }
std::size_t Heap::last_refused() { return refused_bytes.load(kRelaxed); }

}  // namespace chmtest
