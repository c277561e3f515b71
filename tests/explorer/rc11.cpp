// RC11's axioms as its paper states them (Lahav and others, PLDI 2017, section 3), by brute force.
#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "litmus.hpp"

namespace litmus {
namespace {

constexpr int kMaxEvents = 24;

struct Relation {
  std::array<std::uint32_t, kMaxEvents> rows{};

  void add(int from, int to) { rows[from] |= 1U << to; }
  [[nodiscard]] bool has(int from, int to) const { return (rows[from] >> to & 1U) != 0; }

  Relation operator|(Relation other) const {
    for (int i = 0; i < kMaxEvents; ++i) other.rows[i] |= rows[i];
    return other;
  }
  Relation operator&(Relation other) const {
    for (int i = 0; i < kMaxEvents; ++i) other.rows[i] &= rows[i];
    return other;
  }
  Relation operator-(Relation other) const {
    for (int i = 0; i < kMaxEvents; ++i) other.rows[i] = rows[i] & ~other.rows[i];
    return other;
  }
  // The paper's ';'.
  Relation operator*(const Relation& next) const {
    Relation both;
    for (int i = 0; i < kMaxEvents; ++i) {
      for (std::uint32_t rest = rows[i]; rest != 0; rest &= rest - 1) {
        both.rows[i] |= next.rows[std::countr_zero(rest)];
      }
    }
    return both;
  }
  bool operator==(const Relation&) const = default;

  [[nodiscard]] Relation or_none() const {
    Relation more = *this;
    for (int i = 0; i < kMaxEvents; ++i) more.add(i, i);
    return more;
  }
  [[nodiscard]] Relation closure() const {
    const Relation more = *this | *this * *this;
    return more == *this ? more : more.closure();
  }
  [[nodiscard]] bool irreflexive() const { return (*this & Relation().or_none()) == Relation(); }
  [[nodiscard]] bool acyclic() const { return closure().irreflexive(); }
};

struct Event {
  enum Kind { read, write, fence } kind;
  int thread;  // -1 for a first value
  int location;
  int value;
  std::memory_order order;
  bool follows_its_read = false;
};

bool at_least(const Event& event, std::memory_order order) {
  return event.order == order || event.order >= std::memory_order_acq_rel;
}

// The executions in which the given compare_exchanges succeed.
class Executions {
 public:
  Executions(const Program& program, unsigned successes, Allowed& allowed) : allowed_(allowed) {
    for (int location = 0; location < kLocations; ++location) {
      events_.push_back({Event::write, -1, location, 0, std::memory_order_relaxed});
    }
    for (int thread = 0; thread < std::ssize(program); ++thread) {
      for (const Instruction& step : program[thread]) {
        const bool is_cas = step.kind == Instruction::compare_exchange;
        add(thread, step, is_cas && (successes & 1U) == 0);
        successes >>= is_cas ? 1 : 0;
      }
    }
    for (int a = 0; a < size(); ++a) {
      for (int b = 0; b < size(); ++b) relate(a, b);
    }
    choose_source(0);
  }

 private:
  struct Read {
    int event;
    const Instruction* step;
    bool fails;
    int source = 0;
  };

  [[nodiscard]] int size() const { return static_cast<int>(events_.size()); }

  void add(int thread, const Instruction& step, bool fails) {
    if (step.kind == Instruction::fence) {
      events_.push_back({Event::fence, thread, -1, 0, step.order});
      return;
    }
    if (step.reads()) {
      reads_.push_back({size(), &step, fails});
      events_.push_back(
          {Event::read, thread, step.location, 0, fails ? step.order_on_failure : step.order});
    }
    if (step.kind == Instruction::load || fails) return;
    orders_[step.location].push_back(size());
    events_.push_back({Event::write, thread, step.location, step.value, step.order, step.reads()});
  }

