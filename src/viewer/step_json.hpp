// One step, as page/types.js has it.
#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <tuple>

#include "viewer/recording.hpp"

namespace chmlab::viewer {

// Each place in the source once, as most are passed many times.
class Frames {
 public:
  explicit Frames(Sources& sources) : sources_(sources) {}

  std::size_t number_of(const explorer::Frame& frame);

  Json all = Json::array();

 private:
  Sources& sources_;
  std::map<std::tuple<std::string, int, std::string>, std::size_t> numbers_;
};

// Completes what HeapWatch::step began.
void add_step(const explorer::TracedStep& traced, Frames& frames, Json& json);

}  // namespace chmlab::viewer
