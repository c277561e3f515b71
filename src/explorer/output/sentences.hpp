// Puts a step into words.
#pragma once

#include "explorer/output/trace.hpp"

namespace chmlab::explorer {

// Fills in all that follows from `traced.step` and `traced.stack`, but for the words of a call.
void describe(const Engine& engine, TracedStep& traced);

// Bits that the step's address holds or might hold.
std::string value_text(const Engine& engine, const TracedStep& traced, std::uint64_t bits);

const char* name_of(std::memory_order order);

// An event's sentence, in which {} stands for its subject, and {1} and {2} for its numbers.
const char* event_pattern(chm::detail::Event event);

}  // namespace chmlab::explorer
