// Makes a starter from the library's real source, which therefore needs no markers.
#pragma once

#include <string>
#include <string_view>

#include "base/cpp_source.hpp"
#include "labs/lab.hpp"

namespace chmlab::labs {

// These throw BadInput, which names the function, unless the source defines it exactly once.
cpp::Declaration find_function(std::string_view source, const std::string& name,
                               const std::string& file, std::string_view owner = "");
std::string cut_functions(const std::string& source, const Edit& edit);

// Empties the functions in `answers.cut`, which are not the student's to write; those also in
// `answers.remove` lose their comments. The other fills such functions in again from `whole`, with
// the rest of the text on the lines that it had.
std::string withhold_functions(const std::string& source, const Edit& answers);
std::string restore_withheld(std::string_view text, std::string_view whole,
                             const std::string& file);

// Makes the text that follows count as this line of this file.
std::string line_directive(int line, const std::string& file);

}  // namespace chmlab::labs
