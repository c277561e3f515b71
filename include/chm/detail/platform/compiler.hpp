// What the library asks of the compiler and the processor beyond standard C++.
#pragma once

#include <cstddef>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define CHM_GNU_EXTENSIONS 0
#else
#define CHM_GNU_EXTENSIONS 1
#endif

// One copy in the process, even in code built with -fvisibility=hidden. On Windows libchm exports
// only functions, which link with no dllimport, so its users need not say which kind they link.
#if !defined(_WIN32)
#define CHM_EXPORT __attribute__((visibility("default")))
#elif defined(CHM_BUILDING_DLL)
#define CHM_EXPORT __declspec(dllexport)
#else
#define CHM_EXPORT
#endif

// The few functions on the path of every call. Left alone, compilers stop inlining at -O2 about
// two levels above them. A file that instantiates many maps compiles sooner with CHM_UNFORCED.
#if !CHM_GNU_EXTENSIONS
#define CHM_HOT __forceinline
#elif defined(__OPTIMIZE__) && !defined(CHM_UNFORCED)
#define CHM_HOT [[gnu::always_inline]] inline
#else
#define CHM_HOT inline
#endif

// Kept out of line, so that its callers stay small.
#if CHM_GNU_EXTENSIONS
#define CHM_APART [[gnu::noinline]]
#else
#define CHM_APART __declspec(noinline)
#endif

// Defined from outside only to try another processor's layout. libchm must be built to match.
#ifndef CHM_CACHE_LINE
#if defined(__APPLE__) && defined(__aarch64__)
#define CHM_CACHE_LINE 128
#else
#define CHM_CACHE_LINE 64
#endif
#endif

namespace chm::detail {

// Fields that different threads write are kept this far apart. Closer, they would share a cache
// line, and the cores would pass it back and forth ("false sharing").
inline constexpr std::size_t kCacheLine = CHM_CACHE_LINE;

// Tells the processor that this is a spin loop.
inline void relax_cpu() noexcept {
#if defined(__x86_64__) || defined(__i386__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("isb");
#elif defined(_M_X64) || defined(_M_IX86)
  _mm_pause();
#endif
}

// Asks for the cache line at any address, null included.
CHM_HOT void prefetch([[maybe_unused]] const void* address) noexcept {
#if CHM_GNU_EXTENSIONS
  __builtin_prefetch(address);
#elif defined(_M_X64) || defined(_M_IX86)
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0);
#endif
}

// Tools that draw or check a map's insides specialise this; the maps' classes befriend it.
template <class Subject>
struct Inspector;

}  // namespace chm::detail
