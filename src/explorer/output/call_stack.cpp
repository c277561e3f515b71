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

// The explorer's own, the standard library's and the system's are of no use to a reader.
void add_frame(std::vector<Frame>& frames, const char* path, int line, const char* function) {
  if (path == nullptr || function == nullptr) return;
  const std::string whole = std::string("/") + path;
  for (const std::string_view part :
       {"/src/explorer/", "/chm/explore/", "/chm/explore.hpp", "/c++/"}) {
    if (whole.find(part) != std::string::npos) return;
  }
  if (whole.ends_with(".S") || whole.ends_with(".c")) return;
  frames.push_back({path, whole.substr(whole.rfind('/') + 1), line, plain_function_name(function)});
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

// libbacktrace reads the list of libraries once, so code that was loaded since needs its own.
std::vector<Frame> current_stack(const void* code) {
  static std::map<const void*, Symbols> by_code;
  return by_code[code].current_stack();
}

#else

std::vector<Frame> current_stack(const void* /*code*/) { return {}; }

#endif

}  // namespace

std::vector<Frame> frames_of(const Step& step, const void* code) {
  std::vector<Frame> stack = current_stack(code);
  if (stack.empty() && step.site != nullptr) {
    add_frame(stack, step.site->file, step.site->line, step.site->function);
  }
  return stack;
}

}  // namespace chmlab::explorer
