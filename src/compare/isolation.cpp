#include "compare/isolation.hpp"

#include <sstream>

#include "base/host.hpp"
#include "base/process.hpp"

namespace chmlab::bench {
namespace {

void write_numbers(std::ostream& out, const Numbers& numbers) {
  out << numbers.size() << ' ';
  for (const auto& [name, value] : numbers) out << name << ' ' << value << ' ';
}

void read_numbers(std::istream& in, Numbers& numbers) {
  std::size_t count = 0;
  std::string name;
  for (in >> count; count > 0 && in >> name; --count) in >> numbers[name];
}

std::string encoded(const std::vector<Sample>& samples) {
  std::ostringstream out;
  out.precision(17);
  for (const Sample& sample : samples) {
    out << sample.operations << ' ' << sample.seconds << ' ' << sample.runs << ' ';
    write_numbers(out, sample.metrics);
    write_numbers(out, sample.counts);
  }
  return out.str();
}

std::vector<Sample> decoded(const std::string& text) {
  std::istringstream in(text);
  std::vector<Sample> samples;
  for (Sample sample; in >> sample.operations >> sample.seconds >> sample.runs; sample = {}) {
    read_numbers(in, sample.metrics);
    read_numbers(in, sample.counts);
    samples.push_back(sample);
  }
  return samples;
}

}  // namespace

std::vector<Sample> run_isolated(const std::function<std::vector<Sample>()>& heat,
                                 double most_seconds) {
  host::level_the_heap();
  return decoded(computed_in_child([&] { return encoded(heat()); }, most_seconds));
}

}  // namespace chmlab::bench
