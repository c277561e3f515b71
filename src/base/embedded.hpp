// Data files compiled into the binary by scripts/embed.py. For `--function report_files`, declare
// `EmbeddedFiles report_files();` in namespace chmlab.
#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace chmlab {

struct EmbeddedFile {
  std::string_view name;
  std::string_view content;
};

// Sorted by name.
using EmbeddedFiles = std::span<const EmbeddedFile>;

inline const EmbeddedFile* find_embedded(EmbeddedFiles files, std::string_view name) {
  for (const EmbeddedFile& file : files) {
    if (file.name == name) return &file;
  }
  return nullptr;
}

// For a file that the build is known to embed.
inline std::string_view embedded_content(EmbeddedFiles files, std::string_view name) {
  const EmbeddedFile* file = find_embedded(files, name);
  if (file == nullptr) throw std::logic_error(std::string(name) + " is not in this build");
  return file->content;
}

}  // namespace chmlab
