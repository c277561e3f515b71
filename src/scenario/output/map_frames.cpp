#include "scenario/output/map_frames.hpp"

#include <algorithm>

#include "explorer/output/call_stack.hpp"

namespace chmlab::explorer {
namespace {

// Functions that only give a name to one access. A reader wants to know who called them.
constexpr std::string_view kAccessors =
    " adopt announce append_clone_of at begin cells child clone count create destroy "
    "destroy_with_value entry_at entry_for_hash first first_bag for_each_node hash_code hash_of "
    "head holds is_red is_too_small_for left load lock looks_free make make_owned make_table "
    "mod_count new_node next next_table owner prepend_clone_of publish read replacement retire "
    "retire_removed retire_table retire_with retire_with_value right root segment_at set "
    "set_child set_entry_at set_first set_next set_next_table set_owner set_root set_size_ctl "
    "set_table size_ctl store swap_value table transfer_index try_change try_install try_lock "
    "try_swap word ";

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
    // A map's own `read` is Java's get.
    if (name == "read") return !function.starts_with("Values") && !function.starts_with("Entry");
    const bool builds_a_node = name.ends_with("Entry") || name.ends_with("Node") || name == "Box";
    return !builds_a_node && kAccessors.find(" " + std::string(name) + " ") == std::string::npos;
  };
  const auto found = std::find_if(stack.begin(), stack.end(), says_something);
  return found == stack.end() ? 0 : static_cast<std::size_t>(found - stack.begin());
}

}  // namespace chmlab::explorer
