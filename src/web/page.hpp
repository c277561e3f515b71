// How every page of chmlab is put together, so that it opens from a file with no network.
//
// `own` are a page's files, embedded under their paths from the project's root. They may import
// each other and the modules of src/web/page/.
#pragma once

#include <string>
#include <string_view>

#include "base/embedded.hpp"
#include "base/json.hpp"

namespace chmlab::web {

// The module `entry` and all that it imports, as one script.
std::string script(EmbeddedFiles own, std::string_view entry);

// The theme, and then the page's own sheets.
std::string style_sheet(EmbeddedFiles own);

// An element that holds `data` for a script to read. `id` may be empty.
std::string data_element(const Json& data, const std::string& id = "");

// `head` and `body` are markup.
std::string document(std::string_view title, const std::string& head, const std::string& body);

// A whole page of cards and charts, which `entry` draws into `body`.
std::string chart_page(std::string_view title, const std::string& body, EmbeddedFiles own,
                       std::string_view entry);

}  // namespace chmlab::web
