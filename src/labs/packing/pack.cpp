#include "labs/packing/pack.hpp"

#include <sys/stat.h>
#include <sys/utsname.h>
#include <zip.h>

#include <memory>
#include <set>
#include <span>

#include "base/bad_input.hpp"
#include "base/files.hpp"
#include "base/loaded_files.hpp"
#include "base/text.hpp"
#include "labs/catalogue.hpp"
#include "labs/folder/sources.hpp"

namespace chmlab::labs {
namespace {

namespace fs = std::filesystem;

// The files of this process, by their names in the archive.
std::map<std::string, fs::path> running_program() {
  const std::vector<fs::path> loaded = loaded_files();
  if (loaded.empty()) {
    throw BadInput(
        "an autograder carries this chmlab, and Gradescope runs Linux; pack it on Linux");
  }

  // A student's code shares these with chmlab, so run_autograder prefers the server's own.
  const std::set<std::string> system{"libc",  "libm",     "libdl",    "libpthread",
                                     "librt", "libgcc_s", "libstdc++"};
  std::map<std::string, fs::path> files{{"bin/chmlab", loaded.front()}};
  for (const fs::path& path : std::span(loaded).subspan(1)) {
    const std::string name = path.filename();
    const bool is_system = system.contains(name.substr(0, name.find('.')));
    files[name.starts_with("ld-") ? "system/ld.so" : (is_system ? "system/" : "lib/") + name] =
        path;
  }
  return files;
}

void require_gradescopes_processor() {
  utsname system{};
  const std::string processor = uname(&system) == 0 ? system.machine : "an unknown processor";
  if (processor == "x86_64" && sizeof(void*) == 8) return;
  throw BadInput("an autograder carries this chmlab, which runs on " + processor +
                 ", and Gradescope's machines are x86_64; pack it on x86_64 Linux");
}

class Archive {
 public:
  explicit Archive(const fs::path& path) : path_(path) {
    int code = 0;
    zip_.reset(zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, &code));
    if (zip_ == nullptr) throw BadInput("cannot write " + path.string());
  }

  // The text must last until close().
  void add_text(const std::string& name, const std::string& text) {
    add(name, zip_source_buffer(zip_.get(), text.data(), text.size(), 0), text.starts_with("#!"));
  }

  void add_program(const std::string& name, const fs::path& file) {
    add(name, zip_source_file(zip_.get(), file.c_str(), 0, -1), /*executable=*/true);
  }

  // libzip writes a new file and renames it, so a failure leaves an old archive as it was.
  void close() {
    if (zip_close(zip_.get()) != 0) fail();
    static_cast<void>(zip_.release());
  }

 private:
  void add(const std::string& name, zip_source_t* source, bool executable) {
    constexpr zip_uint32_t kQuickest = 1;
    const zip_uint32_t mode = S_IFREG | (executable ? 0755U : 0644U);
    const zip_int64_t index =
        source == nullptr ? -1 : zip_file_add(zip_.get(), name.c_str(), source, ZIP_FL_ENC_UTF_8);
    if (index < 0 || zip_set_file_compression(zip_.get(), index, ZIP_CM_DEFLATE, kQuickest) != 0 ||
        zip_file_set_external_attributes(zip_.get(), index, 0, ZIP_OPSYS_UNIX, mode << 16U) != 0) {
      fail();
    }
  }

  [[noreturn]] void fail() {
    throw BadInput("cannot write " + path_.string() + ": " + zip_strerror(zip_.get()));
  }

  fs::path path_;
  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, zip_discard};
};

// A slip of the keyboard must not turn somebody's file into an archive.
void require_replaceable(const fs::path& path) {
  std::error_code ignored;
  if (!path.has_filename() || fs::is_directory(path, ignored)) {
    throw BadInput("cannot write '" + path.string() + "': name a file, such as autograder.zip");
  }
  if (!fs::exists(path, ignored)) return;
  if (fs::is_regular_file(path, ignored)) {
    if (fs::is_empty(path, ignored)) return;
    int code = 0;
    const std::unique_ptr<zip_t, decltype(&zip_discard)> old(
        zip_open(path.c_str(), ZIP_RDONLY, &code), zip_discard);
    if (old != nullptr && zip_name_locate(old.get(), "run_autograder", 0) >= 0) return;
  }
  throw BadInput(path.string() + " exists and is not an autograder, so it is left alone");
}

}  // namespace

void pack_autograder(const Lab& lab, const fs::path& archive) {
  starter_files(lab);  // a manifest that does not fit should fail here, not on the server
  const std::map<std::string, fs::path> programs = running_program();
  require_gradescopes_processor();
  require_replaceable(archive);
  Files texts;
  for (const auto& [name, text] : embedded_under("src/labs/packing/gradescope/", false)) {
    texts[name == "run_autograder.sh" ? "run_autograder" : name] =
        fill_template(text, {{"@LAB@", lab.name}});
  }
  for (const auto& [name, text] : lab.files) texts["kit/" + lab.name + "/" + name] = text;

  make_directory(fs::absolute(archive).parent_path());
  Archive zip(archive);
  for (const auto& [name, text] : texts) zip.add_text(name, text);
  for (const auto& [name, file] : programs) zip.add_program(name, file);
  zip.close();
}

}  // namespace chmlab::labs
