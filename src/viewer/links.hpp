// The pages of docs/ link to files of the repository, so that they work where it is browsed. In
// the tour each such link leads to a page: a source file's at the symbol that the link's text
// names, a scenario's execution, and a puzzle.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "base/embedded.hpp"

namespace chmlab {
// docs/, named by their paths from the project's root.
EmbeddedFiles doc_files();
}  // namespace chmlab

namespace chmlab::viewer {

// The tour's name for a file of the repository; empty if the tour does not have it.
std::string tour_name(std::string_view path);
std::string run_page(std::string_view scenario);
std::string play_page(std::string_view puzzle);

// The markup for a live execution. `address` is that of the scenario's own page.
using Embed = std::function<std::string(const std::string& scenario, const std::string& address)>;

// `html` is the rendering of the file `path`. A paragraph that is only a link to a scenario is
// replaced by the execution. In a table's row, a scenario opens where it runs the row's symbol.
std::string link_into_tour(std::string_view html, std::string_view path, const Embed& embed);

}  // namespace chmlab::viewer
