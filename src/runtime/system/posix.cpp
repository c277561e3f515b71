// What Linux, macOS and the other POSIX systems do alike.
#include <dlfcn.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <optional>

#include "os.hpp"

#ifdef __ELF__
// Present in a process that runs under a sanitizer, whether or not this library was built with it.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[gnu::weak]] CHM_EXPORT std::size_t __sanitizer_get_allocated_size(
    const volatile void*);
#endif

namespace chm::detail {

constinit NativeEpoch native_epoch;
__thread NativeThread* current_thread = nullptr;

namespace os {
namespace {

constinit Hooks installed{};

// A key's destructor runs after those of thread_local objects, which may still use maps. If an
// even later one attaches the thread again, the system calls this one again too.
constinit std::optional<pthread_key_t> exit_key;

void at_thread_exit(void* record) noexcept {
  current_thread = nullptr;
  installed.thread_ended(*static_cast<NativeThread*>(record));
}

// Running threads will call at_thread_exit, so dlclose must spare the library that holds it:
// libchm, or a plugin that was linked with the static one.
void stay_loaded() noexcept {
  Dl_info self{};
  if (dladdr(&installed, &self) == 0) return;
  // Looked up, because glibc warns about any program linked with -static that names dlopen.
  const auto open = reinterpret_cast<decltype(&dlopen)>(dlsym(RTLD_DEFAULT, "dlopen"));
  if (open == nullptr || open(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE) == nullptr) {
    dlerror();  // We are part of the program itself. Leave it no error to find.
  }
}

std::size_t whole_pages(std::size_t bytes) noexcept {
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return (bytes + page - 1) / page * page;
}

}  // namespace

void install(const Hooks& hooks) noexcept {
  installed = hooks;
  stay_loaded();
  if (pthread_key_t key{}; pthread_key_create(&key, at_thread_exit) == 0) exit_key = key;
  pthread_atfork(hooks.before_fork, hooks.after_fork_in_parent, hooks.after_fork_in_child);
}

bool under_a_sanitizer() noexcept {
#ifdef __ELF__
  return __sanitizer_get_allocated_size != nullptr;
#else
  return dlsym(RTLD_DEFAULT, "__sanitizer_get_allocated_size") != nullptr;
#endif
}

bool bind_to_this_thread(NativeThread& record) noexcept {
  if (!exit_key || pthread_setspecific(*exit_key, &record) != 0) return false;
  current_thread = &record;
  return true;
}

void notice_ended_threads() noexcept {}

void* map_aligned(std::size_t bytes, std::size_t alignment) noexcept {
  // Map too much, and cut off both ends to align what is left.
  const std::size_t length = whole_pages(bytes);
  void* mapping =
      mmap(nullptr, length + alignment, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
  if (mapping == MAP_FAILED) return nullptr;
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(mapping) % alignment;
  char* memory = static_cast<char*>(mapping) + lead;
  if (lead > 0) munmap(mapping, lead);
  munmap(memory + length, alignment - lead);
  return memory;
}

void unmap(void* memory, std::size_t bytes) noexcept { munmap(memory, whole_pages(bytes)); }

}  // namespace os
}  // namespace chm::detail
