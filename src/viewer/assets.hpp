// The markup, style and script of src/viewer/page/, which `show` inlines and the tour links to.
#pragma once

#include <string>
#include <string_view>

#include "base/json.hpp"
#include "scenario/format/scenario.hpp"

namespace chmlab::viewer {

// In every page, so that chmlab can tell its own from the user's.
inline constexpr std::string_view kGeneratorTag =
    R"(<meta name="generator" content="chmlab viewer">)";

std::string style_sheet();
std::string page_script();

// `head` and `body` are markup.
std::string html_document(std::string_view title, const std::string& head, const std::string& body);

// Where the script puts a player. One that is part of a longer page is given the address of its
// own.
std::string player_markup(const Json& recording, const std::string& own_page = "");

// The scenario's title and description.
std::string scenario_heading(const explorer::Scenario& scenario);

// A whole page that needs no other file. `sources` is Sources::script.
std::string standalone_page(std::string_view title, const std::string& sources,
                            const std::string& content);

}  // namespace chmlab::viewer
