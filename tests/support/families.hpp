// The three class templates, for tests that need the maps' own types.
#pragma once

#include <gtest/gtest.h>

#include <chm/chm.hpp>

namespace chmtest {

template <template <class...> class Map>
struct Family {
  template <class... Parameters>
  using Of = Map<Parameters...>;
};
struct HashtableFamily : Family<chm::Hashtable> {};
struct SegmentedFamily : Family<chm::SegmentedMap> {};
struct BinLockedFamily : Family<chm::BinLockedMap> {};

template <class F, class... Parameters>
using MapOf = typename F::template Of<Parameters...>;

template <class F>
class Typed : public testing::Test {
  static_assert(chm::ConcurrentMap<MapOf<F, std::string, int>>);
  static_assert(chm::ConcurrentMap<MapOf<F, int, std::unique_ptr<int>>>);
  static_assert(
      std::is_same_v<MapOf<F, int, int>, MapOf<F, int, int, chm::Hash<int>, std::equal_to<>>>);
  static_assert(!std::is_convertible_v<int, MapOf<F, int, int>>);
};
static_assert(!chm::ConcurrentMap<std::vector<int>>);

using Families = testing::Types<HashtableFamily, SegmentedFamily, BinLockedFamily>;
TYPED_TEST_SUITE(Typed, Families, );

}  // namespace chmtest
