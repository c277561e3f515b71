// For speed.py: exhausts a litmus test of four threads, and prints how many schedules that took.
#include <chm/explore.hpp>
#include <cstdio>

int main() {
  namespace ex = chm::explore;
  const auto independent_reads = [] {
    constexpr auto kOrder = std::memory_order_relaxed;
    ex::Atomic<int> x, y;
    const ex::Thread a([&] { x.store(1, kOrder); });
    const ex::Thread b([&] { y.store(1, kOrder); });
    const ex::Thread c([&] { x.load(kOrder), y.load(kOrder); });
    const ex::Thread d([&] { y.load(kOrder), x.load(kOrder); });
  };
  // No schedule has this many preemptions, so there is no bound.
  const ex::Result result =
      ex::check(independent_reads, {.memory = ex::Memory::weak, .preemptions = 100});
  std::printf("%llu\n", static_cast<unsigned long long>(result.schedules));
  return result.exhaustive ? 0 : 1;
}