  void relate(int a, int b) {
    const Event& first = events_[a];
    const Event& second = events_[b];
    if (a < b && second.thread >= 0 && (first.thread < 0 || first.thread == second.thread)) {
      sb_.add(a, b);
    }
    if (first.location >= 0 && first.location == second.location) same_location_.add(a, b);
    if (b == a + 1 && second.follows_its_read) rmw_.add(a, b);
    if (a != b) return;
    (first.kind == Event::read ? r_ : first.kind == Event::write ? w_ : f_).add(a, a);
    if (first.kind != Event::read && at_least(first, std::memory_order_release)) rel_.add(a, a);
    if (first.kind != Event::write && at_least(first, std::memory_order_acquire)) acq_.add(a, a);
    if (first.order == std::memory_order_seq_cst) sc_.add(a, a);
  }

  void choose_source(std::size_t index) {
    if (index == reads_.size()) return choose_order(0);
    Read& read = reads_[index];
    for (read.source = 0; read.source < size(); ++read.source) {
      const Event& source = events_[read.source];
      const bool fails =
          read.step->kind == Instruction::compare_exchange && source.value != read.step->expected;
      if (source.kind == Event::write && source.location == read.step->location &&
          fails == read.fails) {
        choose_source(index + 1);
      }
    }
  }

  void choose_order(int location) {
    if (location == kLocations) return judge();
    std::vector<int>& order = orders_[location];
    do {
      choose_order(location + 1);
    } while (std::next_permutation(order.begin(), order.end()));
  }

  void judge() {
    std::string outcome;
    Relation rf;
    Relation read_from;
    for (const Read& read : reads_) {
      rf.add(read.source, read.event);
      read_from.add(read.event, read.source);
      outcome += static_cast<char>('0' + events_[read.source].value);
    }
    outcome += ':';
    Relation mo;
    for (int location = 0; location < kLocations; ++location) {
      int last = location;
      for (const int write : orders_[location]) mo.add(std::exchange(last, write), write);
      outcome += static_cast<char>('0' + events_[last].value);
    }
    mo = mo.closure();
    const Relation rb = read_from * mo;
    if ((rmw_ & rb * mo) != Relation() || !(sb_ | rf).acyclic()) return;  // atomicity, no thin air

    const Relation eco = (rf | mo | rb).closure();
    const Relation rs =
        w_ * (sb_ & same_location_).or_none() * w_ * (rf * rmw_).closure().or_none();
    const Relation sw = rel_ * (f_ * sb_).or_none() * rs * rf * r_ * (sb_ * f_).or_none() * acq_;
    const Relation hb = (sb_ | sw).closure();
    if (!(hb * eco.or_none()).irreflexive()) return;  // coherence

    const Relation elsewhere = sb_ - same_location_;
    const Relation scb = sb_ | elsewhere * hb * elsewhere | (hb & same_location_) | mo | rb;
    const Relation fsc = f_ & sc_;
    const Relation before = sc_ | fsc * hb;
    const Relation after = sc_ | hb * fsc;
    if (!(before * scb * after | fsc * (hb | hb * eco * hb) * fsc).acyclic()) return;

    allowed_.rc11.insert(outcome);
    if ((sb_ | rf | before * eco * after).acyclic()) allowed_.in_step.insert(outcome);
    if ((sb_ | eco).acyclic()) allowed_.sequential.insert(outcome);
  }

  Allowed& allowed_;
  std::vector<Event> events_;
  std::vector<Read> reads_;
  std::array<std::vector<int>, kLocations> orders_;
  Relation sb_, rmw_, same_location_;
  Relation r_, w_, f_, rel_, acq_, sc_;  // sets of events, as identities
};

}  // namespace

Allowed by_the_axioms(const Program& program) {
  unsigned cases = 1;
  for (const auto& thread : program) {
    for (const Instruction& step : thread)
      cases *= step.kind == Instruction::compare_exchange ? 2 : 1;
  }
  Allowed allowed;
  for (unsigned successes = 0; successes < cases; ++successes) {
    const Executions all(program, successes, allowed);
  }
  return allowed;
}

}  // namespace litmus
