// Which sanitizer, if any, this build has.
#pragma once

#ifdef __has_feature
#define CHMTEST_HAS(feature) __has_feature(feature)
#else
#define CHMTEST_HAS(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || CHMTEST_HAS(address_sanitizer)
#include <sanitizer/asan_interface.h>
#define CHMTEST_ADDRESS_SANITIZER
#endif

namespace chmtest {

#if defined(CHMTEST_ADDRESS_SANITIZER) || defined(__SANITIZE_THREAD__) || \
    CHMTEST_HAS(thread_sanitizer)
inline constexpr bool kSanitized = true;
#else
inline constexpr bool kSanitized = false;
#endif

}  // namespace chmtest
