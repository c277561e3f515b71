#include "scenario/checks/structure.hpp"

namespace chmlab::explorer {
namespace {

// Throws the first Fault that it finds.
class Auditor final : public Audit {
 public:
  Auditor(const Machine& machine, Contents& contents)
      : machine_(machine),
        contents_(contents),
        reached_(machine.blocks().size()),
        key_found_(machine.scenario().keys.size()) {}

  void require(bool holds, const char* otherwise, const void* about) override {
    if (!holds) refuse(about, otherwise);
  }

  void reach(const void* object) override {
    const Block* block = machine_.block_at(object);
    if (block == nullptr) refuse(nullptr, "the map has a pointer that leads to no object");
    if (!block->live()) {
      refuse(object, "is still part of the map, but has been freed", FaultKind::use_after_free);
    }
    if (reached_[block->number]) {
      refuse(object, "is reached twice: a chain is a cycle, or two bins share a node");
    }
    reached_[block->number] = true;
  }

  void begin_table(std::size_t bins) override { contents_.tables.push_back({.bins = bins}); }

  void entry(const void* node, KeyBits key, std::size_t bin, std::size_t right_bin) override {
    if (key.index >= key_found_.size()) refuse(node, "has a key that was never put");
    if (bin != right_bin) {
      refuse(node, "is in bin " + std::to_string(bin) + ", but its hash leads to bin " +
                       std::to_string(right_bin));
    }
    if (key_found_[key.index]) refuse(node, "is the second node with that key");
    key_found_[key.index] = true;
    ++contents_.tables.back().entries;
  }

  void count_is(std::int64_t count) override {
    const auto entries = static_cast<std::int64_t>(contents_.tables.back().entries);
    if (count == entries) return;
    refuse(nullptr, "the count is " + std::to_string(count) + ", but the bins hold " +
                        std::to_string(entries));
  }

 private:
  [[noreturn]] void refuse(const void* about, const std::string& what,
                           FaultKind kind = FaultKind::broken_structure) const {
    const std::string subject = about != nullptr ? machine_.place_of(about).object + " " : "";
    throw Fault{kind, "Once every call has returned, " + subject + what + "."};
  }

  const Machine& machine_;
  Contents& contents_;
  std::vector<bool> reached_;
  std::vector<bool> key_found_;
};

}  // namespace

std::optional<Fault> check_structure(const Machine& machine, Contents& contents) {
  contents.tables.clear();
  Auditor auditor(machine, contents);
  try {
    machine.binding().audit(machine.map(), auditor);
  } catch (const Fault& fault) {
    return fault;
  }
  return std::nullopt;
}

}  // namespace chmlab::explorer
