#include "scenario/output/map_frames.hpp"

#include <algorithm>

#include "explorer/output/call_stack.hpp"

namespace chmlab::explorer {
namespace {

bool is_in(std::string_view list, std::string_view word) {
  return (" " + std::string(list) + " ").find(" " + std::string(word) + " ") != std::string::npos;
}

// From the project's root, or the name alone if it is in none of the maps' folders.
std::string project_file(const Frame& frame) {
  const std::string path = "/" + frame.path;
  std::size_t start = 0;
  std::string file = frame.file;
  for (const std::string_view folder : {"/hashtable_baseline/", "/segmented/", "/binlocked/",
                                        "/norecheck/", "/course/exhibits/", "/chm/detail/"}) {
    const std::size_t found = path.rfind(folder);
    if (found == std::string::npos || found < start) continue;
    start = found;
    file = path.substr(found + 1);
  }
  return file.starts_with("chm/") ? "include/" + file : file;
}

}  // namespace

std::vector<Frame> map_frames(const Step& step, const Binding& binding) {
  std::vector<Frame> stack = frames_of(step, &binding);
  std::erase_if(stack, [](const Frame& frame) {
    return ("/" + frame.path).find("/src/scenario/") != std::string::npos;
  });
  for (Frame& frame : stack) frame.file = project_file(frame);
  return stack;
}

std::size_t frame_to_show(const std::vector<Frame>& stack) {
  const auto says_something = [](const Frame& frame) {
    const std::string_view function = frame.function;
    const std::string_view name = function.substr(function.rfind(':') + 1);
    if (name == "read") return !is_in(kSimpleTypes, function.substr(0, function.find(':')));
    return !is_in(kSimpleTypes, name) && !is_in(kAccessors, name);
  };
  const auto found = std::find_if(stack.begin(), stack.end(), says_something);
  return found == stack.end() ? 0 : static_cast<std::size_t>(found - stack.begin());
}

}  // namespace chmlab::explorer
