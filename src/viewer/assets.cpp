#include "viewer/assets.hpp"

#include "base/embedded.hpp"
#include "base/text.hpp"
#include "web/page.hpp"

namespace chmlab {
EmbeddedFiles page_files();
}

namespace chmlab::viewer {

std::string style_sheet() { return web::style_sheet(page_files()); }

std::string page_script() { return web::script(page_files(), "src/viewer/page/start.js"); }

std::string html_document(std::string_view title, const std::string& head,
                          const std::string& body) {
  return web::document(title, std::string(kGeneratorTag) + "\n" + head, body);
}

std::string player_markup(const Json& recording, const std::string& own_page) {
  const std::string link = own_page.empty() ? "" : " data-page=\"" + own_page + "\"";
  return "<div class=\"player\"" + link + ">" + web::data_element(recording) +
         "<noscript>This execution is drawn with JavaScript.</noscript></div>\n";
}

std::string scenario_heading(const explorer::Scenario& scenario) {
  return "<header class=\"scenario\"><h1>" + html_escaped(scenario.title) + "</h1><p>" +
         html_escaped(scenario.description) + "</p></header>\n";
}

std::string standalone_page(std::string_view title, const std::string& sources,
                            const std::string& content) {
  const std::string head = "<style>\n" + style_sheet() + "</style>\n<script>\n" + sources +
                           "</script>\n<script>\n" + page_script() + "</script>\n";
  return html_document(title, head, "<main class=\"wide\">\n" + content + "</main>\n");
}

}  // namespace chmlab::viewer
