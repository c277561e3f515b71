// The search takes short cuts, so it is compared with one that tries every order.
#include "scenario/checks/linearize.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace chmlab::explorer {
namespace {

// What the key may hold once the claim is placed: none, one or two things.
std::vector<Held> after_placing(const Claim& claim, Held held) {
  const bool has_value = held == claim.value;
  std::vector<Held> results;
  using enum Claim::Kind;
  if (claim.kind == as_recorded) {
    if (apply(claim.record->call, held).returned == claim.record->outcome.returned) return {held};
  }
  if ((claim.kind == holds && has_value) || (claim.kind == differs && !has_value) ||
      claim.kind == may_take || claim.kind == may_erase) {
    results.push_back(held);
  }
  if (claim.kind == erased || ((claim.kind == took || claim.kind == may_take) && has_value)) {
    results.emplace_back();
  }
  return results;
}

bool some_order_works(const std::vector<Claim>& claims, Held held) {
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const auto ended_before = [&](const Claim& other) {
      return other.record->ended < claims[i].record->began;
    };
    if (std::any_of(claims.begin(), claims.end(), ended_before)) continue;
    if (claims[i].kind == Claim::Kind::may_erase && held && some_order_works(claims, {})) {
      return true;
    }
    std::vector<Claim> rest = claims;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
    for (const Held next : after_placing(claims[i], held)) {
      if (some_order_works(rest, next)) return true;
    }
  }
  return claims.empty();
}

TEST(Linearize, AgreesWithTryingEveryOrder) {
  constexpr int kRounds = 4000;
  constexpr std::array kOps{Op::put, Op::put, Op::insert_or_assign, Op::get, Op::remove};
  std::mt19937 random(4);
  const auto below = [&](std::uint32_t bound) {
    return static_cast<std::uint32_t>(random() % bound);
  };
  int possible = 0;
  for (int round = 0; round < kRounds; ++round) {
    std::vector<Record> records(5);
    std::vector<Claim> claims;
    for (Record& record : records) {
      record.began = 2 * below(6);
      record.ended = record.began + 1 + 2 * below(4);
      if (below(2) == 0) {
        claims.push_back({&record, static_cast<Claim::Kind>(1 + below(6)), 0, below(2)});
        record.call.op = Op::for_each;
      } else {
        claims.push_back({&record});
        record.call = {.op = kOps[below(kOps.size())], .value = below(2)};
        if (record.call.op == Op::insert_or_assign || below(2) == 0) {
          record.outcome.returned = below(2);
        }
      }
    }
    const bool expected = some_order_works(claims, {});
    ASSERT_EQ(can_linearize(claims), expected) << "round " << round;
    possible += expected ? 1 : 0;
  }
  EXPECT_GT(possible, kRounds / 10);
  EXPECT_LT(possible, kRounds / 2);
}

}  // namespace
}  // namespace chmlab::explorer
