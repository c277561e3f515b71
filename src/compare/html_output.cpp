#include "base/embedded.hpp"
#include "base/text.hpp"
#include "compare/output.hpp"

namespace chmlab {
EmbeddedFiles report_files();
}

namespace chmlab::bench {
namespace {

// A page opened from a file may not import modules, so they are joined into one, each after those
// it needs. That takes one-line imports, and top-level names that differ between modules.
std::string joined_modules() {
  std::string script;
  for (const char* name : {"data.js", "dom.js", "charts.js", "cards.js", "main.js"}) {
    for (const std::string_view line : split(embedded_content(report_files(), name), '\n')) {
      if (!line.starts_with("import ")) script.append(line).push_back('\n');
    }
  }
  return script;
}

}  // namespace

std::string to_html(const Comparison& comparison, bool tour_beside_it) {
  const EmbeddedFile* chart_js = find_embedded(report_files(), "chart.min.js");
  return fill_template(
      embedded_content(report_files(), "page.html"),
      {{"/* STYLE */", std::string(embedded_content(report_files(), "report.css"))},
       {"<!-- TOUR -->", tour_beside_it ? R"(<a href="tour/index.html">Guided tour</a>)" : ""},
       {"/* DATA */", script_safe_json(to_json(comparison).dump())},
       {"/* CSV */", script_safe_json(Json(to_csv(comparison)).dump())},
       {"/* CHART.JS */", std::string(chart_js == nullptr ? "" : chart_js->content)},
       {"/* SCRIPT */", joined_modules()}});
}

}  // namespace chmlab::bench
