// std::unordered_map under a mutex.
#include <mutex>
#include <unordered_map>

#include "core/make_fixture.hpp"
#include "entrants/entrant.hpp"
#include "entrants/locked_adapter.hpp"
#include "entrants/std_hash.hpp"

namespace chmlab::bench {
namespace {

// libstdc++ keeps each node's hash unless the function is noexcept. Keeping it spares a rehash
// and a string comparison at every node of a chain; for an integer it only makes the node larger.
template <class Key, class Hash>
struct KeptIfCostly : Hash {
  template <class KeyView>
  std::size_t operator()(const KeyView& key) const noexcept(std::is_integral_v<Key>) {
    return Hash::operator()(key);
  }
};

template <class Key, class Hash>
using MutexAdapter =
    LockedAdapter<std::unordered_map<Key, std::uint64_t, KeptIfCostly<Key, Hash>, std::equal_to<>>,
                  std::mutex>;

const Entry entry{[] {
  return Entrant{.name = "std-mutex",
                 .title = "std::unordered_map under a std::mutex",
                 .make = make_fixture<MutexAdapter, StdHash>,
                 .make_same_hash = make_fixture<MutexAdapter>};
}};

}  // namespace
}  // namespace chmlab::bench
