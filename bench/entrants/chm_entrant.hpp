// One of chm's maps as an entrant, timed under chm::Native and explained under chm::Counting.
#pragma once

#include <chm/chm.hpp>
#include <type_traits>

#include "core/make_fixture.hpp"
#include "entrants/entrant.hpp"

namespace chmlab::bench {

// A filled map may serve mixes and bulk workloads in turn, so it has the bulk calls for both.
template <template <class, class> class Adapter>
std::unique_ptr<Fixture> make_chm_fixture(const Input& input) {
  const Workload& workload = input.workload;
  if (workload.group != "mix" && !workload.is_bulk()) return make_fixture<Adapter>(input);
  using Loops = BulkLoops<Adapter<std::uint64_t, chm::Hash<std::uint64_t>>>;
  return mix_fixture(input, new_subject<Subject<std::uint64_t>, Loops>);
}

template <template <class...> class Map>
Entrant chm_entrant(const char* name, const char* title, Role role) {
  return {.name = name,
          .title = title,
          .role = role,
          .make = make_chm_fixture<Chm<Map>::template Adapter>,
          .make_counted = make_fixture<Chm<Map, chm::Counting>::template Adapter>,
          .takes_level = std::is_constructible_v<Map<int, int>, int, float, int>,
          .has_bulk_calls = true};
}

}  // namespace chmlab::bench
