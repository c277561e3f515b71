// Reads what an earlier release wrote in the terms of this one, by the tables in moved.hpp.
#pragma once

#include <set>
#include <string>
#include <string_view>

#include "labs/lab.hpp"

namespace chmlab::labs {

// Paths are from the project's root.
std::string present_path(std::string path);

struct NameInFile {
  std::string file;
  std::string name;  // empty if it is gone
};

NameInFile present_name(const std::string& file, std::string_view name);

// The paths that this file, or anything now in it, has had.
std::set<std::string> former_paths(const std::string& path);

// Code from `file`, with today's names. Outside its own file a name is left alone if it is among
// those `still_declared`, as it may then mean something else.
std::string present_code(const std::string& file, std::string code,
                         const std::set<std::string_view>& still_declared);

// Makes a lab from a kit fit this release's maps. One that fits already is left as it is.
void migrate(Lab& lab);

// A handout, with today's paths.
std::string present_handout(std::string handout);

}  // namespace chmlab::labs
