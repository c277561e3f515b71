#include "support/tracked.hpp"

#include <atomic>
#include <cstdio>
#include <cstdlib>

#include "support/probe.hpp"

namespace chmtest {
namespace {

// Relaxed throughout: an ordering here would hide the maps' own races from ThreadSanitizer.
std::atomic<std::ptrdiff_t> instances = 0;

void require(bool condition, const char* otherwise) {
  if (condition) return;
  std::fprintf(stderr, "%s\n", otherwise);
  std::abort();
}

Id id_after(Site site, const Tracked& tracked) {
  reach(site);
  return tracked.id();
}

}  // namespace

Tracked::Tracked(Id id, std::uint32_t hash) : id_(id), hash_(hash) {
  instances.fetch_add(1, std::memory_order_relaxed);
}

Tracked::Tracked(const Tracked& other) : Tracked(id_after(Site::copy, other), other.hash_) {}

Tracked::Tracked(Tracked&& other) : Tracked(id_after(Site::move, other), other.hash_) {
  other.state_ = State::moved_from;
}

Tracked& Tracked::operator=(const Tracked& other) {
  id_ = id_after(Site::copy, other);
  hash_ = other.hash_;
  state_ = State::whole;
  return *this;
}

Tracked::~Tracked() {
  reach(Site::destruction);
  require(state_ == State::whole || state_ == State::moved_from, "destroyed twice");
  // Volatile, or the compiler drops a store to an object whose life is ending.
  *static_cast<volatile State*>(&state_) = State::destroyed;
  instances.fetch_sub(1, std::memory_order_relaxed);
}

Id Tracked::id() const {
  require(state_ == State::whole, "a key or value was used after it was moved or destroyed");
  return id_;
}

std::uint32_t Tracked::hash() const {
  id_after(Site::hash, *this);
  return hash_;
}

bool Tracked::operator==(const Tracked& other) const {
  return id_after(Site::comparison, *this) == other.id();
}

bool OrderedTracked::operator<(const OrderedTracked& other) const {
  return id_after(Site::comparison, *this) < other.id();
}

std::ptrdiff_t Tracked::alive() { return instances.load(std::memory_order_relaxed); }

}  // namespace chmtest
