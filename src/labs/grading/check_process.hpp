// The process in which a check runs: its limits, the map that it loads, and how it gives its mark.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "base/jobs.hpp"
#include "labs/grading/mark.hpp"
#include "scenario/binding.hpp"

namespace chmlab::labs {

// The same limits everywhere, so that a score is too.
Job check_job(std::function<int()> body);

// A job that leaves the mark in `file`, and the mark of one that has ended, in whatever way.
Job marking_job(std::function<Mark()> judge, const std::filesystem::path& file);
Mark collect_mark(const std::filesystem::path& file, const Ending& ending);

// What explored_map_job has built. For such a process only, as it is never unloaded.
class LoadedMap {
 public:
  LoadedMap(const std::filesystem::path& tree, const std::string& map);

  [[nodiscard]] const explorer::Binding& binding() const { return *binding_; }
  [[nodiscard]] void* symbol(const std::string& name) const;

  // Switches that trial's hooks on, and the others off.
  void begin_trial(int number) const;

 private:
  void* library_;
  const explorer::Binding* binding_;
};

}  // namespace chmlab::labs
