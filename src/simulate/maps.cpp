#include "simulate/maps.hpp"

#include <chm/chm.hpp>
#include <stdexcept>

#include "core/adapter.hpp"
#include "explorer/explored.hpp"
#include "simulate/cores.hpp"

namespace chmlab::simulator {
namespace {

using explorer::runtime;
using explorer::StepKind;

// The Explored policy, with a step for the few other things that take time.
struct Simulated : explorer::Explored {
  // Keys and hashes are constant, so the explorer has no need to see them read. A cache has.
  static void event(chm::detail::Event what, const void* subject = nullptr,
                    std::uint64_t /*first*/ = 0, std::uint64_t /*second*/ = 0) noexcept {
    if (what != chm::detail::Event::node_probed) return;
    const explorer::Access read{StepKind::read, 1, explorer::Shape::unsigned_number};
    runtime->access(const_cast<void*>(subject), read, 0, 0, nullptr);
  }

  // The word may change while the thread is on its way into the kernel.
  static void wait(const Atomic<std::uint32_t>& word, std::uint32_t expected) noexcept {
    yield();
    Explored::wait(word, expected);
  }

  template <class T>
  static void* allocate_zeroed(std::size_t bytes) {
    return runtime->allocate(typeid(ArrayBlock), bytes, alignof(T), /*zeroed=*/true);
  }
};

using Number = std::uint64_t;

// Which fields share a cache line is the whole point, so each object must be as it is natively.
template <template <class, class, class> class Part>
constexpr bool kNativeSize = sizeof(Part<Simulated, Number, Number>) ==
                             sizeof(Part<chm::Native, Number, Number>);
static_assert(kNativeSize<chm::detail::binlocked::Entry> &&
              kNativeSize<chm::detail::segmented::HashEntry> &&
              kNativeSize<chm::detail::segmented::Segment> &&
              kNativeSize<chm::detail::hashtable::Entry>);

template <template <class...> class Map>
class Instance final : public SimulatedMap {
  using Adapter = typename bench::Chm<Map, Simulated>::template Adapter<Number, chm::Hash<Number>>;
  using Isolated = bench::Isolated<Adapter>;
  static_assert(sizeof(Adapter) == sizeof(Map<Number, Number>));

 public:
  explicit Instance(int level) : map_(create(level)) {}

  bool get(Number key, Number& value) override { return map_->get(key, value); }
  bool insert(Number key, Number value) override { return map_->insert(key, value); }
  bool erase(Number key) override { return map_->erase(key); }
  void increment(Number key) override { map_->increment(key); }
  std::size_t size() override { return map_->size(); }
  void for_each(const std::function<void(Number, Number)>& visit) override {
    map_->for_each(std::cref(visit));
  }

 private:
  // In the explorer's heap, as its fields are shared too.
  static Isolated* create(int level) {
    if constexpr (std::is_constructible_v<Adapter, int>) {
      if (level != 0) return chm::detail::create<Simulated, Isolated>(level);
    }
    return chm::detail::create<Simulated, Isolated>();
  }

  const chm::detail::Owned<Simulated, Isolated> map_;
};

}  // namespace

std::unique_ptr<SimulatedMap> make_map(std::string_view name, int concurrency_level) {
  if (name == "hashtable") return std::make_unique<Instance<chm::Hashtable>>(concurrency_level);
  if (name == "segmented") return std::make_unique<Instance<chm::SegmentedMap>>(concurrency_level);
  if (name == "binlocked") return std::make_unique<Instance<chm::BinLockedMap>>(concurrency_level);
  throw std::invalid_argument("there is no such map");
}

}  // namespace chmlab::simulator
