// Words for the figures. Every sentence is put together from the run's own data.
#pragma once

#include <string>
#include <vector>

#include "compare/comparison.hpp"
#include "compare/targets.hpp"

namespace chmlab::bench {

// Three significant digits, or two below 1, and never an exponent.
std::string figure(double value);
// With a unit from ns to s.
std::string duration_text(double nanoseconds);
// One name or more, as "a, b and c".
std::string listed(std::vector<std::string> names);
std::string threads_text(unsigned threads);

// "faster", "slower" or "tie".
const char* verdict(const Estimate& speed, const Estimate& baseline);

// What the counted run saw, in units that compare across maps. Empty if there was no such run.
Numbers event_rates(const Result& result);

// How the result scaled, and what the map spent its time on.
std::string explain_result(const Race& race, const Result& result);

// Who won, at the race's highest thread count.
std::string summarise_race(const Race& race);
std::string summarise_means(const std::vector<MeanSpeed>& means);

}  // namespace chmlab::bench
