#include "labs/folder/folder.hpp"

#include <algorithm>
#include <deque>
#include <set>

#include "base/bad_input.hpp"
#include "base/cpp_source.hpp"
#include "base/files.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "labs/catalogue.hpp"
#include "labs/folder/carry_over.hpp"
#include "labs/folder/cutter.hpp"
#include "labs/folder/migration.hpp"
#include "labs/folder/sources.hpp"

namespace chmlab::labs {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kLargestWorkFile = 1 << 20;
constexpr const char* kStampFile = "lab.toml";
constexpr const char* kCommandsFile = "compile_commands.json";
constexpr const char* kHintsFile = ".hints";
const std::string kReference = "library/";
const std::string kStarters = "library/starter/";
const std::string kWithheldNote = "library/WITHHELD.md";

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

bool is_file(const fs::path& path) {
  std::error_code ignored;
  return fs::is_regular_file(path, ignored);
}

// Code means the same in any code page, so a comment saved in one is no reason to refuse it.
std::string read_work_file(const fs::path& path) {
  if (!is_file(path)) throw BadInput(path.string() + " is not a file");
  try {
    return read_text_file(path, {.max_bytes = kLargestWorkFile});
  } catch (const BadInput&) {
    if (path.extension() != ".hpp") throw;
  }
  return read_text_file(path, {.max_bytes = kLargestWorkFile, .encoding = "iso-8859-1"});
}

std::string stamp_text(const Lab& lab) {
  return "# Says which lab this folder is for. The checks and their points are in chmlab itself.\n"
         "format = " +
         std::to_string(kFolderFormat) + "\nlab = \"" + lab.name +
         "\"\nchmlab = \"" CHMLAB_VERSION "\"\n";
}

std::string handout_text(const Lab& lab) {
  std::string checks;
  for (const Check& check : lab.checks) {
    if (!check.visibility.empty() && check.visibility != "visible") continue;
    checks += "| " + check.name + " | " + std::to_string(check.points) + " |\n";
  }
  std::vector<std::string> names;
  for (const auto& [name, text] : starter_files(lab)) names.push_back("`" + name + "`");
  return "# Lab " + std::to_string(lab.number) + ": " + lab.title + "\n\n" +
         present_handout(lab.files.at("handout.md")) +
         fill_template(embedded_under("src/labs/support/", false).at("handout_end.md"),
                       {{"{checks}\n", checks}, {"{files}", join(names, ", ")}});
}

std::vector<std::string> compiler_flags(const Lab& lab) {
  std::vector<std::string> flags{"-std=c++20", "-I" + kReference + "include", "-I" + kReference};
  std::set<std::string> homes;
  for (const Edit& edit : lab.edits) homes.insert(fs::path(edit.file).parent_path());
  for (const std::string& home : homes) flags.push_back("-I" + kReference + home);
  return flags;
}

std::string whole_path(const fs::path& folder) {
  return fs::weakly_canonical(fs::absolute(folder) / "try.cpp").parent_path();
}

std::string compile_commands(const Lab& lab, const fs::path& folder) {
  Json commands = Json::array();
  const auto add = [&](const std::string& file, const char* language) {
    std::vector<std::string> arguments = compiler_flags(lab);
    arguments.insert(arguments.begin(), "c++");
    arguments.insert(arguments.end(), {"-fsyntax-only", "-x", language, file});
    commands.push(Json::object({{"directory", whole_path(folder)},
                                {"file", whole_path(folder) + "/" + file},
                                {"arguments", arguments}}));
  };
  add("try.cpp", "c++");
  for (const Edit& edit : lab.edits) add(edit.short_name(), "c++-header");
  return commands.dump(2) + "\n";
}

// The library to read, whose files to edit lead to the student's, and a program that uses it.
Files reference_files(const Lab& lab) {
  Files files;
  for (const auto& [path, text] : library_headers(lab.map)) files[kReference + path] = text;
  for (const Edit& edit : lab.edits) {
    const fs::path from = fs::path(kReference + edit.file).parent_path();
    files[kReference + edit.file] = "// This one is yours to write.\n#include \"" +
                                    fs::path(edit.short_name()).lexically_relative(from).string() +
                                    "\"\n";
  }
  for (const auto& [name, text] : starter_files(lab)) files[kStarters + name] = text;
  files["try.cpp"] = fill_template(embedded_under("src/labs/support/", false).at("try.cpp.in"),
                                   {{"@FLAGS@", join(compiler_flags(lab), " ")},
                                    {"@HEADER@", map_header(lab.map)},
                                    {"@MAP@", map_class(lab.map)}});
  return files;
}

void withhold_answers(const Lab& lab, const std::vector<Lab>& course, Files& files) {
  for (const auto& [file, answers] : answers_to_others(lab, course)) {
    std::vector<std::string> copies{kReference + file};
    for (const Edit& edit : lab.edits) {
      if (edit.file == file) copies = {edit.short_name(), kStarters + edit.short_name()};
    }
    for (const std::string& copy : copies) {
      if (files.contains(copy)) files[copy] = withhold_functions(files[copy], answers);
    }
  }
  files[kWithheldNote] = embedded_under("src/labs/support/", false).at("withheld.md");
}

// Besides the lab's own, those in which an earlier release had the same functions.
Files header_paths(const Lab& lab) {
  Files paths;
  for (const Edit& edit : lab.edits) paths[edit.short_name()] = edit.file;
  for (const Edit& edit : lab.edits) {
    for (const std::string& path : former_paths(edit.file)) {
      paths.emplace(fs::path(path).filename(), present_path(path));
    }
  }
  return paths;
}

class WorkReader {
 public:
  WorkReader(const Lab& lab, const fs::path& folder)
      : lab_(lab), starters_(starter_files(lab)), paths_(header_paths(lab)) {
    work_.folder = folder;
    work_.withholds_answers = is_there(folder / kWithheldNote);
    work_.written = starters_;
    work_.library = library_with(lab, starters_);
  }

