// write_norecheck ROOT OUTPUT.cc DEPFILE: writes the binding of norecheck, and the map beside it.
#include <cstdio>
#include <filesystem>

#include "base/files.hpp"
#include "scenario/maps/norecheck.hpp"

int main(int argc, char** argv) try {
  namespace fs = std::filesystem;
  using namespace chmlab;
  if (argc != 4) return 2;
  const fs::path root = argv[1];
  const fs::path output = argv[2];
  std::string depfile = output.string() + ":";
  const auto watch = [&depfile](const fs::path& path) {
    depfile += " " + fill_template(path.string(), {{" ", "\\ "}});
    return path;
  };
  // A trace tells the map's frames from the binding's by their paths.
  const auto named = [](const std::string& path) { return "#line 1 \"" + path + "\"\n"; };
  const auto copy_of = [&watch](const fs::path& file) {
    return explorer::without_recheck(file.filename().string(), read_text_file(watch(file)));
  };

  for (const auto& entry : fs::directory_iterator(watch(root / "binlocked"))) {
    const fs::path& file = entry.path();
    if (file.extension() != ".hpp") continue;
    const fs::path name = "norecheck" / file.filename();
    write_file(output.parent_path() / name, named(name) + copy_of(file));
  }
  const std::string binding = "src/scenario/maps/binlocked.cpp";
  write_file(output, "#include \"scenario/maps/norecheck.hpp\"\n" + named(binding) +
                         copy_of(root / binding));
  write_file(argv[3], depfile + "\n");
} catch (const std::exception& error) {
  std::fprintf(stderr, "write_norecheck: %s; mend src/scenario/maps/norecheck.hpp\n", error.what());
  return 1;
}
