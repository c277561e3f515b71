// A student's folder. Of all that is in it, a check reads only the lab's name, the files to hand
// in, and the starters that those began as.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "labs/lab.hpp"

namespace chmlab::labs {

// Writes nothing unless every file is new.
void write_new_files(const std::filesystem::path& folder, const Files& files);

// The folder will hold no answer to any other lab in `withheld`.
void start_lab(const Lab& lab, const std::filesystem::path& folder, bool solved,
               const std::vector<Lab>& withheld);

// The lab that the folder is for.
Lab open_lab(const std::filesystem::path& folder, const std::string& kit);

// Writes compile_commands.json again if the folder has moved.
void refresh_compile_commands(const Lab& lab, const std::filesystem::path& folder);

// The hints that the student has asked for so far, and the next one.
std::vector<std::string> reveal_hint(const Lab& lab, const std::filesystem::path& folder);

// What the student hands in, by the names that the files have in the folder.
struct Work {
  std::filesystem::path folder;
  Files written;   // as the student sees it; the starter for a file that is not there
  Files paths;     // of the headers among those, from the project's root
  Files library;   // by path: this release's, with the student's work in it
  Files problems;  // why a file cannot be read
  std::vector<std::string> untouched;
  std::vector<std::string> notes;
  bool withholds_answers = false;
};

Work read_work(const Lab& lab, const std::filesystem::path& folder);

// Where the lab's files are in an upload, which may have wrapped them in folders.
std::filesystem::path find_work(const Lab& lab, const std::filesystem::path& upload);

}  // namespace chmlab::labs
