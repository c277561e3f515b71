#include "labs/folder/migration.hpp"

#include <algorithm>
#include <utility>

#include "base/cpp_source.hpp"
#include "base/edits.hpp"
#include "base/text.hpp"
#include "labs/folder/moved.hpp"
#include "labs/folder/sources.hpp"

namespace chmlab::labs {
namespace {

std::string with_words_replaced(std::string_view text, std::string_view was, const char* is) {
  const auto splits_a_word = [&](std::size_t at) {
    return at > 0 && cpp::is_word(text.substr(at - 1, 1)) && cpp::is_word(text.substr(at, 1));
  };
  std::vector<Splice> splices;
  for (std::size_t at = text.find(was); at != std::string_view::npos;
       at = text.find(was, at + was.size())) {
    if (splits_a_word(at) || splits_a_word(at + was.size())) continue;
    splices.push_back({text.substr(at, was.size()), is});
  }
  return spliced(text, splices);
}

Edit& edit_of(std::vector<Edit>& edits, const std::string& file) {
  const auto found =
      std::find_if(edits.begin(), edits.end(), [&](const Edit& edit) { return edit.file == file; });
  return found != edits.end() ? *found : edits.emplace_back(Edit{file, {}, {}, {}});
}

std::vector<Edit> present_edits(const std::vector<Edit>& stored, const Files& library) {
  std::vector<Edit> edits;
  for (const Edit& old : stored) {
    const std::string file = library.contains(old.file) ? old.file : present_path(old.file);
    const auto locate = [&](const std::string& name) {
      const bool stayed = library.contains(file) && cpp::find_declaration(library.at(file), name);
      return stayed ? NameInFile{file, name} : present_name(file, name);
    };
    edit_of(edits, file);
    for (const std::string& name : old.cut) {
      const NameInFile now = locate(name);
      if (now.name.empty()) continue;
      Edit& edit = edit_of(edits, now.file);
      edit.cut.push_back(now.name);
      if (old.stub_endings.contains(name)) edit.stub_endings[now.name] = old.stub_endings.at(name);
    }
    for (const std::string& name : old.remove) {
      const NameInFile now = locate(name);
      if (!now.name.empty()) edit_of(edits, now.file).remove.push_back(now.name);
    }
  }
  return edits;
}

// The text may have left its file along with the function that it is in.
Plant present_plant(const Plant& old, const Files& library) {
  const auto fits = [&](const Plant& plant) {
    return library.contains(plant.file) &&
           library.at(plant.file).find(plant.find) != std::string::npos;
  };
  if (fits(old)) return old;
  Plant plant{present_path(old.file), present_code(old.file, old.find, {}),
              present_code(old.file, old.replace, {})};
  for (const MovedName& row : kMovedNames) {
    Plant there{present_path(row.new_file), plant.find, plant.replace};
    if (!fits(plant) && present_path(row.file) == plant.file && fits(there)) return there;
  }
  return plant;
}

}  // namespace

std::string present_path(std::string path) {
  for (const MovedFile& row : kMovedFiles) {
    if (path == row.from) path = row.to;
  }
  return path;
}

NameInFile present_name(const std::string& file, std::string_view name) {
  NameInFile now{present_path(file), std::string(name)};
  for (const MovedName& row : kMovedNames) {
    if (now.name != row.name || now.file != present_path(row.file)) continue;
    now = {present_path(row.new_file), row.new_name};
  }
  return now;
}

std::set<std::string> former_paths(const std::string& path) {
  std::set<std::string> paths;
  for (const MovedFile& row : kMovedFiles) {
    if (present_path(row.from) == path) paths.insert(row.from);
  }
  for (const MovedName& row : kMovedNames) {
    if (present_name(row.file, row.name).file == path) paths.insert(row.file);
  }
  return paths;
}

std::string present_code(const std::string& file, std::string code,
                         const std::set<std::string_view>& still_declared) {
  const std::string path = present_path(file);
  for (const ChangedText& row : kChangedTexts) {
    if (*row.file != '\0' && present_path(row.file) != path) continue;
    code = with_words_replaced(code, row.was, row.is);
  }
  for (const MovedName& row : kMovedNames) {
    const bool is_meant = present_path(row.file) == path || !still_declared.contains(row.name);
    if (is_meant && *row.new_name != '\0') code = with_words_replaced(code, row.name, row.new_name);
  }
  return code;
}

void migrate(Lab& lab) {
  const Files library = library_headers(lab.map);
  lab.edits = present_edits(lab.edits, library);
  for (Plant& plant : lab.plants) {
    plant = present_plant(plant, library);
    edit_of(lab.edits, plant.file);
  }
}

std::string present_handout(std::string handout) {
  for (const MovedFile& row : kMovedFiles) handout = fill_template(handout, {{row.from, row.to}});
  return handout;
}

}  // namespace chmlab::labs
