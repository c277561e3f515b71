// The CPU quota of a Linux container: the tightest of our control group and of those above it.
// CHM_CGROUP_ROOT names a folder to read in place of `/`.
//
// This runs before the program's own constructors, so it stays away from operator new, which the
// program may have replaced. A file that is missing or makes no sense sets no quota.
#include <algorithm>
#include <array>
#include <charconv>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <string_view>

#include "os.hpp"

namespace chm::detail::os {
namespace {

using Text = std::string_view;

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

// Removes the first field from `text`, and returns it.
Text take_field(Text& text, char separator) noexcept {
  const Text field = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(field.size() + 1, text.size()));
  return field;
}

bool names_cpu(Text controllers) noexcept {
  while (!controllers.empty()) {
    if (take_field(controllers, ',') == "cpu") return true;
  }
  return false;
}

// Never ends in a slash, so `/` is empty. What does not fit is cut off.
class Path {
 public:
  explicit Path(Text text = {}) noexcept { *this += text; }

  // mountinfo writes a space as \040.
  static Path unescaped(Text text) noexcept {
    Path path;
    for (std::size_t at = 0; at < text.size(); ++at) {
      unsigned char letter = text[at];
      if (letter == '\\' && at + 3 < text.size()) {
        std::from_chars(&text[at + 1], &text[at + 1] + 3, letter, 8);
        at += 3;
      }
      path.push(static_cast<char>(letter));
    }
    return path;
  }

  Path& operator+=(Text more) noexcept {
    length_ = text().size();
    for (const char letter : more) push(letter);
    return *this;
  }

  Text text() const noexcept {
    const Text all(letters_.data(), length_);
    return all.substr(0, all.find_last_not_of('/') + 1);
  }
  const char* c_str() const noexcept { return letters_.data(); }

 private:
  void push(char letter) noexcept {
    if (length_ + 1 == letters_.size()) return;
    letters_[length_++] = letter;
    letters_[length_] = '\0';
  }

  std::array<char, PATH_MAX> letters_{};
  std::size_t length_ = 0;
};

class Lines {
 public:
  Lines(Text folder, Text group, Text name) noexcept {
    const char* root = std::getenv("CHM_CGROUP_ROOT");  // NOLINT(concurrency-mt-unsafe): at start
    Path path(root != nullptr ? root : "");
    for (const Text part : {folder, group, name}) path += part;
    file_ = std::fopen(path.c_str(), "re");
  }
  Lines(const Lines&) = delete;
  Lines& operator=(const Lines&) = delete;
  ~Lines() {
    std::free(buffer_);
    if (file_ != nullptr) std::fclose(file_);
  }

  // Good until the next call. Empty at the end.
  Text next() noexcept {
    const ssize_t length = file_ != nullptr ? getline(&buffer_, &capacity_, file_) : -1;
    if (length <= 0) return {};
    const Text line(buffer_, static_cast<std::size_t>(length));
    return line.substr(0, line.find_first_of("\r\n"));
  }

 private:
  std::FILE* file_;
  char* buffer_ = nullptr;
  std::size_t capacity_ = 0;
};

// Both are microseconds. With no limit, the allowance is `max` in version 2 and -1 in version 1.
double share_of(Text allowance, Text period) noexcept {
  const auto number = [](Text text) {
    std::uint64_t value = 0;
    const char* end = text.data() + text.size();
    return std::from_chars(text.data(), end, value).ptr == end ? static_cast<double>(value) : 0;
  };
  return number(allowance) > 0 && number(period) > 0 ? number(allowance) / number(period)
                                                     : kUnlimited;
}

enum class Version : std::uint8_t { one, two };

double quota_of(Version version, Text mount, Text group) noexcept {
  if (version == Version::one) {
    return share_of(Lines(mount, group, "/cpu.cfs_quota_us").next(),
                    Lines(mount, group, "/cpu.cfs_period_us").next());
  }
  Lines file(mount, group, "/cpu.max");
  Text line = file.next();
  const Text allowance = take_field(line, ' ');
  return share_of(allowance, line);
}

double tightest_upwards(Version version, Text mount, Text group) noexcept {
  double tightest = quota_of(version, mount, {});
  for (; group.starts_with('/'); group = group.substr(0, group.rfind('/'))) {
    tightest = std::min(tightest, quota_of(version, mount, group));
  }
  return tightest;
}

// Each line is ID:CONTROLLERS:GROUP. That of version 2 names no controllers.
Path own_group(Version version) noexcept {
  Lines groups("/proc/self", {}, "/cgroup");
  for (Text line = groups.next(); !line.empty(); line = groups.next()) {
    take_field(line, ':');
    const Text controllers = take_field(line, ':');
    if (version == Version::one ? names_cpu(controllers) : controllers.empty()) return Path(line);
  }
  return Path();
}

// A line of mountinfo is ID PARENT DEVICE TOP MOUNT ... - TYPE SOURCE OPTIONS. TOP is the group
// that appears at MOUNT, which in a container is often the container's own.
double quota_through(Text mount_line, Version version, Text group) noexcept {
  Text tail = mount_line.substr(std::min(mount_line.find(" - "), mount_line.size()));
  const bool is_ours = version == Version::one ? tail.starts_with(" - cgroup ") &&
                                                     names_cpu(tail.substr(tail.rfind(' ') + 1))
                                               : tail.starts_with(" - cgroup2 ");
  if (!is_ours) return kUnlimited;
  for (int skipped = 0; skipped < 3; ++skipped) take_field(mount_line, ' ');
  const Path top = Path::unescaped(take_field(mount_line, ' '));
  const Path mount = Path::unescaped(take_field(mount_line, ' '));
  if (!group.starts_with(top.text())) return kUnlimited;
  group.remove_prefix(top.text().size());
  if (!group.empty() && !group.starts_with('/')) return kUnlimited;
  return tightest_upwards(version, mount.text(), group);
}

}  // namespace

double cpu_quota() noexcept {
  const Path group_one = own_group(Version::one);
  const Path group_two = own_group(Version::two);
  // The usual places first, as a sandbox may show those and hide /proc.
  double tightest = std::min(tightest_upwards(Version::one, "/sys/fs/cgroup/cpu", group_one.text()),
                             tightest_upwards(Version::two, "/sys/fs/cgroup", group_two.text()));
  Lines mounts("/proc/self", {}, "/mountinfo");
  for (Text line = mounts.next(); !line.empty(); line = mounts.next()) {
    tightest = std::min({tightest, quota_through(line, Version::one, group_one.text()),
                         quota_through(line, Version::two, group_two.text())});
  }
  return tightest == kUnlimited ? 0 : tightest;
}

}  // namespace chm::detail::os
