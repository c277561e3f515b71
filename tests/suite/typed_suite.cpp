// What only the maps' own types can show: signatures, and keys and values of awkward kinds.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <chm/chm.hpp>
#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "suite/typed_calls_tests.hpp"
#include "support/families.hpp"
#include "support/probe.hpp"
#include "support/threads.hpp"

namespace chmtest {

namespace {

// Move-only, with no default constructor and no ==. It runs a function when it is destroyed.
class Resource {
 public:
  explicit Resource(
      int id, const std::function<void()>& at_end = [] {})
      : id_(new int(id), [at_end](const int* owned) { delete owned, at_end(); }) {}
  int id() const { return *id_; }

 private:
  std::unique_ptr<int, std::function<void(const int*)>> id_;
};

// Remembers where the last text that it hashed was.
struct SpyingHash : chm::Hash<std::string> {
  std::uint64_t operator()(std::string_view text) const {
    last_text = text.data();
    return Hash::operator()(text);
  }
  static inline thread_local const char* last_text = nullptr;
};

template <class F>
using ResourceMap = MapOf<F, std::string, Resource, SpyingHash>;

template <class Map>
int id_under(const Map& map, std::string_view key) {
  int id = -1;
  map.visit(key, [&](const Resource& value) { id = value.id(); });
  return id;
}

TYPED_TEST(Typed, MoveOnlyValuesSurviveResizesAndAreAllDestroyed) {
  std::atomic<int> destroyed = 0;
  const auto counted = [&](int id) { return Resource(id, [&] { ++destroyed; }); };
  {
    ResourceMap<TypeParam> map;
    run_threads(3, [&](int thread) {
      for (int i = thread; i < 600; i += 3) EXPECT_TRUE(map.insert(std::to_string(i), counted(i)));
    });
    EXPECT_FALSE(map.insert("1", counted(-1)));
    EXPECT_FALSE(map.insert_or_assign("2", counted(602)));
    EXPECT_TRUE(map.erase("3"));
    EXPECT_EQ(map.remove_if([](const std::string&, const Resource& r) { return r.id() < 10; }), 8U);
    EXPECT_EQ(id_under(map, "2"), 602);
    for (int i = 10; i < 600; ++i) EXPECT_EQ(id_under(map, std::to_string(i)), i);
  }
  EXPECT_EQ(destroyed, 602);
}

TYPED_TEST(Typed, AStringViewIsLookedUpWithNoTemporary) {
  ResourceMap<TypeParam> map;
  const std::string_view key = std::string_view("a key, and more").substr(0, 5);
  EXPECT_TRUE(map.insert(key, Resource(1)));
  EXPECT_TRUE(map.contains_key("a key"));
  EXPECT_EQ(id_under(map, key), 1);
  EXPECT_EQ(SpyingHash::last_text, key.data());
  SpyingHash::last_text = nullptr;
  EXPECT_TRUE(map.erase(key));
  EXPECT_EQ(SpyingHash::last_text, key.data());
}

TYPED_TEST(Typed, AValuesDestructorMayWriteToItsMap) {
  ResourceMap<TypeParam> map;
  for (int i = 0; i < 200; ++i) {
    const auto leave_mark = [&map, i] { map.insert("mark " + std::to_string(i), Resource(-1)); };
    map.insert_or_assign(std::to_string(i % 50), Resource(i, leave_mark));
    if (i % 7 == 0) map.erase(std::to_string(i % 50));
  }
  map.remove_if([](const std::string&, const Resource& value) { return value.id() >= 0; });
  map.reclaim();
  EXPECT_EQ(map.size(), 200U);
}

TYPED_TEST(Typed, AMergedValueIsNeverDestroyedUnderALock) {
  for (int nth = 1;; ++nth) {
    int locks_held = 0;
    MapOf<TypeParam, int, Shared, chm::JavaHash, std::equal_to<>, Probed> map;
    // Its destructor may use the map, and under a lock that would hang.
    const auto check = [&](void* /*null*/) { EXPECT_EQ(locks_held, 0) << "overtaken at " << nth; };
    Puppet merger(at_write(nth), [&] {
      const Probe count([&](const Step& step) {
        locks_held += int{step.is(Event::lock_acquired)} - int{step.is(Event::lock_released)};
      });
      map.merge(1, Shared(nullptr, check), [](const Shared& old, const Shared&) { return old; });
    });
    if (!merger.stopped()) {
      merger.finish();
      break;
    }
    overtake(merger, [&] { map.insert(1, nullptr); });
  }
}

template <std::size_t kAlignment>
struct alignas(kAlignment) Aligned {
  Aligned(int number) : id(number) { check(); }
  Aligned(const Aligned& other) : id(other.id) { check(); }
  void check() const { EXPECT_EQ(reinterpret_cast<std::uintptr_t>(this) % kAlignment, 0U); }
  bool operator==(const Aligned&) const = default;
  // Coarser than ==: it cannot tell 0 to 7 apart, nor 8 to 15.
  bool operator<(const Aligned& other) const { return id / 8 < other.id / 8; }

