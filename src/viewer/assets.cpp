#include "viewer/assets.hpp"

#include "base/embedded.hpp"
#include "base/text.hpp"

namespace chmlab {
EmbeddedFiles page_files();
}

namespace chmlab::viewer {

std::string style_sheet() {
  std::string style;
  for (const EmbeddedFile& file : page_files()) {
    if (file.name.ends_with(".css")) style += file.content;
  }
  return style;
}

// A page that is opened from a file may not import modules, so they are joined in one block. That
// takes one-line imports; two top-level names that clash are a syntax error.
std::string page_script() {
  std::string script = "\"use strict\";\n{\n";
  for (const EmbeddedFile& file : page_files()) {
    if (!file.name.ends_with(".js") || file.name.ends_with("types.js")) continue;
    for (std::string_view line : split(file.content, '\n')) {
      if (line.starts_with("export ")) line.remove_prefix(line.find(' ') + 1);
      if (!line.starts_with("import ")) script.append(line).push_back('\n');
    }
  }
  return script + "addEventListener(\"DOMContentLoaded\", start);\n}\n";
}

std::string html_document(std::string_view title, const std::string& head,
                          const std::string& body) {
  return R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
)" + std::string(kGeneratorTag) +
         "\n<title>" + html_escaped(title) + " · chmlab</title>\n" + head + "</head>\n<body>\n" +
         body + "</body>\n</html>\n";
}

std::string player_markup(const Json& recording, const std::string& own_page) {
  const std::string link = own_page.empty() ? "" : " data-page=\"" + own_page + "\"";
  return "<div class=\"player\"" + link + "><script type=\"application/json\">" +
         script_safe_json(recording.dump()) +
         "</script><noscript>This execution is drawn with JavaScript.</noscript></div>\n";
}

std::string scenario_markup(const explorer::Scenario& scenario, const Json& recording) {
  return "<header class=\"scenario\"><h1>" + html_escaped(scenario.title) + "</h1><p>" +
         html_escaped(scenario.description) + "</p></header>\n" + player_markup(recording);
}

}  // namespace chmlab::viewer
