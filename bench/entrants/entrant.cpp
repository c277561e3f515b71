#include "entrants/entrant.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <string_view>
#include <tuple>

namespace chmlab::bench {
namespace {

struct Known {
  std::string_view name;
  std::string_view needs = {};  // what a build takes to have it, if not every build does
  Role role = Role::peer;
};

// One text for all, so that they are reported together.
constexpr std::string_view kPeerOption =
    "./run compare --peers, or the peer's Meson option, such as -Dtbb=enabled";

constexpr std::array<Known, 10> kOrder = {
    {{"hashtable"},
     {"segmented"},
     {"binlocked"},
     {"std-mutex"},
     {"boost", "Boost 1.83 or later, and ./run compare --peers or -Dboost_path=DIR"},
     {"tbb", kPeerOption},
     {"libcuckoo", kPeerOption},
     {"jvm-hashtable", kPeerOption},
     {"jvm-chm", kPeerOption},
     {"unsynchronised", "tsl::robin_map's headers", Role::ceiling}}};

std::vector<Entrant (*)()>& entries() {
  static std::vector<Entrant (*)()> all;
  return all;
}

std::vector<Entrant> gather() {
  std::map<std::tuple<Role, std::ptrdiff_t, std::string>, Entrant> ordered;
  const auto add = [&](const Entrant& entrant) {
    const auto* place = std::find_if(kOrder.begin(), kOrder.end(), [&](const Known& known) {
      return known.name == entrant.name;
    });
    ordered.try_emplace({entrant.role, place - kOrder.begin(), entrant.name}, entrant);
  };
  for (const auto describe : entries()) add(describe());
  for (const auto& [name, needs, role] : kOrder) {
    if (needs.empty()) continue;
    add({.name = std::string(name),
         .title = std::string(name),
         .role = role,
         .missing = "not in this build, which takes " + std::string(needs)});
  }
  std::vector<Entrant> entrants;
  for (const auto& [place, entrant] : ordered) entrants.push_back(entrant);
  return entrants;
}

}  // namespace

Entry::Entry(Entrant (*describe)()) noexcept { entries().push_back(describe); }

const std::vector<Entrant>& all_entrants() {
  static const std::vector<Entrant> entrants = gather();
  return entrants;
}

std::vector<unsigned> threads_of(const Entrant& entrant, const Workload& workload,
                                 const std::vector<unsigned>& threads) {
  const bool sweeps_level = entrant.takes_level || entrant.role == Role::baseline;
  if (!entrant.missing.empty() || (workload.concurrency_level != 0 && !sweeps_level)) return {};
  if (workload.key_type == KeyType::colliding && !entrant.cannot_collide.empty()) return {};
  if (workload.is_bulk() && !entrant.has_bulk_calls) return {};
  if (entrant.role != Role::ceiling) return threads;
  const bool runs = is_mix_or_growth(workload) && threads.front() == 1;
  return runs ? std::vector<unsigned>{1} : std::vector<unsigned>{};
}

}  // namespace chmlab::bench
