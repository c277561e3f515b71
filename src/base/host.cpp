#include "base/host.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>
#include <vector>

#ifdef __linux__
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>
#endif
#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

namespace chmlab::host {

// CHMLAB_NOT_LINUX lets Linux test what other systems get.
#if defined(__linux__) && !defined(CHMLAB_NOT_LINUX)

namespace {

// The process's CPUs. The second hardware threads of cores come last.
std::vector<int> usable_cpus() {
  cpu_set_t allowed;
  std::vector<int> cpus;
  if (sched_getaffinity(getpid(), sizeof allowed, &allowed) != 0) return cpus;
  for (int cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
    if (CPU_ISSET(cpu, &allowed)) cpus.push_back(cpu);
  }
  std::stable_partition(cpus.begin(), cpus.end(), [](int cpu) {
    std::ifstream siblings("/sys/devices/system/cpu/cpu" + std::to_string(cpu) +
                           "/topology/thread_siblings_list");
    int first = 0;
    return !(siblings >> first) || first == cpu;
  });
  return cpus;
}

}  // namespace

void pin(int thread, unsigned index, unsigned team_size) {
  static const std::vector<int> cpus = usable_cpus();
  if (team_size > cpus.size()) return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(cpus[index], &one);
  sched_setaffinity(thread, sizeof one, &one);
}

std::optional<double> resident_bytes() {
  // Unlike statm, which lags by up to some hundred pages, this is exact. Some sandboxes lack it.
  std::ifstream totals("/proc/self/smaps_rollup");
  double kibibytes = 0;
  for (std::string word; totals >> word;) {
    if (word == "Anonymous:" && totals >> kibibytes) return kibibytes * 1024;
  }
  return std::nullopt;
}

void ask_for_huge_pages(void* start, std::size_t bytes) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  if (std::align(kHugePage, kHugePage, start, bytes) == nullptr) return;
  madvise(start, bytes - bytes % kHugePage, MADV_HUGEPAGE);
}

void forbid_huge_pages() { prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0); }

std::string huge_page_mode() {
  if (prctl(PR_GET_THP_DISABLE, 0, 0, 0, 0) == 1) return "off for this run";
  std::ifstream modes("/sys/kernel/mm/transparent_hugepage/enabled");
  for (std::string mode; modes >> mode;) {
    if (mode.starts_with('[')) return mode.substr(1, mode.size() - 2);
  }
  return "unknown";
}

#else

void pin(int /*thread*/, unsigned /*index*/, unsigned /*team_size*/) {}
std::optional<double> resident_bytes() { return std::nullopt; }
void ask_for_huge_pages(void* /*start*/, std::size_t /*bytes*/) {}
void forbid_huge_pages() {}
std::string huge_page_mode() { return "unknown"; }

#endif

// glibc tunes itself to the blocks it has seen freed, and a child would inherit that and the free
// blocks themselves.
void level_the_heap() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 128 << 10);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
  malloc_trim(0);
#endif
}

std::optional<std::string> cpu_model() {
#ifdef __APPLE__
  std::array<char, 128> name{};
  std::size_t room = name.size() - 1;
  if (sysctlbyname("machdep.cpu.brand_string", name.data(), &room, nullptr, 0) == 0) {
    return name.data();
  }
#elif defined(__linux__)
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
#endif
  return std::nullopt;
}

}  // namespace chmlab::host
