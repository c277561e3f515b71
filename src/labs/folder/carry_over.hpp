// Carries a student's work from the release that it began in to this one.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "labs/lab.hpp"

namespace chmlab::labs {

struct OldFile {
  std::string path;  // from the project's root
  std::string text;
  std::optional<std::string> starter;  // what it began as; an upload may lack that
};

// Whether it includes a header by a path that has gone since.
bool has_old_includes(const OldFile& file);

// `library` is this release's, with the lab's starters in place. It gains each declaration that the
// student changed or added, and the old helpers that those need. Without a starter to compare with,
// the changes are taken to be the functions that the lab asks for. #line directives make messages
// and schedules name lines of the student's own files.
void carry_over(const Lab& lab, const std::vector<OldFile>& files, Files& library);

}  // namespace chmlab::labs
