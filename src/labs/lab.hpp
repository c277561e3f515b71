// A lab, as its manifest describes it. docs/instructors.md is the reference for the fields.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "labs/rule.hpp"

namespace chmlab::labs {

// Text by path.
using Files = std::map<std::string, std::string>;

// One of the library's files that the student works in.
struct Edit {
  std::string file;                 // from the project's root
  std::vector<std::string> cut;     // functions that lose their bodies
  std::vector<std::string> remove;  // helpers that go altogether, as they would give the answer
  Files stub_endings;               // by function: what a deduced return type needs

  // What the file is called in the student's folder.
  [[nodiscard]] std::string short_name() const { return file.substr(file.rfind('/') + 1); }
};

// A bug for the student to find.
struct Plant {
  std::string file;
  std::string find;
  std::string replace;
};

// The student writes the scenario, and it has to do this harm to this map.
struct Attack {
  std::string file;
  std::string map;
  std::string harm;  // kLostKey, or one of the explorer's kinds of fault
  std::optional<std::int64_t> max_calls;
  bool default_map = false;
  std::uint64_t steps = 0;
};

inline constexpr const char* kLostKey = "lost-key";

// Code that a function of the library begins with, in one trial only.
struct Hook {
  std::string function;
  std::string code;
};

// The student's code has to pass this scenario, and keep these rules.
struct Trial {
  int number = 0;  // in its lab, from 1
  std::string scenario;
  std::uint64_t steps = 0;
  std::uint64_t contended_runs = 0;  // extra schedules, picked to make reads go stale
  std::vector<std::int64_t> bins;    // the tables' lengths at the end, if given
  std::vector<Hook> hooks;
  std::vector<Rule> rules;
  std::string invariant;  // of the handout, with its number, if the trial is about one
};

struct Check {
  std::string name;
  std::int64_t points = 0;
  std::string visibility;  // Gradescope's
  std::optional<Attack> attack;
  std::vector<Trial> trials;  // otherwise
};

struct Lab {
  std::string name;
  std::int64_t number = 0;
  std::string title;
  std::string map;
  std::vector<std::string> hints;
  std::vector<std::string> measure;  // workloads
  std::vector<Edit> edits;
  std::vector<Plant> plants;
  std::vector<Check> checks;
  Files files;  // its whole definition: manifest.toml, handout.md, starter/ and solution/
};

// These throw BadInput, with the file and the line.
Lab parse_manifest(const std::string& name, Files files, const std::string& shown_path);

// A wrong answer that the lab's author has thought of.
struct Mistake {
  std::string function;
  std::string change;
  std::string find;
  std::string replace;
};

// What a lab's audit.toml holds, if it has one.
struct AuditNotes {
  std::vector<Mistake> mistakes;
  std::map<std::pair<std::string, std::string>, std::string> harmless;  // by function and change
};

AuditNotes parse_audit_notes(const Lab& lab);

// What a student's lab.toml holds.
struct FolderStamp {
  std::string lab;
  std::string release;
};

inline constexpr std::int64_t kFolderFormat = 1;

FolderStamp parse_stamp(const std::string& text, const std::string& shown_path);

}  // namespace chmlab::labs
