#include "labs/folder/sources.hpp"

#include <algorithm>

#include "base/bad_input.hpp"
#include "base/edits.hpp"
#include "labs/catalogue.hpp"
#include "labs/folder/cutter.hpp"

namespace chmlab::labs {
namespace {

std::string real_source(const Lab& lab, const Edit& edit) {
  const Files headers = library_headers(lab.map);
  if (const auto found = headers.find(edit.file); found != headers.end()) return found->second;
  throw BadInput("the lab does not fit this chmlab: the map " + lab.map + " has no file " +
                 edit.file);
}

Files scenarios_in(const Lab& lab, const std::string& folder) {
  Files files;
  for (const Check& check : lab.checks) {
    if (check.attack) files[check.attack->file] = lab.files.at(folder + check.attack->file);
  }
  return files;
}

}  // namespace

std::string map_header(const std::string& map) {
  return map == "hashtable" ? "hashtable_baseline/hashtable.hpp" : map + "/map.hpp";
}

std::string map_class(const std::string& map) {
  if (map == "hashtable") return "chm::Hashtable";
  return map == "segmented" ? "chm::SegmentedMap" : "chm::BinLockedMap";
}

Files library_headers(const std::string& map) {
  const std::string header = map_header(map);
  Files files = embedded_under("include/");
  files.merge(embedded_under(header.substr(0, header.find('/') + 1)));
  if (map == "hashtable") files.merge(embedded_under("course/exhibits/"));  // the first lab's
  files.erase("include/chm/chm.hpp");  // it needs the other two maps
  files["include/chm/not_written.hpp"] =
      embedded_under("src/labs/support/", false).at("not_written.hpp");
  return files;
}

Files starter_files(const Lab& lab) {
  Files files = scenarios_in(lab, "starter/");
  for (const Edit& edit : lab.edits) {
    std::string source = real_source(lab, edit);
    for (const Plant& plant : lab.plants) {
      if (plant.file == edit.file)
        source = replaced_once(source, plant.find, plant.replace, edit.file);
    }
    files[edit.short_name()] = cut_functions(source, edit);
  }
  return files;
}

Files solution_files(const Lab& lab) {
  Files files = scenarios_in(lab, "solution/");
  for (const Edit& edit : lab.edits) files[edit.short_name()] = real_source(lab, edit);
  return files;
}

Files library_with(const Lab& lab, const Files& work) {
  Files files = library_headers(lab.map);
  for (const Edit& edit : lab.edits) files[edit.file] = work.at(edit.short_name());
  return files;
}

FunctionsByFile students_functions(const Lab& lab) {
  FunctionsByFile functions;
  for (const Edit& edit : lab.edits) {
    std::set<std::string>& names = functions[edit.file];
    names.insert(edit.cut.begin(), edit.cut.end());
    names.insert(edit.remove.begin(), edit.remove.end());
    const std::string source = real_source(lab, edit);
    for (const Plant& plant : lab.plants) {
      const std::size_t at = plant.file == edit.file ? source.find(plant.find) : std::string::npos;
      if (at == std::string::npos) continue;
      for (const cpp::Declaration& each : cpp::declarations_in(source)) {
        const std::size_t start = cpp::offset_in(source, each.text);
        const bool overlaps = at < start + each.text.size() && start < at + plant.find.size();
        if (each.defines_function() && overlaps) names.emplace(each.name);
      }
    }
  }
  return functions;
}

std::map<std::string, Edit> answers_to_others(const Lab& lab, const std::vector<Lab>& course) {
  FunctionsByFile own = students_functions(lab);
  std::map<std::string, Edit> answers;
  for (const Lab& other : course) {
    FunctionsByFile theirs = students_functions(other);
    for (const Edit& edit : other.edits) {
      Edit& all = answers[edit.file];
      for (const std::string& name : theirs[edit.file]) {
        if (!own[edit.file].contains(name)) all.cut.push_back(name);
        // A starter shows the comment of what it empties. Any other comment may give an answer.
        if (std::count(edit.cut.begin(), edit.cut.end(), name) == 0) all.remove.push_back(name);
      }
      all.stub_endings.insert(edit.stub_endings.begin(), edit.stub_endings.end());
    }
  }
  return answers;
}

}  // namespace chmlab::labs
