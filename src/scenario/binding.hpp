// One kind of map, as a Machine sees it. Each is made in a translation unit under maps/, the
// only code that instantiates the map's templates.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "explorer/step.hpp"
#include "scenario/format/call.hpp"
#include "scenario/keys.hpp"

namespace chmlab::explorer {

struct Construction {
  std::optional<std::int64_t> capacity;
  std::optional<float> load_factor;
  std::optional<int> concurrency_level;
};

// A walk over a map at rest. The walker reports what it finds; a rule that is broken, or a
// pointer to something freed, ends the walk with an exception.
class Audit {
 public:
  virtual void require(bool holds, const char* otherwise, const void* about = nullptr) = 0;
  // Must come before each object is looked at. Refuses one that is freed or was reached before.
  virtual void reach(const void* object) = 0;
  virtual void begin_table(std::size_t bins) = 0;
  virtual void entry(const void* node, KeyBits key, std::size_t bin, std::size_t right_bin) = 0;
  // The count that the map keeps of the entries since begin_table.
  virtual void count_is(std::int64_t count) = 0;

 protected:
  ~Audit() = default;
};

// The names of an object and its fields.
class Labels {
 public:
  using Decode = std::string (*)(std::uint64_t bits);

  virtual void object(const char* name) = 0;
  virtual void field(const void* address, const char* name, Decode decode = nullptr) = 0;
  // The elements are called "bin 0", "bin 1" and so on.
  virtual void array(const void* first, std::size_t stride, std::size_t count,
                     const char* name) = 0;

 protected:
  ~Labels() = default;
};

enum class Promise : std::uint8_t {
  nothing,     // an exhibit: it races by design, so only visible harm counts
  concurrent,  // size is an estimate while writers run
  momentary,   // size is that of one moment, give or take the writes under way at it
  serial,      // size is exact
};

class Binding {
 public:
  [[nodiscard]] virtual const char* name() const = 0;
  [[nodiscard]] virtual Promise promise() const = 0;
  [[nodiscard]] virtual bool supports(Op op) const = 0;

  virtual void attach(Runtime* engine) const = 0;
  [[nodiscard]] virtual void* create(const Construction& how) const = 0;
  virtual void destroy(void* map) const = 0;
  virtual void perform(void* map, const Call& call, KeyBits key, Outcome& outcome) const = 0;

  virtual void audit(void* map, Audit& audit) const = 0;
  virtual void label(const Block& block, Labels& labels) const = 0;

 protected:
  ~Binding() = default;
};

// The maps that chmlab was built with. Throws BadInput for any other name.
const Binding& builtin_binding(std::string_view map, bool boxed_values);

// What each translation unit defines. The names are C's, for dlsym.
using Bind = const Binding* (*)(bool boxed_values);
extern "C" {
[[gnu::visibility("default")]] const Binding* chmlab_bind_hashtable(bool boxed_values);
[[gnu::visibility("default")]] const Binding* chmlab_bind_segmented(bool boxed_values);
[[gnu::visibility("default")]] const Binding* chmlab_bind_binlocked(bool boxed_values);
[[gnu::visibility("default")]] const Binding* chmlab_bind_hashmap7(bool boxed_values);
[[gnu::visibility("default")]] const Binding* chmlab_bind_hashmap8(bool boxed_values);
}

}  // namespace chmlab::explorer
