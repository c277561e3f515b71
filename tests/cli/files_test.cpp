#include "base/files.hpp"

#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>

#include "base/bad_input.hpp"

namespace chmlab {
namespace {

namespace fs = std::filesystem;

class Files : public testing::Test {
 protected:
  void TearDown() override { fs::remove_all(folder); }

  const fs::path folder = fs::temp_directory_path() / ("chmlab-files-" + std::to_string(getpid()));
  const std::string path = folder / "deep" / "file";
};

TEST_F(Files, EveryKindOfLineEndBecomesANewline) {
  write_file(path, "a\r\nb\rc\n\r");
  EXPECT_EQ(read_text_file(path), "a\nb\nc\n\n");
}

TEST_F(Files, TheLimitIsExact) {
  write_file(path, "12345");
  EXPECT_EQ(read_text_file(path, {.max_bytes = 5}), "12345");
  EXPECT_THROW(read_text_file(path, {.max_bytes = 4}), BadInput);
}

TEST_F(Files, ACommandWithNoEncodingOptionDoesNotSuggestIt) {
  write_file(path, "fine\ncaf\xe9");
  try {
    read_text_file(path);
    ADD_FAILURE() << "a code page was guessed";
  } catch (const BadInput& error) {
    EXPECT_EQ(error.what(), path + ":2: byte 0xe9 is not UTF-8, so the encoding is ambiguous; " +
                                "save the file as UTF-8");
  }
}

TEST_F(Files, WritingKeepsLinksAndPermissions) {
  write_file(path, "old", /*executable=*/true);
  fs::create_symlink(path, folder / "link");
  write_file(folder / "link", "new");
  EXPECT_EQ(read_text_file(path), "new");
  EXPECT_EQ(access(path.c_str(), X_OK), 0);
}

TEST_F(Files, AWriteThatFailsLeavesTheOldContentAndNoDraft) {
  write_file(path, "old");
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit tiny{10, usual.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tiny);
  EXPECT_THROW(write_file(path, std::string(100, 'x')), BadInput);
  setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_EQ(read_text_file(path), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder / "deep"), {}), 1);
}

}  // namespace
}  // namespace chmlab
