// What one check found.
#pragma once

#include <string>

namespace chmlab::labs {

// Besides these, a mark's reason may be one of the explorer's kinds of fault.
inline constexpr const char* kPassed = "passed";
inline constexpr const char* kNotWritten = "not-written";
inline constexpr const char* kCompileError = "compile-error";
inline constexpr const char* kBadFile = "bad-file";
inline constexpr const char* kMechanism = "mechanism";
inline constexpr const char* kMapHolds = "map-holds";
inline constexpr const char* kEarlyExit = "early-exit";
inline constexpr const char* kOutOfMemory = "out-of-memory";
inline constexpr const char* kUnseenSharing = "unseen-sharing";
inline constexpr const char* kOutOfTime = "out-of-time";

struct Mark {
  std::string reason;
  std::string message;
  std::string schedule = {};    // a column for each thread
  std::string highlights = {};  // the few rows of it that matter most
  std::string page = {};        // all of it, for a browser
  std::string printed = {};     // by the student's code, in that schedule

  [[nodiscard]] bool passed() const { return reason == kPassed; }
};

}  // namespace chmlab::labs
