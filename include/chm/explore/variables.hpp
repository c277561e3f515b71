// Variables: objects outside the explorer's heap that tell the engine when they begin and end.
#pragma once

#include <cstdint>
#include <type_traits>
#include <utility>

#include <chm/explore/runtime.hpp>
#include <chm/explore/words.hpp>

namespace chm::detail::explored {

// A variable may be made before any engine runs, and may outlive them all.
inline void declare(const void* variable, const Declaration& declaration) noexcept {
  if (runtime != nullptr) runtime->declare(variable, declaration);
}
inline void undeclare(const void* variable) noexcept {
  if (runtime != nullptr) runtime->undeclare(variable);
}

template <class T>
concept FitsAWord = std::is_scalar_v<T> && sizeof(T) <= sizeof(std::uint64_t);

template <class T, Shape kShape = kShapeOf<T>>
class PlainWord : public Word<T> {
 public:
  PlainWord(T value, const Declaration& declaration) noexcept : Word<T>(value) {
    declare(this, declaration);
  }
  PlainWord(const PlainWord&) = delete;
  PlainWord& operator=(const PlainWord&) = delete;
  ~PlainWord() { undeclare(this); }

  T get(const Site& site) const { return this->from_bits(use(StepKind::read, 0, site)); }
  void set(T value, const Site& site) { use(StepKind::write, this->to_bits(value), site); }

 private:
  std::uint64_t use(StepKind kind, std::uint64_t operand, const Site& site) const {
    const Access access{.kind = kind, .size = sizeof(T), .shape = kShape, .declared = true};
    return running().access(this->address(), access, operand, 0, &site).bits;
  }
};

// The engine sees only a count of the writes.
template <class T>
class PlainObject {
 public:
  PlainObject(T value, const Declaration& declaration)
      : writes_(0, declaration), value_(std::move(value)) {}

  T get(const Site& site) const {
    writes_.get(site);
    return value_;
  }
  void set(T value, const Site& site) {
    writes_.set(writes_.peek() + 1, site);
    value_ = std::move(value);
  }

 private:
  PlainWord<std::uint32_t, Shape::opaque> writes_;
  T value_;
};

template <class T>
using PlainVariable = std::conditional_t<FitsAWord<T>, PlainWord<T>, PlainObject<T>>;

}  // namespace chm::detail::explored
