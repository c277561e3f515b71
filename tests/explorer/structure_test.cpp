// Damages a real map at rest, by the names of its fields, and expects the audit to say how.
#include "scenario/checks/structure.hpp"

#include <gtest/gtest.h>

#include <cstring>

#include "explorer/engine/names.hpp"

namespace chmlab::explorer {
namespace {

class Vandal final : public Listener {
 public:
  // `from` is another field, whose bytes are swapped with this one's; or empty, to flip a bit.
  Vandal(std::string field, std::string from) : field_(std::move(field)), from_(std::move(from)) {}

  void on_start(const Machine& machine) override { machine_ = &machine; }

  void on_phase_end(Phase phase) override {
    if (phase != Phase::after) return;
    for (const bool damaged : {true, false}) {
      toggle();
      Contents contents;
      const std::optional<Fault> fault = check_structure(*machine_, contents);
      if (damaged) message = fault ? fault->message : "nothing found";
      EXPECT_EQ(fault.has_value(), damaged) << field_;
    }
  }

  std::string message;

 private:
  void toggle() const {
    std::byte* field = find(field_);
    if (from_.empty()) {
      *field ^= std::byte{1};
    } else {
      std::swap_ranges(field, field + sizeof(void*), find(from_));
    }
  }

  [[nodiscard]] std::byte* find(const std::string& name) const {
    for (const Block& block : machine_->blocks()) {
      for (std::size_t offset = 0; block.live() && offset < block.bytes; offset += 4) {
        const std::string here = phrase(machine_->place_of(block.address + offset));
        if (here == name) return block.address + offset;
      }
    }
    throw std::logic_error("no field is called " + name);
  }

  std::string field_;
  std::string from_;
  const Machine* machine_ = nullptr;
};

std::string audit_after(const std::string& map, const std::string& setup, const std::string& field,
                        const std::string& from = "") {
  const Scenario scenario = parse_scenario(setup + "\n[threads]\nA = ['size']", "test");
  Machine machine(scenario, builtin_binding(map, false));
  Strategy in_order;
  Vandal vandal(field, from);
  const std::optional<Fault>& fault = machine.run(in_order, &vandal).fault;
  return fault ? fault->message : vandal.message;
}

#define EXPECT_SAYS(message, words) \
  EXPECT_PRED_FORMAT2(testing::IsSubstring, words, std::string(message))

TEST(Structure, AKeyInTheWrongBinOrAWrongCountIsFoundInEveryMap) {
  const std::string setup = "concurrency_level = 1\nsetup = ['put 2 0']";
  const std::vector<std::array<std::string, 3>> cases{{"hashtable", "bin 2", "count"},
                                                      {"segmented", "bin 15", "count of segment#1"},
                                                      {"binlocked", "bin 2", "base_count"},
                                                      {"hashmap7", "bin 2", "size"},
                                                      {"hashmap8", "bin 2", "size"}};
  for (const auto& [map, bin, count] : cases) {
    EXPECT_SAYS(audit_after(map, setup, bin + " of table#1", "bin 0 of table#1"),
                "node#1(2) is in bin 0, but its hash leads to " + bin);
    EXPECT_SAYS(audit_after(map, setup, count), "the count is 0, but the bins hold 1");
  }
}

TEST(Structure, ALockLeftHeldOrAWrongThresholdIsFound) {
  const std::string setup = "setup = ['put 2 0']";
  EXPECT_SAYS(audit_after("binlocked", setup, "the lock of node#1(2)"), "is still locked");
  EXPECT_SAYS(audit_after("binlocked", setup, "size_ctl"), "size_ctl is not the table's threshold");
  EXPECT_SAYS(audit_after("segmented", setup, "the lock of segment#1"), "is still locked");
  EXPECT_SAYS(audit_after("hashtable", setup, "threshold"), "threshold does not match");
}

TEST(Structure, AnInvalidTreeIsFound) {
  // The root is the fourth node; the first is a black leaf.
  std::string setup = "capacity = 40\nsetup = [";
  for (int key = 0; key < 9 * 64; key += 64) setup += "'put " + std::to_string(key) + " 0',";
  setup += "]";
  for (const char* map : {"binlocked", "hashmap8"}) {
    EXPECT_SAYS(audit_after(map, setup, "the colour of treenode#4(192)"), "is a red root");
    EXPECT_SAYS(audit_after(map, setup, "the colour of treenode#9(512)"), "more black nodes");
    EXPECT_SAYS(audit_after(map, setup, "the colour of treenode#1(0)"), "so is its parent");
    EXPECT_SAYS(audit_after(map, setup, "left of treenode#2(64)", "right of treenode#2(64)"),
                "out of order");
    EXPECT_SAYS(audit_after(map, setup, "parent of treenode#1(0)", "parent of treenode#9(512)"),
                "has the wrong parent");
  }
}

}  // namespace
}  // namespace chmlab::explorer
