#include "litmus.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <random>
#include <sstream>

namespace litmus {
namespace {

using chm::explore::Memory;

constexpr auto kRelaxed = std::memory_order_relaxed;
constexpr auto kAcquire = std::memory_order_acquire;
constexpr auto kRelease = std::memory_order_release;
constexpr auto kAcqRel = std::memory_order_acq_rel;
constexpr auto kSeqCst = std::memory_order_seq_cst;

struct Orders {
  std::memory_order load, store, both;
  std::memory_order fence = kRelaxed;  // between each two accesses
};

// "Wx1 Ry | Xy2.sc F.acq": write, read, exchange and fence. A suffix overrides `orders`.
Program parse(const std::string& text, Orders orders = {kRelaxed, kRelaxed, kRelaxed}) {
  const std::map<std::string, std::memory_order> suffixes{
      {"acq", kAcquire}, {"rel", kRelease}, {"sc", kSeqCst}};
  Program program(1);
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (word == "|") {
      program.emplace_back();
      continue;
    }
    if (orders.fence != kRelaxed && !program.back().empty()) {
      program.back().push_back({.kind = Instruction::fence, .order = orders.fence});
    }
    Instruction step{Instruction::fence};
    if (word[0] == 'R') step = {Instruction::load, word[1] - 'x', 0, 0, orders.load};
    if (word[0] == 'W') step = {Instruction::store, word[1] - 'x', word[2] - '0', 0, orders.store};
    if (word[0] == 'X')
      step = {Instruction::exchange, word[1] - 'x', word[2] - '0', 0, orders.both};
    if (const auto dot = word.find('.'); dot != std::string::npos) {
      step.order = suffixes.at(word.substr(dot + 1));
    }
    program.back().push_back(step);
  }
  return program;
}

// `start` is the first digits of an outcome.
bool has(const Outcomes& outcomes, const std::string& start) {
  return std::any_of(outcomes.begin(), outcomes.end(),
                     [&](const std::string& outcome) { return outcome.starts_with(start); });
}

struct Shape {
  const char* name;
  const char* program;
  const char* outcome;  // one that no interleaving gives
  // 'y' if RC11 allows it when all is: relaxed, release and acquire, seq_cst, relaxed with acq_rel
  // fences, relaxed with seq_cst fences.
  const char* allowed;
};

constexpr std::array kShapes{
    Shape{"StoreBuffering", "Wx1 Ry | Wy1 Rx", "00", "yy-y-"},
    Shape{"StoreBufferingByExchange", "Xx1 Ry | Xy1 Rx", "0000", "yy-y-"},
    Shape{"MessagePassing", "Wx1 Wy1 | Ry Rx", "10", "y----"},
    Shape{"LoadBuffering", "Rx Wy1 | Ry Wx1", "11", "-----"},
    Shape{"WriteToReadCausality", "Wx1 | Rx Wy1 | Ry Rx", "110", "y----"},
    Shape{"ReadToWriteCausality", "Wx1 | Rx Ry | Wy1 Rx", "100", "yy-y-"},
    Shape{"Isa2", "Wx1 Wy1 | Ry Wz1 | Rz Rx", "110", "y----"},
    Shape{"IndependentReads", "Wx1 | Wy1 | Rx Ry | Ry Rx", "1010", "yy-y-"},
    Shape{"TwoPlusTwoWrites", "Wx1 Wy2 | Wy1 Wx2", ":11", "yy-y-"},
    Shape{"R", "Wx1 Wy1 | Wy2 Rx", "0:12", "yy-y-"},
    Shape{"S", "Wx2 Wy1 | Ry Wx1", "1:2", "y----"},
    Shape{"ReadReadCoherence", "Wx1 | Rx Rx", "10", "-----"},
    Shape{"ReadersAgreeOnOrder", "Wx1 | Wx2 | Rx Rx | Rx Rx", "1221", "-----"},
    Shape{"WriteReadCoherence", "Wx1 Rx | Wx2", "2:1", "-----"},
    Shape{"ReadWriteCoherence", "Rx Wx1 | Wx2", "2:2", "-----"},
    Shape{"Atomicity", "Xx1 | Xx2", "00", "-----"},
};

constexpr std::array kVariants{
    Orders{kRelaxed, kRelaxed, kRelaxed}, Orders{kAcquire, kRelease, kAcqRel},
    Orders{kSeqCst, kSeqCst, kSeqCst}, Orders{kRelaxed, kRelaxed, kRelaxed, kAcqRel},
    Orders{kRelaxed, kRelaxed, kRelaxed, kSeqCst}};

class Classic : public testing::TestWithParam<Shape> {};

TEST_P(Classic, HasJustTheOutcomesOfRc11InEachOrder) {
  const Shape& shape = GetParam();
  for (std::size_t variant = 0; variant < kVariants.size(); ++variant) {
    const Program program = parse(shape.program, kVariants[variant]);
    SCOPED_TRACE(spell(program));
    const Outcomes weak = explore(program, Memory::weak);
    EXPECT_EQ(has(weak, shape.outcome), shape.allowed[variant] == 'y');
    EXPECT_EQ(weak, by_the_axioms(program).rc11);
    EXPECT_FALSE(has(explore(program, Memory::sequential), shape.outcome));
  }
}

INSTANTIATE_TEST_SUITE_P(Litmus, Classic, testing::ValuesIn(kShapes),
                         [](const auto& info) { return info.param.name; });

bool reaches(const std::string& program, const std::string& outcome) {
  return has(explore(parse(program), Memory::weak), outcome);
}

TEST(Litmus, AReleaseNeedsItsAcquire) {
  EXPECT_TRUE(reaches("Wx1 Wy1.rel | Ry Rx", "10"));
  EXPECT_TRUE(reaches("Wx1 Wy1 | Ry.acq Rx", "10"));
  EXPECT_FALSE(reaches("Wx1 F.rel Wy1 | Ry.acq Rx", "10"));
  EXPECT_FALSE(reaches("Wx1 Wy1.rel | Ry F.acq Rx", "10"));
  EXPECT_TRUE(reaches("Wx1 F.acq Wy1 | Ry F.rel Rx", "10"));
}

TEST(Litmus, AReleaseSequenceEndsAtAnotherThreadsStore) {
  EXPECT_FALSE(reaches("Wx1 Wy1.rel | Xy2 | Ry.acq Rx", "120"));
  EXPECT_FALSE(reaches("Wx1 Wy1.rel Wy2 | Ry.acq Rx", "20"));
  EXPECT_TRUE(reaches("Wx1 Wy1.rel | Ry Wy2 | Ry.acq Rx", "120"));
}

// docs/weak-memory.md lists these.
TEST(Litmus, OutcomesThatSetSeqCstAgainstReadsFromAreAllowedAndNotReached) {
  for (const auto& [text, outcome] :
       {std::pair("Wx1.sc | Wy1.sc | Rx.acq Ry.sc | Ry.acq Rx.sc", "1010"),
        std::pair("Wx1.sc | Rx.acq Ry.sc | Wy1.sc Rx.sc", "100"),
        std::pair("Wx1.sc Wy1.rel | Xy2.sc Ry | Wy3.sc Rx.sc", "130")}) {
    EXPECT_TRUE(has(by_the_axioms(parse(text)).rc11, outcome)) << text;
    EXPECT_FALSE(reaches(text, outcome)) << text;
  }
}

Program random_program(std::mt19937& random) {
  const auto below = [&](int bound) { return static_cast<int>(random() % bound); };
  // Plain chance would seldom give a program whose seq_cst operations matter.
  const int seq_cst_in_four = below(4);
  const auto one_of = [&](std::initializer_list<std::memory_order> orders) {
    return below(4) < seq_cst_in_four ? kSeqCst : orders.begin()[below(std::ssize(orders))];
  };
  Program program(2 + below(2) + below(2) * below(2));
  int values = 0;
  for (int i = 0; i < 5 + below(3); ++i) {
    auto& thread = program[i % program.size()];
    if (!thread.empty() && below(4) == 0) {
      thread.push_back(
          {.kind = Instruction::fence, .order = one_of({kAcquire, kRelease, kAcqRel})});
    }
    const int kind = below(10);
    // A thread mostly goes from one location to the other, as the classic shapes do.
    const int location =
        below(4) == 0 ? below(2) : (i / std::ssize(program) + i % program.size()) % 2;
    if (kind < 4) {
      thread.push_back({Instruction::load, location, 0, 0, one_of({kRelaxed, kAcquire})});
    } else if (kind < 8) {
      thread.push_back({Instruction::store, location, ++values, 0, one_of({kRelaxed, kRelease})});
    } else {
      thread.push_back({kind == 8 ? Instruction::exchange : Instruction::compare_exchange, location,
                        ++values, below(3), one_of({kRelaxed, kAcquire, kRelease, kAcqRel}),
                        one_of({kRelaxed, kAcquire})});
    }
  }
  return program;
}

// CHM_LITMUS_PROGRAMS asks for a longer run.
TEST(Litmus, RandomProgramsAgreeWithTheAxioms) {
  const char* asked = std::getenv("CHM_LITMUS_PROGRAMS");
  const int programs = asked != nullptr ? std::atoi(asked) : 600;
  std::mt19937 random(14);
  int weaker_than_sequential = 0;
  for (int i = 0; i < programs; ++i) {
    const Program program = random_program(random);
    SCOPED_TRACE(spell(program));
    const Allowed allowed = by_the_axioms(program);
    ASSERT_EQ(explore(program, Memory::sequential), allowed.sequential);
    const Outcomes weak = explore(program, Memory::weak);
    ASSERT_EQ(weak, allowed.in_step);  // and so within allowed.rc11
    weaker_than_sequential += weak != allowed.sequential ? 1 : 0;
  }
  EXPECT_GT(weaker_than_sequential, programs / 10);
}

}  // namespace
}  // namespace litmus
