// Where a compute function's result waits. It is made under the lock, but must not be destroyed
// there, not even once it has been moved from: its destructor may use the map.
#pragma once

#include <chm/detail/calls/update.hpp>
#include <chm/detail/memory/values.hpp>
#include <optional>
#include <utility>

namespace chm::detail {

// `Returned` is the function's own type, which converts to std::optional<V>.
template <class P, class V, class Returned>
class Computed {
 public:
  // Runs the function, and readies both what is to be stored and what the caller is to get.
  template <class Call>
  CHM_HOT Action take(Call call, NewValue<P, V>& value, std::optional<V>& result) {
    auto& returned = returned_.emplace(FromCall(), call).value;
    const auto convert = [&]() -> std::optional<V> { return std::forward<Returned>(returned); };
    std::optional<V>& computed = converted_.emplace(FromCall(), convert).value;
    if (!computed) return Action::remove;
    result.emplace(*computed);
    value.make([&] { return V(std::move(*computed)); });
    return Action::assign;
  }

 private:
  template <class T>
  struct Made {
    template <class Make>
    Made(FromCall /*tag*/, const Make& make) : value(make()) {}
    T value;
  };

  std::optional<Made<Returned>> returned_;
  std::optional<Made<std::optional<V>>> converted_;
};

}  // namespace chm::detail
