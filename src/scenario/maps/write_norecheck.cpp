// write_norecheck ROOT OUTPUT.cpp DEPFILE: writes the binding of norecheck, and the map beside it.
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
  const auto copy_of = [&watch](const fs::path& file) {
    return explorer::without_recheck(file.filename().string(), read_text_file(watch(file)));
  };

  for (const auto& entry : fs::directory_iterator(watch(root / "binlocked"))) {
    const fs::path& file = entry.path();
    if (file.extension() != ".hpp") continue;
    write_file(output.parent_path() / "norecheck" / file.filename(), copy_of(file));
  }
  // By that path, a trace knows that the binding's frames are not the map's.
  const std::string binding = "src/scenario/maps/binlocked.cpp";
  write_file(output, "#include \"scenario/maps/norecheck.hpp\"\n#line 1 \"" + binding + "\"\n" +
                         copy_of(root / binding));
  write_file(argv[3], depfile + "\n");
} catch (const std::exception& error) {
  std::fprintf(stderr, "write_norecheck: %s; mend src/scenario/maps/norecheck.hpp\n", error.what());
  return 1;
}
