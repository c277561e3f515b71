// From a file's bytes to UTF-8. `name` is what errors call the file.
#pragma once

#include <string>
#include <string_view>

#include "base/files.hpp"

namespace chmlab {

// Throws BadInput unless the system can decode this encoding.
void check_encoding(const std::string& encoding);

// Throws BadInput if no encoding could make text of a file that starts so.
void refuse_plainly_binary(const std::string& name, std::string_view start);

// Follows a byte-order mark, else the options, else takes the bytes as UTF-8 or as unmistakable
// UTF-16. It never guesses a code page.
std::string decode_text(const std::string& name, std::string bytes, const TextOptions& options);

}  // namespace chmlab