  Work run() {
    Files names = starters_;
    names.insert(paths_.begin(), paths_.end());
    for (const auto& [name, ignored] : names) {
      try {
        read(name);
      } catch (const BadInput& error) {
        work_.problems[name] = error.what();
      }
    }
    if (old_.empty()) {
      for (const std::string& name : missing_) {
        work_.notes.push_back(name + " is missing, so it counts as not written yet.");
      }
      return work_;
    }
    carry_over(lab_, old_, work_.library);
    const bool all_compared =
        std::all_of(old_.begin(), old_.end(), [](const OldFile& file) { return file.starter; });
    work_.notes.push_back(std::string("This work began in another release of chmlab. ") +
                          (all_compared ? "Your changes" : "The functions that the lab asks for") +
                          " are checked with this one's code; your files stay as they are.");
    return work_;
  }

 private:
  void read(const std::string& name) {
    const bool is_asked_for = starters_.contains(name);
    const bool is_header = paths_.contains(name);
    if (!is_there(work_.folder / name)) {
      if (!is_asked_for) return;
      if (is_header) work_.paths[name] = paths_.at(name);
      missing_.push_back(name);
      work_.untouched.push_back(name);
      return;
    }
    const fs::path began_as = work_.folder / (kStarters + name);
    OldFile file{is_header ? paths_.at(name) : "", read_work_file(work_.folder / name), {}};
    if (is_file(began_as)) file.starter = read_work_file(began_as);
    const std::string starter = is_asked_for ? starters_.at(name) : "";
    const bool is_old = is_header && (has_old_includes(file) ||
                                      (file.starter && !is_same_starter(*file.starter, starter)));
    if (!is_asked_for && !is_old) return;
    if (is_header && trim(file.text).empty()) {
      throw BadInput(name + " is empty; " + kStarters + name + " has it as it began");
    }

    work_.written[name] = file.text;
    if (trim(file.text) == trim(file.starter.value_or(starter)) ||
        trim(file.text) == trim(starter)) {
      work_.untouched.push_back(name);
    }
    if (!is_header) return;
    work_.paths[name] = file.path;
    if (is_old) {
      old_.push_back(file);
    } else {
      work_.library[file.path] = restore_withheld(file.text, starter, file.path);
    }
  }

