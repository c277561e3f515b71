#include "explorer/output/call_stack.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <string_view>
#include <utility>

#include "explorer/engine/names.hpp"

#if CHMLAB_HAVE_LIBBACKTRACE
// libbacktrace comes with GCC, whose private include directory other compilers do not search.
extern "C" {
struct backtrace_state;
using OnError = void (*)(void* data, const char* message, int error);
backtrace_state* backtrace_create_state(const char* file, int threaded, OnError, void* data);
int backtrace_simple(backtrace_state*, int skip, int (*)(void* data, std::uintptr_t pc), OnError,
                     void* data);
int backtrace_pcinfo(backtrace_state*, std::uintptr_t pc,
                     int (*)(void* data, std::uintptr_t pc, const char* file, int line,
                             const char* function),
                     OnError, void* data);
int backtrace_syminfo(backtrace_state*, std::uintptr_t pc,
                      void (*)(void* data, std::uintptr_t pc, const char* symbol,
                               std::uintptr_t start, std::uintptr_t size),
                      OnError, void* data);
}
#endif

namespace chmlab::explorer {
namespace {

constexpr std::size_t kDeepestStack = 64;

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

bool is_the_explorers(std::string_view path) {
  for (const std::string_view part :
       {"/scenario/maps/", "/explorer/engine/", "/explorer/output/", "/explorer/search/",
        "/explorer/shared_memory.hpp", "/explorer/explored.hpp"}) {
    if (path.find(part) != std::string_view::npos) return true;
  }
  return false;
}

// Empty for a file that is not a map's.
std::string project_file(std::string_view path) {
  if (is_the_explorers(path)) return "";
  std::size_t start = 0;
  std::string file;
  for (const std::string_view folder : {"/hashtable_baseline/", "/segmented/", "/binlocked/",
                                        "/course/exhibits/", "/chm/detail/", "/c++/"}) {
    const std::size_t found = path.rfind(folder);
    if (found == std::string_view::npos || found < start) continue;
    start = found;
    file = path.substr(found + 1);
  }
  if (file.starts_with("c++/")) return "";
  if (file.starts_with("chm/")) return "include/" + file;
  return file.empty() ? std::string(path.substr(path.rfind('/') + 1)) : file;
}

void add_frame(std::vector<Frame>& frames, const char* path, int line, const char* function) {
  if (path == nullptr || function == nullptr) return;
  std::string file = project_file(std::string("/") + path);
  if (file.empty() || file.ends_with(".S") || file.ends_with(".c")) return;
  frames.push_back({path, std::move(file), line, plain_function_name(function)});
}

#if CHMLAB_HAVE_LIBBACKTRACE

class Symbols {
 public:
  std::vector<Frame> current_stack() {
    std::vector<std::uintptr_t> addresses;
    const auto collect = [](void* list, std::uintptr_t address) {
      auto& so_far = *static_cast<std::vector<std::uintptr_t>*>(list);
      so_far.push_back(address);
      return so_far.size() < kDeepestStack ? 0 : 1;
    };
    if (state_ != nullptr) backtrace_simple(state_, 0, collect, ignore, &addresses);
    std::vector<Frame> stack;
    for (const std::uintptr_t address : addresses) {
      const std::vector<Frame>& frames = frames_at(address);
      stack.insert(stack.end(), frames.begin(), frames.end());
    }
    return stack;
  }

 private:
  static void ignore(void* /*data*/, const char* /*message*/, int /*error*/) {}

  const std::vector<Frame>& frames_at(std::uintptr_t address) {
    const auto [known, is_new] = frames_.try_emplace(address);
    if (is_new) known->second = look_up(address);
    return known->second;
  }

  [[nodiscard]] std::vector<Frame> look_up(std::uintptr_t address) const {
    struct Found {
      const char* symbol = nullptr;
      std::vector<Frame> frames;
    } found;
    // Clang's line tables name only the functions that have others inlined in them.
    const auto note_symbol = [](void* data, std::uintptr_t, const char* symbol, std::uintptr_t,
                                std::uintptr_t) { static_cast<Found*>(data)->symbol = symbol; };
    const auto note_frame = [](void* data, std::uintptr_t, const char* path, int line,
                               const char* function) {
      auto& [symbol, frames] = *static_cast<Found*>(data);
      add_frame(frames, path, line, function != nullptr ? function : symbol);
      return 0;
    };
    backtrace_syminfo(state_, address, note_symbol, ignore, &found);
    backtrace_pcinfo(state_, address, note_frame, ignore, &found);
    return found.frames;
  }

  backtrace_state* state_ = backtrace_create_state(nullptr, 0, ignore, nullptr);  // never freed
  std::map<std::uintptr_t, std::vector<Frame>> frames_;
};

// libbacktrace reads the list of libraries once, so a binding that was loaded since needs its own.
std::vector<Frame> current_stack(const Binding& binding) {
  static std::map<const Binding*, Symbols> by_binding;
  return by_binding[&binding].current_stack();
}

#else

std::vector<Frame> current_stack(const Binding& /*binding*/) { return {}; }

#endif

}  // namespace

std::vector<Frame> map_frames(const Step& step, const Binding& binding) {
  std::vector<Frame> stack = current_stack(binding);
  if (stack.empty() && step.site != nullptr) {
    add_frame(stack, step.site->file, step.site->line, step.site->function);
  }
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
