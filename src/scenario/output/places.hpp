// What a map's objects, fields and values are called.
#pragma once

#include <cstdint>
#include <string>

#include "scenario/machine.hpp"

namespace chmlab::explorer {

Place place_in_map(const Machine& machine, const Block* block, const void* address);

// A pointer or a key.
std::string value_in_map(const Machine& machine, Shape shape, std::uint64_t bits);

}  // namespace chmlab::explorer
