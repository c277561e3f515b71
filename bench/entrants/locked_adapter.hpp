// Any map with the standard library's interface, under one lock.
#pragma once

#include <chm/detail/platform/compiler.hpp>
#include <cstddef>
#include <cstdint>
#include <mutex>

namespace chmlab::bench {

template <class Map, class Lock>
class LockedAdapter {
 public:
  using Key = typename Map::key_type;

  CHM_HOT bool get(const Key& key, std::uint64_t& value) {
    const std::lock_guard lock(mutex_);
    const auto found = map_.find(key);
    if (found == map_.end()) return false;
    value = found->second;
    return true;
  }
  CHM_HOT bool insert(const Key& key, std::uint64_t value) {
    const std::lock_guard lock(mutex_);
    return map_.try_emplace(key, value).second;
  }
  CHM_HOT bool erase(const Key& key) {
    const std::lock_guard lock(mutex_);
    return map_.erase(key) != 0;
  }
  template <class KeyView>
  CHM_HOT void increment(const KeyView& key) {
    const std::lock_guard lock(mutex_);
    auto found = map_.find(key);
    if (found == map_.end()) found = map_.emplace(key, 0).first;
    // Some maps' iterators show the value as const.
    ++const_cast<std::uint64_t&>(found->second);
  }
  std::size_t size() {
    const std::lock_guard lock(mutex_);
    return map_.size();
  }
  template <class Visit>
  void for_each(Visit visit) {
    for (const auto& [key, value] : map_) visit(key, value);
  }

 private:
  Lock mutex_;
  Map map_;
};

}  // namespace chmlab::bench
