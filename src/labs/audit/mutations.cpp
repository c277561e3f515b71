#include "labs/audit/mutations.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "base/cpp_source.hpp"
#include "base/edits.hpp"
#include "base/text.hpp"

namespace chmlab::labs {
namespace {

using cpp::Token;

constexpr std::size_t kLongestQuote = 60;

// Tokens, from `begin` up to but not including `end`.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;

  [[nodiscard]] bool empty() const { return begin >= end; }
};

struct Statement {
  Span span;
  std::vector<Token> declares = {};
  bool is_event = false;     // and nothing else
  bool is_single = true;     // no block of several
  bool can_be_moved = true;  // to any effect
};

class Mutator {
 public:
  explicit Mutator(std::string_view body) : body_(body), tokens_(cpp::tokens_of(body)) {}

  std::vector<Mutation> run() {
    block(0, /*is_whole_function=*/true);
    std::stable_sort(found_.begin(), found_.end(), [](const Mutation& a, const Mutation& b) {
      return a.place.data() < b.place.data();
    });
    std::map<std::string, int> seen;
    for (Mutation& each : found_) {
      if (const int count = ++seen[each.change]; count > 1) {
        each.change += " (" + std::to_string(count) + ")";
      }
    }
    return found_;
  }

 private:
  // ---- Looking at tokens

  [[nodiscard]] Token at(std::size_t index) const {
    return index < tokens_.size() ? tokens_[index] : Token();
  }

  [[nodiscard]] std::size_t after(std::size_t index) const {
    return (cpp::is_opening(at(index)) ? cpp::closing(tokens_, index) : index) + 1;
  }

  // The first that is in no inner bracket; the span's end if there is none.
  [[nodiscard]] std::size_t first_of(Span span, std::initializer_list<Token> wanted) const {
    std::size_t index = span.begin;
    while (index < span.end && std::count(wanted.begin(), wanted.end(), at(index)) == 0) {
      index = after(index);
    }
    return std::min(index, span.end);
  }

  [[nodiscard]] bool mentions(Span span, const std::vector<Token>& names) const {
    return std::any_of(tokens_.data() + span.begin, tokens_.data() + span.end,
                       [&](Token token) { return std::count(names.begin(), names.end(), token); });
  }

  [[nodiscard]] std::string_view text(Span span) const {
    return cpp::spanning(at(span.begin), at(span.end - 1));
  }

  [[nodiscard]] bool has_gap_before(std::size_t index) const {
    return at(index).data() != at(index - 1).data() + at(index - 1).size();
  }

  // On one line, and the same however the source is wrapped or commented.
  [[nodiscard]] std::string quoted(Span span) const {
    std::string line;
    for (std::size_t i = span.begin; i < span.end; ++i) {
      if (i > span.begin && has_gap_before(i) && at(i - 1) != "(") line += ' ';
      line += at(i);
    }
    return "`" + shortened(line, kLongestQuote) + "`";
  }

  void add(std::string change, const std::vector<Splice>& splices) {
    found_.push_back({splices.front().piece, std::move(change), spliced(body_, splices)});
  }

  // ---- Statements

  Statement block(std::size_t open, bool is_whole_function = false) {
    const std::size_t close = cpp::closing(tokens_, open);
    std::vector<Statement> all;
    for (std::size_t index = open + 1; index < close; index = all.back().span.end) {
      all.push_back(statement(index, close, is_whole_function));
    }
    std::erase_if(all, [](const Statement& each) { return each.is_event; });
    for (std::size_t i = 1; i < all.size(); ++i) swap(all[i - 1], all[i]);
    return {.span = {open, close + 1}, .is_event = all.empty(), .is_single = all.size() == 1};
  }

