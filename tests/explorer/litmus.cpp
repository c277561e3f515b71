#include "litmus.hpp"

#include <array>
#include <stdexcept>

namespace litmus {
namespace {

namespace ex = chm::explore;

void run(const Instruction& step, ex::Atomic<int>& word, std::string& read) {
  int value = step.expected;
  switch (step.kind) {
    case Instruction::load:
      value = word.load(step.order);
      break;
    case Instruction::store:
      word.store(step.value, step.order);
      break;
    case Instruction::exchange:
      value = word.exchange(step.value, step.order);
      break;
    case Instruction::compare_exchange:
      word.compare_exchange_strong(value, step.value, step.order, step.order_on_failure);
      break;
    case Instruction::fence:
      ex::fence(step.order);
  }
  if (step.reads()) read += static_cast<char>('0' + value);
}

}  // namespace

std::string spell(const Program& program) {
  constexpr std::array kOrders{"rlx", "con", "acq", "rel", "acq_rel", "sc"};
  std::string text;
  for (const auto& thread : program) {
    for (const auto& [kind, location, value, expected, order, on_failure] : thread) {
      text += {"RWXCF"[kind], "xyz"[location], static_cast<char>('0' + value), '.'};
      text += kOrders[static_cast<int>(order)];
      if (kind == Instruction::compare_exchange) {
        text += "(if " + std::to_string(expected) + ", else " +
                kOrders[static_cast<int>(on_failure)] + ")";
      }
      text += " ";
    }
    text += "| ";
  }
  return text;
}

Outcomes explore(const Program& program, ex::Memory memory) {
  Outcomes outcomes;
  const auto body = [&] {
    std::array<ex::Atomic<int>, kLocations> words;
    std::vector<std::string> read(program.size());
    std::vector<ex::Thread> threads;
    for (std::size_t i = 0; i < program.size(); ++i) {
      threads.emplace_back([&, i] {
        for (const Instruction& step : program[i]) run(step, words[step.location], read[i]);
      });
    }
    threads.clear();
    std::string outcome;
    for (const std::string& digits : read) outcome += digits;
    outcome += ':';
    for (const auto& word : words) {
      outcome += static_cast<char>('0' + word.load(std::memory_order_relaxed));
    }
    outcomes.insert(outcome);
  };
  const ex::Result result = ex::check(body, {.memory = memory, .preemptions = 16});
  if (!result.exhaustive) throw std::runtime_error("not exhaustive: " + result.report);
  return outcomes;
}

}  // namespace litmus
