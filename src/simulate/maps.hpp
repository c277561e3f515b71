// The three maps as the benchmark builds them, but with every shared access a step of the explorer.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string_view>

namespace chmlab::simulator {

// The calls of bench::ChmAdapter. They, and the destructor, work only inside a running Machine.
class SimulatedMap {
 public:
  virtual bool get(std::uint64_t key, std::uint64_t& value) = 0;
  virtual bool insert(std::uint64_t key, std::uint64_t value) = 0;
  virtual bool erase(std::uint64_t key) = 0;
  virtual void increment(std::uint64_t key) = 0;
  virtual std::size_t size() = 0;
  virtual void for_each(const std::function<void(std::uint64_t, std::uint64_t)>& visit) = 0;

  virtual ~SimulatedMap() = default;
};

// A level of 0 asks for a default-constructed map.
std::unique_ptr<SimulatedMap> make_map(std::string_view name, int concurrency_level);

}  // namespace chmlab::simulator
