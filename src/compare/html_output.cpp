#include "base/embedded.hpp"
#include "base/text.hpp"
#include "compare/output.hpp"
#include "web/page.hpp"

namespace chmlab {
EmbeddedFiles report_files();
}

namespace chmlab::bench {

std::string to_html(const Comparison& comparison, bool tour_beside_it, bool show_targets) {
  const std::string body = fill_template(
      embedded_content(report_files(), "src/compare/report/page.html"),
      {{"<!-- TOUR -->", tour_beside_it ? R"(<a href="tour/index.html">Guided tour</a>)" : ""}});
  const std::string data = web::data_element(to_json(comparison), "data") +
                           web::data_element(to_csv(comparison), "csv") +
                           web::data_element(show_targets, "show-targets");
  return web::chart_page("Concurrent hash maps compared", body + data, report_files(),
                         "src/compare/report/main.js");
}

}  // namespace chmlab::bench
