// What objects and their fields are called in messages.
#pragma once

#include <string>

#include "explorer/run.hpp"

namespace chmlab::explorer {

// "next of node#3(33)", or the object alone if the field has no name.
std::string phrase(const Place& place);

// The last two parts of a mangled function's name, with no arguments: "Segment::put". For a
// type's name, the last part.
std::string plain_function_name(const char* mangled);
std::string plain_type_name(const char* mangled);

}  // namespace chmlab::explorer
