// The maps' source as chmlab carries it, and finding names in it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/cpp_source.hpp"
#include "base/embedded.hpp"

namespace chmlab {
// Named by their paths from the project's root.
EmbeddedFiles map_sources();
}  // namespace chmlab

namespace chmlab::viewer {

// The line, from 1, that declares `symbol`: "put_val", "Segment::put" or "SizeCtl".
std::optional<int> find_declaration(std::string_view source, std::string_view symbol);

// What the comment on the function around `line` calls it in Java, or nothing.
std::string java_name(std::string_view source, const std::vector<cpp::Declaration>& declarations,
                      std::string_view function, int line);

}  // namespace chmlab::viewer
