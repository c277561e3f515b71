#pragma once

#include <chm/detail/platform/compiler.hpp>
#include <cstdio>
#include <cstdlib>

#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
#define CHM_EXCEPTIONS 1
#else
#define CHM_EXCEPTIONS 0
#endif

namespace chm::detail {

// Throws an Error. Under -fno-exceptions it prints the message and ends the process.
template <class Error, class... Args>
[[noreturn]] CHM_APART void fail(const Args&... args) {
#if CHM_EXCEPTIONS
  throw Error(args...);
#else
  std::fprintf(stderr, "%s\n", Error(args...).what());
  std::abort();
#endif
}

}  // namespace chm::detail