  Statement statement(std::size_t begin, std::size_t scope_end, bool in_function = false) {
    while (at(begin) == "[" && at(begin + 1) == "[") begin = after(begin);
    const Token first = at(begin);
    if (first == "{") return block(begin);
    if (first == "if") return branch(begin, scope_end);
    if (first == "for" || first == "while") return loop(begin, scope_end);
    if (first == "do" || first == "try" || first == "catch" || first == "switch") {
      const std::size_t inner = at(begin + 1) == "(" ? after(begin + 1) : begin + 1;
      return {.span = {begin, statement(inner, scope_end).span.end}, .can_be_moved = false};
    }
    if (first == "case" || first == "default") {
      return {.span = {begin, first_of({begin, scope_end}, {":"}) + 1}, .can_be_moved = false};
    }
    return simple({begin, first_of({begin, scope_end}, {";"}) + 1}, scope_end, in_function);
  }

  Statement branch(std::size_t begin, std::size_t scope_end) {
    const std::size_t open = at(begin + 1) == "constexpr" ? begin + 2 : begin + 1;
    const Span header{open + 1, after(open) - 1};
    const Statement then = statement(header.end + 1, scope_end);
    const bool has_else = at(then.span.end) == "else";
    const Span whole{begin,
                     has_else ? statement(then.span.end + 1, scope_end).span.end : then.span.end};
    if (then.is_event && !has_else) return {.span = whole, .is_event = true};

    const std::size_t semicolon = first_of(header, {";"});
    const Span test{semicolon < header.end ? semicolon + 1 : header.begin, header.end};
    details(header);
    vary_test(test, /*may_declare=*/test.begin == header.begin, has_else || !then.is_single);
    return {whole};
  }

  Statement loop(std::size_t begin, std::size_t scope_end) {
    const Span header{begin + 2, after(begin + 1) - 1};
    const Span whole{begin, statement(header.end + 1, scope_end).span.end};
    add("drop the loop " + quoted({begin, header.end + 1}), {{text(whole), "{}"}});
    details(header);
    Span test = header;
    if (at(begin) == "for") {
      test.begin = first_of(header, {";"}) + 1;
      test.end = first_of(test, {";"});
    }
    if (!test.empty()) vary_test(test, /*may_declare=*/false, /*try_false=*/false);
    return {whole};
  }

  Statement simple(Span span, std::size_t scope_end, bool in_function) {
    const Token first = at(span.begin);
    if (first == "P" && at(span.begin + 2) == "event") return {.span = span, .is_event = true};
    const bool jumps = first == "return" || first == "break" || first == "continue";
    const std::size_t equals = first_of(span, {"="});
    const Span value{first == "return" ? span.begin + 1 : equals + 1, span.end - 1};
    Statement found{span, jumps ? std::vector<Token>() : declared_by(span)};
    const bool is_constant = !found.declares.empty() && value.begin + 1 == value.end &&
                             (!cpp::is_word(at(value.begin)) || mentions(value, {"true", "false"}));
    // Moving a jump up only drops the statement that it passes.
    found.can_be_moved = !jumps && !is_constant;

    const bool is_the_result = first == "return" && in_function && span.end == scope_end;
    if (!is_the_result && !mentions({span.end, std::max(span.end, scope_end)}, found.declares)) {
      add("drop " + quoted(span), {{text(span), "{}"}});
    }
    details(span);
    if (value.empty()) return found;
    const Span test{value.begin, first_of(value, {"?"})};
    if (test.end < value.end || first_of(value, {"&&", "||", "==", "!="}) < value.end) {
      vary_test(test, /*may_declare=*/false, /*try_false=*/true);
    }
    return found;
  }

  [[nodiscard]] std::vector<Token> declared_by(Span span) const {
    const std::size_t end = first_of(span, {"=", "(", "{", ";"});
    if (end < span.begin + 2) return {};
    if (at(end - 1) == "]") {
      const std::size_t open = first_of(span, {"["});
      if (!mentions({span.begin, open}, {"auto"})) return {};
      std::vector<Token> names(tokens_.data() + open + 1, tokens_.data() + end - 1);
      std::erase(names, ",");
      return names;
    }
    const Token type = at(end - 2);
    const bool follows_a_type =
        cpp::is_word(type) || type == ">" || ((type == "*" || type == "&") && end > span.begin + 2);
    if (follows_a_type && cpp::is_word(at(end - 1))) return {at(end - 1)};
    return {};
  }

