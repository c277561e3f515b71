#include "explorer/engine/variables.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstring>
#include <string_view>

#include "explorer/engine/bits.hpp"

namespace chmlab::explorer {

void Variables::reset() {
  ++run_;
  variables_.clear();
  std::fill(made_by_.begin(), made_by_.end(), 0);
}

Variables::Address& Variables::entry_for(const void* address) {
  const auto [entry, is_new] = addresses_.try_emplace(address);
  if (is_new) {
    Dl_info image{};
    entry->second.is_static = dladdr(address, &image) != 0;
  }
  return entry->second;
}

void Variables::add(Address& entry, Variable variable) {
  const auto maker = static_cast<std::uint32_t>(variable.thread + 1);
  variable.key = ++made_by_[maker] * static_cast<std::uint32_t>(made_by_.size()) + maker;
  entry.run = run_;
  entry.index = static_cast<std::uint32_t>(variables_.size());
  variables_.push_back(variable);
}

void Variables::declare(const void* address, const Declaration& declaration, int thread,
                        std::int32_t time) {
  // A function's static variable is made in the first run alone, so it is an outsider in all.
  Address& entry = entry_for(address);
  if (!entry.is_static) add(entry, {declaration, thread, time});
}

CHM_APART std::uint32_t Variables::index_of(const void* address, std::uint8_t size) {
  Address& entry = entry_for(address);
  if (entry.run == run_) return entry.index;
  add(entry, {{"outsider"}});
  if (entry.is_static || restore_all_) {
    const std::uint64_t bits = load_bits(address, size);  // first, as the address may be wild
    saved_.push_back({entry.index, const_cast<void*>(address), bits, size});
  }
  return entry.index;
}

const Variable* Variables::find(const void* address) const {
  const auto entry = addresses_.find(address);
  if (entry == addresses_.end() || entry->second.run != run_) return nullptr;
  return &variables_[entry->second.index];
}

std::string Variables::name_of(const Variable& variable) const {
  if (variable.declaration.name != nullptr) return variable.declaration.name;
  const std::string_view kind = variable.declaration.kind;
  const auto number = std::count_if(variables_.data(), &variable + 1, [&](const Variable& other) {
    return other.declaration.kind == kind;
  });
  return std::string(kind) + "#" + std::to_string(number);
}

void Variables::restore() {
  for (const auto& [index, address, bits, size] : saved_) {
    const bool changed =
        variables_[index].destroyed_by < 0 && std::memcmp(address, &bits, size) != 0;
    if (changed) std::memcpy(address, &bits, size);
  }
  saved_.clear();
}

}  // namespace chmlab::explorer
