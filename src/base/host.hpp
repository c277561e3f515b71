// What benchmarks ask of the system beyond POSIX. Where it has no such thing, a request does
// nothing and a question has no answer.
//
// Labs compile this file and its .cpp on their own, so they use only the standard library.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace chmlab::host {

// Keeps a team's thread on a core of its own, if there are enough: one that the system moves loses
// its cache, which can halve its speed. `thread` is the system's id, or 0 for the caller.
void pin(int thread, unsigned index, unsigned team_size);

// The process's private memory that is in RAM.
std::optional<double> resident_bytes();

// Makes malloc the same for every child that is forked next, whatever ran before.
void level_the_heap();

// For the whole huge pages that lie within the range.
void ask_for_huge_pages(void* start, std::size_t bytes);
// For this process and all that it starts.
void forbid_huge_pages();
// Linux's word for it, "off for this run" or "unknown".
std::string huge_page_mode();

std::optional<std::string> cpu_model();

}  // namespace chmlab::host
