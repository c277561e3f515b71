// What the library asks of the compiler and the processor beyond standard C++.
#pragma once

#include <cstddef>

// One copy in the process, even in code built with -fvisibility=hidden.
#define CHM_EXPORT __attribute__((visibility("default")))

// The few functions on the path of every call. Left alone, compilers stop inlining at -O2 about
// two levels above them.
#ifdef __OPTIMIZE__
#define CHM_HOT [[gnu::always_inline]] inline
#else
#define CHM_HOT inline
#endif

// Kept out of line, so that its callers stay small.
#define CHM_APART [[gnu::noinline]]

namespace chm::detail {

// Fields that different threads write are kept this far apart. Closer, they would share a cache
// line, and the cores would pass it back and forth ("false sharing").
inline constexpr std::size_t kCacheLine = 64;

// Tells the processor that this is a spin loop.
inline void relax_cpu() noexcept {
#if defined(__x86_64__) || defined(__i386__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("isb");
#endif
}

// Tools that draw or check a map's insides specialise this; the maps' classes befriend it.
template <class Subject>
struct Inspector;

}  // namespace chm::detail
