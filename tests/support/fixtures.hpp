// The fixtures. Each test ends by destroying its map and checking that nothing is left of it.
#pragma once

#include <gtest/gtest.h>

#include "support/calls.hpp"
#include "support/contents.hpp"
#include "support/sanitizers.hpp"
#include "support/tracked.hpp"

namespace chmtest {

class MapTest : public testing::Test {
 protected:
  virtual Subject subject() const = 0;

  void SetUp() override {
    machine() = {};
    remake();
  }

  void TearDown() override { destroy_and_expect_no_leak(); }

  void destroy_and_expect_no_leak() {
    map_.reset();
    EXPECT_EQ(Tracked::alive(), 0) << "keys or values outlived their map";
    EXPECT_EQ(Heap::blocks(), 0) << "blocks leaked";
    EXPECT_EQ(Heap::bytes(), 0) << "blocks were freed with the wrong size";
  }

  AnyMap& map() { return *map_; }

  AnyMap& remake(const Sizing& sizing = {}) {
    map_.reset();
    map_ = make_map(subject(), sizing);
    return *map_;
  }

  Contents fill(Id first, Id end) { return put_all(map(), range(first, end)); }
  testing::AssertionResult holds(const Contents& expected) { return map_holds(map(), expected); }

 private:
  std::unique_ptr<AnyMap> map_;
};

// For tests of one design's own mechanisms.
template <Design design>
class OneDesign : public MapTest {
  Subject subject() const override { return {design, Types::tracked}; }
};

// For tests that run on many subjects. shared_suite.cpp says on which.
class ManySubjects : public MapTest, public testing::WithParamInterface<Subject> {
  Subject subject() const override { return GetParam(); }
};

class EveryMap : public ManySubjects {};
class ConcurrentMaps : public ManySubjects {};
class SpreadKeys : public ManySubjects {};
class DefaultHash : public ManySubjects {};

class SmallLimits : public ManySubjects {
 protected:
  void SetUp() override {
    ManySubjects::SetUp();
    machine().limits = kSmallLimits;
    remake();
  }
};

class Stress : public SmallLimits {
 protected:
  // Colliding keys make every call linear, and a sanitizer makes it slow, so both get fewer.
  static Id scaled(Id count) {
    if (GetParam().types >= Types::colliding) return count / 25 * 2;
    return kSanitized ? count / 4 : count;
  }
};

}  // namespace chmtest
