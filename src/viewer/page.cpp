#include "viewer/page.hpp"

#include "viewer/assets.hpp"
#include "viewer/recording.hpp"

namespace chmlab::viewer {

std::string page_html(const explorer::Scenario& scenario, const std::vector<Drawing>& drawings,
                      const OwnSource& own_source) {
  Sources sources(own_source);
  const Json recording = record(scenario, drawings, sources);
  return standalone_page(scenario.title, sources.script(),
                         scenario_heading(scenario) + player_markup(recording));
}

}  // namespace chmlab::viewer
