#include "base/loaded_files.hpp"

#ifdef __linux__
#include <link.h>
#endif

namespace chmlab {

std::vector<std::filesystem::path> loaded_files() {
  std::vector<std::filesystem::path> files;
#ifdef __linux__
  files.push_back(std::filesystem::canonical("/proc/self/exe"));
  const auto note = [](dl_phdr_info* object, std::size_t /*size*/, void* list) {
    // The program itself, and the kernel's pages, have no path.
    const std::filesystem::path path = object->dlpi_name;
    if (path.has_parent_path()) static_cast<decltype(files)*>(list)->push_back(path);
    return 0;
  };
  dl_iterate_phdr(note, &files);
#endif
  return files;
}

}  // namespace chmlab