  void swap(const Statement& a, const Statement& b) {
    if (!a.can_be_moved || !b.can_be_moved || mentions(b.span, a.declares)) return;
    add("swap " + quoted(a.span) + " and " + quoted(b.span),
        {{text(a.span), std::string(text(b.span))}, {text(b.span), std::string(text(a.span))}});
  }

  // ---- Expressions

  // The test is still made, as it may be a CAS. Only its result is changed.
  void vary_test(Span test, bool may_declare, bool try_false) {
    const std::vector<Token> declared = declared_by(test);
    const bool declares = !declared.empty() && first_of(test, {"="}) < test.end;
    if (declares && !may_declare) return;
    const std::string whole(text(test));
    const std::string lead = declares ? whole + "; " : "";
    const std::string value = "(" + (declares ? std::string(declared.front()) : whole) + ")";
    add("negate " + quoted(test), {{text(test), lead + "!" + value}});
    add("take " + quoted(test) + " as true", {{text(test), lead + "(" + value + " || true)"}});
    if (try_false) {
      add("take " + quoted(test) + " as false", {{text(test), lead + "(" + value + " && false)"}});
    }
    if (!declares) drop_operands(test);
  }

  void drop_operands(Span test) {
    if (first_of(test, {"?"}) < test.end) return;
    const Token joint = first_of(test, {"||"}) < test.end ? "||" : "&&";
    if (first_of(test, {joint}) == test.end) return;
    for (Span rest = test; !rest.empty();) {
      const Span operand{rest.begin, first_of(rest, {joint})};
      add("drop " + quoted(operand) + " from " + quoted(test),
          {{text(operand), joint == "&&" ? "true" : "false"}});
      drop_operands(operand);
      rest.begin = operand.end + 1;
    }
  }

  // Orders, bounds, and the bodies of lambdas.
  void details(Span span) {
    bool in_lambda = false;
    for (std::size_t i = span.begin; i < span.end; ++i) {
      const Token before = at(i - 1);
      in_lambda = in_lambda || (at(i) == "[" && (before == "(" || before == "," || before == "="));
      if (in_lambda && at(i) == "{") {
        i = block(i, /*is_whole_function=*/true).span.end - 1;
        in_lambda = false;
      } else {
        weaken_order(i, span);
        move_bound(i, span);
      }
    }
  }

  void weaken_order(std::size_t index, Span context) {
    const std::string prefix = "memory_order_";
    if (!at(index).starts_with(prefix)) return;
    const std::string order(at(index).substr(prefix.size()));
    std::vector<std::string> weaker{"relaxed"};
    if (order == "acq_rel") weaker = {"acquire", "release"};
    for (const std::string& other : weaker) {
      if (other == order) continue;
      add("weaken " + order + " to " + other + " in " + quoted(context),
          {{at(index), prefix + other}});
    }
  }

  // The maps are formatted so that only a comparison has a space on both sides of its `<` or `>`.
  void move_bound(std::size_t index, Span context) {
    static const std::map<Token, std::string> kMoved{
        {"<", "<="}, {"<=", "<"}, {">", ">="}, {">=", ">"}};
    const Token token = at(index);
    const Token before = at(index - 1);
    std::string moved;
    if (kMoved.contains(token) && has_gap_before(index) && has_gap_before(index + 1)) {
      moved = kMoved.at(token);
    } else if (token == "1" && (before == "+" || before == "-")) {
      moved = "0";
    } else if (token == "0" && (before == "==" || before == "!=")) {
      moved = "1";
    } else {
      return;
    }
    add("change `" + std::string(token) + "` to `" + moved + "` in " + quoted(context),
        {{token, moved}});
  }

  std::string_view body_;
  cpp::Tokens tokens_;
  std::vector<Mutation> found_;
};

}  // namespace

std::vector<Mutation> mutations_of(std::string_view body) { return Mutator(body).run(); }

}  // namespace chmlab::labs
