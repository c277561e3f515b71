// Atomics, mutexes and shared variables that lie outside the explorer's heap: on a stack, in what
// `new` gave, or in static storage. Their addresses may differ from run to run, and may be reused
// within one, so each is known by the thread that made it and by how many that thread had made.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

#include "explorer/step.hpp"

namespace chmlab::explorer {

struct Variable {
  static constexpr int kOutsider = -1;

  Declaration declaration;
  int thread = kOutsider;  // that made it, if it was made in this run
  std::int32_t built_at = 0;
  std::uint32_t key = 0;  // the same in all runs that are alike up to its making
  int destroyed_by = -1;
};

class Variables {
 public:
  // With `restore_all` unset, only static storage is put back: other memory that was never declared
  // may have been freed by then.
  Variables(int threads, bool restore_all) : made_by_(threads + 1), restore_all_(restore_all) {}

  void reset();
  void declare(const void* address, const Declaration& declaration, int thread, std::int32_t time);
  // The variable's index. One that this run did not make joins as an outsider.
  std::uint32_t index_of(const void* address, std::uint8_t size);
  Variable& operator[](std::uint32_t index) { return variables_[index]; }
  // The latest at that address in this run, or null.
  [[nodiscard]] const Variable* find(const void* address) const;
  [[nodiscard]] std::string name_of(const Variable& variable) const;

  // Gives the outsiders the values that they had, for the next run.
  void restore();

 private:
  struct Address {
    std::uint64_t run = 0;  // `index` is valid only in this one
    std::uint32_t index = 0;
    bool is_static = false;
  };

  struct Saved {
    std::uint32_t index;
    void* address;
    std::uint64_t bits;
    std::uint8_t size;
  };

  Address& entry_for(const void* address);
  void add(Address& entry, Variable variable);

  std::unordered_map<const void*, Address> addresses_;
  std::vector<Variable> variables_;
  std::vector<std::uint32_t> made_by_;  // outsiders first, and then each thread
  std::vector<Saved> saved_;
  std::uint64_t run_ = 0;
  const bool restore_all_;
};

}  // namespace chmlab::explorer
