#include "labs/catalogue.hpp"

#include <algorithm>
#include <filesystem>

#include "base/bad_input.hpp"
#include "base/embedded.hpp"
#include "base/files.hpp"
#include "labs/folder/migration.hpp"
#include "scenario/format/spelling.hpp"

namespace chmlab {

EmbeddedFiles lab_files();

namespace labs {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kLargestKitFile = 1 << 20;

struct Definition {
  Files files;
  std::string shown_path;
};

Files read_definition(const fs::path& folder) {
  Files files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    const fs::path& path = entry.path();
    const bool wanted = path.extension() == ".toml" || path.filename() == "handout.md";
    if (!wanted || !entry.is_regular_file() || path.filename().string().starts_with('.')) continue;
    files[path.lexically_relative(folder)] = read_text_file(path, {.max_bytes = kLargestKitFile});
  }
  return files;
}

void add_kit(const std::string& kit, std::map<std::string, Definition>& by_name) {
  constexpr const char* kNameLetters =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
  bool found = false;
  try {
    for (const fs::directory_entry& entry : fs::directory_iterator(kit)) {
      const fs::path manifest = entry.path() / "manifest.toml";
      if (!fs::is_regular_file(manifest)) continue;
      const std::string name = entry.path().filename();
      if (name.find_first_not_of(kNameLetters) != std::string::npos || name.starts_with('-')) {
        throw BadInput(entry.path().string() + ": name a lab with letters, digits, '-' and '_'");
      }
      by_name[name] = {read_definition(entry.path()), manifest};
      found = true;
    }
  } catch (const fs::filesystem_error& error) {
    throw BadInput("cannot read the kit " + kit + ": " + error.code().message());
  }
  if (!found)
    throw BadInput("the kit " + kit + " has no lab: none of its folders has a manifest.toml");
}

std::map<std::string, Definition> definitions(const std::string& kit) {
  std::map<std::string, Definition> by_name;
  for (auto& [path, text] : embedded_under("course/labs/", /*keep_prefix=*/false)) {
    const std::string name = path.substr(0, path.find('/'));
    by_name[name].files[path.substr(name.size() + 1)] = std::move(text);
    by_name[name].shown_path = name + "/manifest.toml";
  }
  if (!kit.empty()) add_kit(kit, by_name);
  return by_name;
}

Lab load(const std::string& name, const Definition& definition) {
  Lab lab = parse_manifest(name, definition.files, definition.shown_path);
  migrate(lab);
  return lab;
}

}  // namespace

Files embedded_under(std::string_view prefix, bool keep_prefix) {
  Files files;
  for (const EmbeddedFile& file : lab_files()) {
    if (!file.name.starts_with(prefix)) continue;
    files.emplace(file.name.substr(keep_prefix ? 0 : prefix.size()), file.content);
  }
  return files;
}

std::vector<Lab> all_labs(const std::string& kit) {
  std::multimap<std::int64_t, Lab> by_number;
  for (auto& [name, definition] : definitions(kit)) {
    Lab lab = load(name, definition);
    by_number.emplace(lab.number, lab);
  }
  std::vector<Lab> labs;
  for (auto& [number, lab] : by_number) labs.push_back(std::move(lab));
  return labs;
}

Lab find_lab(const std::string& name_or_number, const std::string& kit) {
  auto by_name = definitions(kit);
  if (const auto found = by_name.find(name_or_number); found != by_name.end()) {
    return load(found->first, found->second);
  }
  std::vector<Lab> numbered;
  std::vector<std::string> names;
  for (const Lab& lab : all_labs(kit)) {
    if (std::to_string(lab.number) == name_or_number) numbered.push_back(lab);
    names.push_back(lab.name);
  }
  if (numbered.size() == 1) return numbered.front();
  if (!numbered.empty())
    throw BadInput("several labs have number " + name_or_number + "; give a name");
  throw BadInput(explorer::unknown_word("lab", name_or_number, names) +
                 " (see chmlab lab list; a course's own lab needs --kit)");
}

}  // namespace labs
}  // namespace chmlab
