#include "viewer/heap_watch.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <set>
#include <span>
#include <string_view>

#include "explorer/explored.hpp"

namespace chmlab::viewer {
namespace {

using explorer::Block;
using explorer::Machine;

// The fields that are not 64-bit numbers, by the names that scenario/maps/ gives them.
const std::set<std::string_view> kLinks{"table", "next_table", "counter_cells", "next",
                                        "first", "root",       "left",          "right"};
const std::set<std::string_view> kWords{"the lock", "the tree lock", "size_ctl", "probe"};
const std::set<std::string_view> kFlags{"the colour", "cells_busy"};
const std::set<std::string_view> kNotDrawn{"key",
                                           "prev",
                                           "last",
                                           "parent",
                                           "the lock's owner",
                                           "the hold count",
                                           "the sealed garbage",
                                           "the open batch"};

template <class T>
T peek(const void* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

class Outline final : public explorer::Labels {
 public:
  void object(const char* name) override { kind = name; }

  void field(const void* address, const char* name, Decode /*decode*/) override {
    if (std::string_view(name) == "the forwarding node") {
      forwarding_node = address;
    } else if (!kNotDrawn.contains(name)) {
      fields.push_back({address, name});
    }
  }

  void array(const void* first, std::size_t stride, std::size_t count, const char* name) override {
    if (std::string_view(name) == "bag list") return;
    length = count;
    for (std::size_t i = 0; i < count; ++i) {
      fields.push_back(
          {static_cast<const std::byte*>(first) + i * stride, name + (" " + std::to_string(i))});
    }
  }

  std::string kind;
  std::size_t length = 0;
  std::vector<HeapWatch::Field> fields;
  const void* forwarding_node = nullptr;
};

}  // namespace

Json HeapWatch::changes(const Machine& machine) {
  const std::vector<Block>& blocks = machine.blocks();
  while (object_of_block_.size() < blocks.size()) adopt(machine, blocks[object_of_block_.size()]);
  Json changes = Json::array();
  for (const Block& block : blocks) compare(machine, block, changes);
  return changes;
}

Json HeapWatch::step(const Machine& machine, const explorer::Step& step) {
  Json json = Json::object({{"changes", changes(machine)}});
  json.set("object", object_at(machine, step.address));
  return json;
}

void HeapWatch::adopt(const Machine& machine, const Block& block) {
  Outline outline;
  int thread = block.thread;
  if (*block.type == typeid(explorer::ExploredThread)) {
    const auto* record = reinterpret_cast<const explorer::ExploredThread*>(block.address);
    thread = static_cast<int>(record->index);
    outline.kind = "thread";
    outline.fields = {{&record->announced, "announced"}, {&record->probe, "probe"}};
  } else if (*block.type == typeid(explorer::ExploredEpoch)) {
    outline.kind = "the epoch";
    outline.fields = {{block.address, "epoch"}};
  } else {
    machine.binding().label(block, outline);
  }

  const std::string name = machine.place_of(block.address).object;
  object_of_block_.push_back(objects_.size());
  objects_.push_back({.kind = outline.kind,
                      .name = name.substr(0, name.find('(')),
                      .thread = thread,
                      .length = outline.length,
                      .fields = std::move(outline.fields)});
  if (outline.forwarding_node != nullptr) {
    forwarding_nodes_[outline.forwarding_node] = objects_.size();
    objects_.push_back({.kind = "forwarding", .name = name});
  }
}

void HeapWatch::compare(const Machine& machine, const Block& block, Json& changes) {
  const std::size_t number = object_of_block_[block.number];
  Object& object = objects_[number];
  const auto note = [&](const std::string& field, const Json& value) {
    changes.push(Json::array().push(number).push(field).push(value));
  };
  if (object.live != block.live()) note("state", block.live() ? "live" : "freed");
  object.live = block.live();

  const std::string_view bytes(reinterpret_cast<const char*>(block.address), block.bytes);
  if (bytes == object.bytes) return;
  object.bytes = bytes;
  if (block.key >= 0) object.key = machine.scenario().keys[block.key].text;
  for (Field& field : object.fields) {
    Json value = read(machine, field);
    if (value == field.value) continue;
    note(field.name, value);
    field.value = std::move(value);
  }
}

Json HeapWatch::read(const Machine& machine, const Field& field) const {
  // The explorer fills new memory with this byte, so a field that has it is not constructed yet.
  constexpr std::uint64_t kUnset = 0xa5a5a5a5a5a5a5a5;
  if (kFlags.contains(field.name)) return peek<std::uint8_t>(field.address) == 1 ? "1" : "0";
  if (kWords.contains(field.name)) {
    const auto word = peek<std::int32_t>(field.address);
    return word == static_cast<std::int32_t>(kUnset) ? Json() : Json(std::to_string(word));
  }
  if (peek<std::uint64_t>(field.address) == kUnset) return {};

  Json target = object_at(machine, peek<const void*>(field.address));
  const bool is_link =
      kLinks.contains(field.name) || field.name.starts_with("bin ") ||
      field.name.starts_with("slot ") ||
      (field.name == "value" && machine.scenario().boxed_values && !target.is_null());
  return is_link ? target : Json(std::to_string(peek<std::int64_t>(field.address)));
}

Json HeapWatch::object_at(const Machine& machine, const void* address) const {
  if (const auto node = forwarding_nodes_.find(address); node != forwarding_nodes_.end()) {
    return node->second;
  }
  const Block* block = machine.block_at(address);
  return block == nullptr ? Json() : Json(object_of_block_[block->number]);
}

std::size_t HeapWatch::first_without_key() const {
  const auto lacks_key = [](const Object& object) {
    return object.kind.ends_with("node") && object.key.empty();
  };
  return std::find_if(objects_.begin(), objects_.end(), lacks_key) - objects_.begin();
}

Json HeapWatch::objects(std::size_t from) const {
  Json all = Json::array();
  for (const Object& object : std::span(objects_).subspan(from)) {
    Json facts = Json::object({{"kind", object.kind}, {"name", object.name}});
    facts.set("thread", object.thread);
    if (!object.key.empty()) facts.set("key", object.key);
    if (object.length > 0) facts.set("length", object.length);
    all.push(std::move(facts));
  }
  return all;
}

}  // namespace chmlab::viewer
