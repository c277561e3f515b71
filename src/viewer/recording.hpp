// Runs a scenario, and writes down what the page needs to draw it. page/types.js has the format.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/cpp_source.hpp"
#include "base/json.hpp"
#include "viewer/page.hpp"

namespace chmlab::viewer {

// The source files that recordings refer to.
class Sources {
 public:
  explicit Sources(OwnSource own = {}) : own_(std::move(own)) {}

  // Empty if the file is not known.
  const std::string& text_of(const explorer::Frame& frame);
  std::string java_name_of(const explorer::Frame& frame);
  // The script that hands the page every file that was asked for.
  [[nodiscard]] std::string script() const;

 private:
  OwnSource own_;
  std::map<std::string, std::string> texts_;
  std::map<std::string, std::vector<cpp::Declaration>> declarations_;  // within texts_
};

// The main thread is last.
std::vector<std::string> thread_names(const explorer::Scenario& scenario);

Json record(const explorer::Scenario& scenario, const std::vector<Drawing>& drawings,
            Sources& sources);

}  // namespace chmlab::viewer
