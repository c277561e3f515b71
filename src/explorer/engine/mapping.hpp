// Zeroed address space that costs memory only where it is touched.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>

namespace chmlab::explorer {

class Mapping {
 public:
  explicit Mapping(std::size_t bytes)
      : bytes_(bytes),
        start_(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)) {
    if (start_ == MAP_FAILED) throw std::bad_alloc();
  }
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping() { munmap(start_, bytes_); }

  [[nodiscard]] std::byte* begin() const { return static_cast<std::byte*>(start_); }
  [[nodiscard]] std::size_t size() const { return bytes_; }

 private:
  std::size_t bytes_;
  void* start_;
};

}  // namespace chmlab::explorer
