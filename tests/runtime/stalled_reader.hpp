// The test of reclamation that this folder repeats under unusual conditions.
#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <thread>

// A value that counts the living copies of itself.
class Counted {
 public:
  explicit Counted(std::atomic<long>& living) : living_(living) { ++living_; }
  Counted(const Counted& other) : Counted(other.living_) {}
  ~Counted() { --living_; }

 private:
  std::atomic<long>& living_;
};

using Action = std::function<void()>;

// Holds a thread inside a map from construction to destruction. `read` makes a call on the map,
// and runs its argument in that call's function.
class StalledReader {
 public:
  explicit StalledReader(const std::function<void(const Action&)>& read)
      : thread_([this, read] {
          read([this] {
            inside_.set_value();
            released_.get_future().wait();
          });
        }) {
    inside_.get_future().wait();
  }

  ~StalledReader() {
    released_.set_value();
    thread_.join();
  }

 private:
  // Not std::atomic::wait, which loses wake-ups with MinGW's GCC 12.
  std::promise<void> inside_;
  std::promise<void> released_;
  std::thread thread_;
};

// Far more overwrites than a map leaves unfreed when nobody reads.
inline constexpr long kOverwrites = 50'000;
