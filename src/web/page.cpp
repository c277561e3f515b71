#include "web/page.hpp"

#include <filesystem>
#include <set>

#include "base/text.hpp"

namespace chmlab {
EmbeddedFiles web_files();
}

namespace chmlab::web {
namespace {

// A page that is opened from a file may not import modules, so they are joined in one block, each
// after those that it needs. That takes one-line imports; two top-level names that clash are a
// syntax error.
void add_module(EmbeddedFiles own, const std::filesystem::path& path, std::set<std::string>& added,
                std::string& script) {
  const std::string name = path.lexically_normal().generic_string();
  if (!added.insert(name).second) return;
  std::string body;
  for (std::string_view line :
       split(embedded_content(name.starts_with("src/web/") ? web_files() : own, name), '\n')) {
    if (line.starts_with("import ")) {
      add_module(own, path.parent_path() / split(line, '"').at(1), added, script);
      continue;
    }
    if (line.starts_with("export ")) line.remove_prefix(line.find(' ') + 1);
    body.append(line).push_back('\n');
  }
  script += body;
}

std::string sheets_of(EmbeddedFiles files, std::string_view ending) {
  std::string style;
  for (const EmbeddedFile& file : files) {
    if (file.name.ends_with(ending)) style += file.content;
  }
  return style;
}

}  // namespace

std::string script(EmbeddedFiles own, std::string_view entry) {
  std::set<std::string> added;
  std::string script = "\"use strict\";\n{\n";
  add_module(own, entry, added, script);
  return script + "}\n";
}

std::string style_sheet(EmbeddedFiles own) {
  return sheets_of(web_files(), "/theme.css") + sheets_of(own, ".css");
}

std::string data_element(const Json& data, const std::string& id) {
  return "<script" + (id.empty() ? "" : " id=\"" + id + "\"") + " type=\"application/json\">" +
         script_safe_json(data.dump()) + "</script>";
}

std::string document(std::string_view title, const std::string& head, const std::string& body) {
  return R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
)" + head +
         "<title>" + html_escaped(title) + " · chmlab</title>\n</head>\n<body>\n" + body +
         "</body>\n</html>\n";
}

std::string chart_page(std::string_view title, const std::string& body, EmbeddedFiles own,
                       std::string_view entry) {
  const EmbeddedFile* chart_js = find_embedded(web_files(), "chart.min.js");
  return document(
      title, "<style>\n" + style_sheet(own) + sheets_of(web_files(), "/cards.css") + "</style>\n",
      body + "<script>" + std::string(chart_js == nullptr ? "" : chart_js->content) +
          "</script>\n<script>\n" + script(own, entry) + "</script>\n");
}

}  // namespace chmlab::web