  // An editor may have laid out the whole folder anew.
  static bool is_same_starter(const std::string& kept, const std::string& present) {
    const auto code_of = [](std::string_view text) {
      cpp::Tokens tokens = cpp::tokens_of(text);
      std::erase_if(tokens, [](cpp::Token token) { return token.starts_with('#'); });
      return tokens;
    };
    return code_of(restore_withheld(kept, present, "")) == code_of(present);
  }

  const Lab& lab_;
  const Files starters_;
  const Files paths_;
  Work work_;
  std::vector<OldFile> old_;
  std::vector<std::string> missing_;
};

}  // namespace

void write_new_files(const fs::path& folder, const Files& files) {
  if (folder.empty()) throw BadInput("the folder's name is empty");
  for (const auto& [path, text] : files) {
    const fs::path top = folder / *fs::path(path).begin();
    if (!is_there(top)) continue;
    throw BadInput(top.string() + " exists, and nothing is ever overwritten; name a new folder");
  }
  make_directory(folder);
  for (const auto& [path, text] : files) write_file(folder / path, text);
}

void start_lab(const Lab& lab, const fs::path& folder, bool solved,
               const std::vector<Lab>& withheld) {
  Files files = solved ? solution_files(lab) : starter_files(lab);
  files.merge(reference_files(lab));
  if (!withheld.empty()) withhold_answers(lab, withheld, files);
  files[kStampFile] = stamp_text(lab);
  files["README.md"] = handout_text(lab);
  if (!folder.empty()) files[kCommandsFile] = compile_commands(lab, folder);
  write_new_files(folder, files);
}

Lab open_lab(const fs::path& folder, const std::string& kit) {
  const fs::path path = folder / kStampFile;
  if (!is_file(path)) {
    const char* why =
        is_there(folder) ? " is not a lab folder: it has no lab.toml" : " does not exist";
    throw BadInput(folder.string() + why + " (chmlab lab start makes one)");
  }
  return find_lab(parse_stamp(read_work_file(path), path).lab, kit);
}

void refresh_compile_commands(const Lab& lab, const fs::path& folder) {
  const fs::path path = folder / kCommandsFile;
  try {
    const std::string here = Json(whole_path(folder)).dump();
    if (is_file(path) && read_work_file(path).find(here) == std::string::npos) {
      write_file(path, compile_commands(lab, folder));
    }
  } catch (const BadInput&) {
    // Only editors read it, so a folder that cannot be written is still checked.
  }
}

std::vector<std::string> reveal_hint(const Lab& lab, const fs::path& folder) {
  const fs::path path = folder / kHintsFile;
  const std::string marks = is_file(path) ? read_work_file(path) : "";
  const auto seen = static_cast<std::size_t>(std::count(marks.begin(), marks.end(), '*'));
  std::vector<std::string> hints = lab.hints;
  hints.resize(std::min(seen + 1, hints.size()));
  write_file(path, std::string(hints.size(), '*') + "\n");
  return hints;
}

Work read_work(const Lab& lab, const fs::path& folder) { return WorkReader(lab, folder).run(); }

fs::path find_work(const Lab& lab, const fs::path& upload) {
  Files wanted = starter_files(lab);
  wanted.merge(header_paths(lab));
  // Level by level, so that the student's files are met before the copies under library/.
  for (std::deque<fs::path> folders{upload}; !folders.empty(); folders.pop_front()) {
    fs::path folder = folders.front();
    const auto is_here = [&](const auto& file) { return is_there(folder / file.first); };
    if (std::any_of(wanted.begin(), wanted.end(), is_here)) return folder;
    std::error_code ignored;
    std::set<fs::path> below;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
      const bool is_reference = entry.path().filename() / "" == kReference;
      if (!is_reference && fs::is_directory(entry.symlink_status(ignored))) below.insert(entry);
    }
    folders.insert(folders.end(), below.begin(), below.end());
  }
  return upload;
}

}  // namespace chmlab::labs
