// From what the user asked for to a plan.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "compare/comparison.hpp"

namespace chmlab::bench {

// The flags of `chmlab compare`, each within its range. What is empty was not given.
struct Request {
  std::vector<std::string> files;
  std::string encoding;
  std::vector<std::string> maps;  // of entrant_names()
  std::vector<std::string> workloads;
  std::vector<unsigned> threads;
  std::vector<std::size_t> sizes;
  std::vector<unsigned> update_percents;
  std::vector<Distribution> distributions;
  std::optional<std::uint64_t> repetitions;
  std::optional<std::uint64_t> milliseconds;
  std::optional<std::uint64_t> timeout;
  bool peers = false;
  bool same_hash = false;
  bool quick = false;
  bool explain = true;
  bool huge_pages = true;
};

std::vector<std::string> entrant_names();

// Reads the files too, once the rest has been found good. Throws BadInput.
Plan make_plan(const Request& request);

}  // namespace chmlab::bench