  int id;
};

struct TwoHashes {
  template <std::size_t kAlignment>
  std::uint64_t operator()(const Aligned<kAlignment>& key) const {
    return static_cast<std::uint64_t>(key.id % 2) << 7;
  }
};

// The nodes fit the pool and the boxes do not.
template <class F>
using AlignedMap = MapOf<F, Aligned<32>, Aligned<512>, TwoHashes>;

TYPED_TEST(Typed, OverAlignedKeysAndValuesAreAligned) {
  AlignedMap<TypeParam> map;
  for (int i = 0; i < 200; ++i) map.insert(i, i);
  int seen = 0;
  map.for_each([&](const auto& key, const auto& value) { key.check(), value.check(), ++seen; });
  EXPECT_EQ(seen, 200);
}

TYPED_TEST(Typed, KeysThatLessThanCannotTellApartAreAllFound) {
  AlignedMap<TypeParam> map;
  for (int i = 0; i < 200; ++i) EXPECT_TRUE(map.insert(i * 7 % 200, i));
  for (int i = 0; i < 200; ++i) EXPECT_FALSE(map.insert(i, i));
  for (int i = 0; i < 200; i += 3) EXPECT_TRUE(map.erase(i));
  for (int i = 0; i < 200; ++i) EXPECT_EQ(map.contains_key(i), i % 3 != 0) << i;
}

struct OneHash {
  std::uint64_t operator()(const std::string& /*key*/) const { return hash; }
  std::uint64_t hash = 1;
};

struct EqualIgnoringCase {
  bool operator()(const std::string& a, const std::string& b) const {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](char x, char y) { return std::tolower(x) == std::tolower(y); });
  }
};

template <class F>
using CaselessMap = MapOf<F, std::string, double, OneHash, EqualIgnoringCase>;

TYPED_TEST(Typed, ACustomEqualityIsNotMisledByLessThan) {
  CaselessMap<TypeParam> map;
  for (char letter = 'a'; letter <= 'z'; ++letter) map.insert({letter}, letter);
  for (char letter = 'A'; letter <= 'Z'; ++letter) EXPECT_EQ(map.get({letter}), letter + 32.0);
}

TYPED_TEST(Typed, TheHashGivenToTheConstructorIsTheOneUsed) {
  const auto layout_with = [](OneHash hash) {
    std::optional<CaselessMap<TypeParam>> map;
    if constexpr (std::is_same_v<TypeParam, HashtableFamily>) {
      map.emplace(16, 0.75, hash);
    } else {
      map.emplace(16, 0.75, 1, hash);
    }
    map->insert("a", 0);
    return map->layout();
  };
  EXPECT_TRUE(layout_with({2}) == layout_with({2}));
  EXPECT_FALSE(layout_with({2}) == layout_with({3}));
}

TYPED_TEST(Typed, RemoveIfRemovesAValueThatDoesNotEqualItself) {
  CaselessMap<TypeParam> map;
  map.insert("a", NAN);
  EXPECT_EQ(map.remove_if([](const std::string&, double value) { return std::isnan(value); }), 1U);
}

TYPED_TEST(Typed, ATinyMapCostsAtMostFourKibibytesSoAHundredThousandFit) {
  using Map = MapOf<TypeParam, int, char, chm::Hash<int>, std::equal_to<>, Probed>;
  const auto use = [](Map& map) {
    for (int key = 0; key < 8; ++key) map.insert(key, 'a');
    map.erase(0);
  };
  const auto cost = [](std::ptrdiff_t maps) {
    return Heap::bytes() / maps + std::ptrdiff_t{sizeof(Map)};
  };
  {
    Map map;
    use(map);
    EXPECT_LE(cost(1), 4096);
    this->RecordProperty("tiny_bytes", static_cast<int>(cost(1)));
  }
  std::vector<Map> maps(100'000);
  EXPECT_LE(cost(100'000), 1024);
  use(maps.back());
  EXPECT_EQ(maps.back().get(7), 'a');
}

TYPED_TEST(Typed, TheCountingPolicyCountsEachThreadsOwnEvents) {
  MapOf<TypeParam, int, int, chm::JavaHash, std::equal_to<>, chm::Counting> map;
  chm::Counting::counts() = {};
  map.contains_key(1);
  on_another_thread([&] { map.contains_key(1); });
  map.contains_key(2);
  EXPECT_EQ(chm::Counting::counts()[Event::lookup], 2U);
}

TEST(KnownFault, ComputeIfAbsentOfAaAaCallingItForBBBBThrowsAndNeverHangs) {
  chm::BinLockedMap<std::string, int, chm::JavaHash> map;
  const std::function<int(const std::string&)> recurse = [&](const std::string&) {
    return map.compute_if_absent("BBBB", recurse);
  };
  EXPECT_THROW(map.compute_if_absent("AaAa", recurse), chm::ReentrantUpdate);
  EXPECT_TRUE(map.empty());
  EXPECT_EQ(map.compute_if_absent("AaAa", decltype(recurse)([](const std::string&) { return 1; })),
            1);
}

}  // namespace
}  // namespace chmtest
