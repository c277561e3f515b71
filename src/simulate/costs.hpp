// The whole of the modelled machine: what each kind of step costs, in nanoseconds.
// docs/simulate.md says where each figure comes from.
#pragma once

#include <array>
#include <string_view>

namespace chmlab::simulator {

struct Costs {
  double hit = 1.7;
  double atomic = 3.5;
  double move = 75;
  double pause = 22;
  double system_call = 1000;
  double wake = 4300;
  double sleep = 6200;
};

struct CostField {
  std::string_view name;
  double Costs::*member;
  std::string_view meaning;
};

inline constexpr std::array<CostField, 7> kCostFields{{
    {"hit", &Costs::hit, "an access to the core's own cache, with the code around it"},
    {"atomic", &Costs::atomic, "extra, for a read-modify-write"},
    {"move", &Costs::move, "a cache line moves to another core"},
    {"pause", &Costs::pause, "one turn of a spin loop"},
    {"system_call", &Costs::system_call, "a yield, a wait, or a wake that finds nobody"},
    {"wake", &Costs::wake, "waking a sleeper, for the waker"},
    {"sleep", &Costs::sleep, "from the wake until the sleeper runs"},
}};

}  // namespace chmlab::simulator
