// A small benchmark of one map, for a program that has its own copy of the map's headers:
//
//   int main(int argc, char** argv) {
//     return chmlab::bench::benchmark_one<chm::BinLockedMap>(argc, argv);
//   }
//
// Compile it with this folder's .cpp files. It takes [WORKLOAD or GROUP...] [--threads 1,2], and
// prints each speed with the events that a second run counted. With --only=NAME,NAME it prints just
// those, on the speed's line.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "make_fixture.hpp"

namespace chmlab::bench {

// Gives the exit status: 1 for wrong contents and 2 for bad arguments.
int benchmark_one(const std::vector<std::string>& arguments, MakeFixture timed,
                  MakeFixture counted);

template <template <class, class> class Adapter>
std::unique_ptr<Fixture> make_number_fixture(const Input& input) {
  if (input.workload.key_type == KeyType::colliding) return make_colliding_fixture<Adapter>(input);
  return make_integer_fixture<Adapter>(input);
}

template <template <class...> class Map>
int benchmark_one(int argc, char** argv) {
  return benchmark_one({argv + 1, argv + argc}, make_number_fixture<Chm<Map>::template Adapter>,
                       make_number_fixture<Chm<Map, chm::Counting>::template Adapter>);
}

}  // namespace chmlab::bench
