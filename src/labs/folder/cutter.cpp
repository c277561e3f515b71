#include "labs/folder/cutter.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "base/bad_input.hpp"
#include "base/edits.hpp"

namespace chmlab::labs {
namespace {

// With its comment, and the blank line after it.
std::string_view lines_of(std::string_view source, const cpp::Declaration& function) {
  const std::size_t start = cpp::offset_in(source, cpp::comment_above(source, function));
  std::size_t end = cpp::offset_in(source, function.text) + function.text.size();
  end = std::min(source.find('\n', end), source.size() - 1) + 1;
  return source.substr(start, end - start + (source.substr(end).starts_with('\n') ? 1 : 0));
}

Splice stub(std::string_view source, const cpp::Declaration& function, const std::string& call,
            const Edit& edit) {
  const auto given = edit.stub_endings.find(std::string(function.name));
  const std::string ending = given == edit.stub_endings.end() ? "" : given->second;
  const std::size_t start = source.rfind('\n', cpp::offset_in(source, function.text)) + 1;
  const std::string indent = "\n" + std::string(source.find_first_not_of(' ', start) - start, ' ');
  return {function.body, "{" + indent + "  " + call + "(\"" + std::string(function.name) + "\");" +
                             (ending.empty() ? "" : indent + "  " + ending) + indent + "}"};
}

std::string with_stubs(std::string_view source, std::vector<Splice> splices) {
  const std::string include = "#include <chm/not_written.hpp>\n";
  if (source.find(include) == std::string_view::npos) {
    splices.push_back({source.substr(source.find("\n#include") + 1, 0), include});
  }
  return spliced(source, splices);
}

}  // namespace

cpp::Declaration find_function(std::string_view source, const std::string& name,
                               const std::string& file, std::string_view owner) {
  std::vector<cpp::Declaration> all = cpp::declarations_in(source);
  std::erase_if(all, [&](const auto& each) {
    return !each.defines_function() || each.name != name || (!owner.empty() && each.owner != owner);
  });
  if (all.size() == 1) return all.front();
  throw BadInput("the lab does not fit this chmlab: " + file + " defines '" + name + "' " +
                 std::to_string(all.size()) + " times, not once");
}

std::string cut_functions(const std::string& source, const Edit& edit) {
  std::map<std::string, Splice> by_name;
  for (const std::string& name : edit.cut) {
    by_name[name] = stub(source, find_function(source, name, edit.file), "not_written_yet", edit);
  }
  for (const std::string& name : edit.remove) {
    by_name[name] = {lines_of(source, find_function(source, name, edit.file)), ""};
  }
  std::vector<Splice> splices;
  for (const auto& [name, splice] : by_name) splices.push_back(splice);
  return edit.cut.empty() ? spliced(source, splices) : with_stubs(source, splices);
}

std::string withhold_functions(const std::string& source, const Edit& answers) {
  std::vector<Splice> splices;
  for (const cpp::Declaration& each : cpp::declarations_in(source)) {
    const auto is_in = [&](const std::vector<std::string>& names) {
      return each.defines_function() && std::count(names.begin(), names.end(), each.name) > 0;
    };
    if (is_in(answers.cut)) splices.push_back(stub(source, each, "withheld", answers));
    if (is_in(answers.cut) && is_in(answers.remove))
      splices.push_back({cpp::comment_above(source, each), ""});
  }
  return splices.empty() ? source : with_stubs(source, splices);
}

std::string restore_withheld(std::string_view text, std::string_view whole,
                             const std::string& file) {
  std::vector<cpp::Declaration> real = cpp::declarations_in(whole);
  std::vector<Splice> splices;
  for (const cpp::Declaration& each : cpp::declarations_in(text)) {
    const cpp::Tokens body = cpp::tokens_of(each.defines_function() ? each.body : "");
    if (body.size() < 2 || body[1] != "withheld") continue;
    const auto found = std::find_if(real.begin(), real.end(), [&](const cpp::Declaration& other) {
      return other.defines_function() && other.owner == each.owner && other.name == each.name;
    });
    if (found == real.end()) continue;
    splices.push_back({each.body, line_directive(1, "withheld") + std::string(found->body) +
                                      line_directive(cpp::line_in(text, body.back()), file)});
    real.erase(found);
  }
  return spliced(text, splices);
}

std::string line_directive(int line, const std::string& file) {
  return "\n#line " + std::to_string(line) + " \"" + file + "\"\n";
}

}  // namespace chmlab::labs
