// The forms that modelled results are handed over in. Each says that they are modelled.
#pragma once

#include <string>
#include <vector>

#include "base/json.hpp"
#include "simulate/simulation.hpp"
#include "simulate/validation.hpp"

namespace chmlab::simulator {

struct Curves {
  Model model;
  std::vector<unsigned> cores;  // ascending
  std::vector<bench::Workload> workloads;
  std::vector<Result> results = {};  // by workload, then map, then cores
};

std::string to_text(const Curves& curves);
Json to_json(const Curves& curves);
// One page that needs no other file.
std::string to_html(const Curves& curves);

std::string to_text(const Validation& validation);
Json to_json(const Validation& validation);

}  // namespace chmlab::simulator
