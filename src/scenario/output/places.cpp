#include "scenario/output/places.hpp"

#include "explorer/engine/engine.hpp"
#include "explorer/engine/names.hpp"

namespace chmlab::explorer {
namespace {

// Keeps the labels that concern one address.
class Finder final : public Labels {
 public:
  explicit Finder(const void* address) : address_(static_cast<const std::byte*>(address)) {}

  void object(const char* name) override { place.object = name; }

  void field(const void* address, const char* name, Decode decode) override {
    if (address != address_) return;
    place.field = name;
    place.decode = decode;
  }

  void array(const void* first, std::size_t stride, std::size_t count, const char* name) override {
    const auto offset = static_cast<std::size_t>(address_ - static_cast<const std::byte*>(first));
    if (offset / stride < count) place.field = name + (" " + std::to_string(offset / stride));
  }

  Place place;

 private:
  const std::byte* address_;
};

}  // namespace

Place place_in_map(const Machine& machine, const Block* block, const void* address) {
  if (block == nullptr) return {"memory outside the map"};
  Finder finder(address);
  machine.binding().label(*block, finder);
  Place& place = finder.place;
  if (place.object.empty()) place.object = plain_type_name(block->type->name());
  // The map's own fields are known by their names alone.
  place.field_says_all = place.object == "the map" && place.field != "the lock";
  if (!place.object.starts_with("the ")) place.object += machine.engine().ordinal_of(*block);
  if (block->key >= 0) place.object += "(" + machine.scenario().keys[block->key].text + ")";
  return place;
}

std::string value_in_map(const Machine& machine, Shape shape, std::uint64_t bits) {
  if (shape == Shape::key) {
    const std::vector<KeyInfo>& keys = machine.scenario().keys;
    const auto index = static_cast<std::uint32_t>(bits);
    return index < keys.size() ? keys[index].text : "rubbish";
  }
  const Place target = machine.place_of(reinterpret_cast<const void*>(bits));
  return target.field == "the forwarding node" ? target.field : target.object;
}

}  // namespace chmlab::explorer
