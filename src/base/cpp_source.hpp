// Finds things in C++ source: its tokens, and what its namespaces and classes declare. This is no
// parser, and expands no macro. It never fails: text that is not C++ just gives odd declarations.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace chmlab::cpp {

// A word, a number, a literal, an operator or a whole directive. It points into the source.
using Token = std::string_view;
using Tokens = std::vector<Token>;

// Comments are left out. `>>` is two tokens, as it closes two templates.
Tokens tokens_of(std::string_view source);

bool is_word(Token token);
bool is_opening(Token token);  // a round, square or curly bracket

// The index of the bracket that closes the one at `open`; the last index if none does.
std::size_t closing(const Tokens& tokens, std::size_t open);
// The first bracket that is seen to have no partner.
std::optional<Token> unmatched_bracket(const Tokens& tokens);

// The source from the start of one piece of it to the end of another.
std::string_view spanning(std::string_view first, std::string_view last);
std::size_t offset_in(std::string_view source, std::string_view piece);
int line_in(std::string_view source, std::string_view piece);  // from 1

// Its views point into the source.
struct Declaration {
  enum class Kind : std::uint8_t { directive, type, function, other };

  Kind kind = Kind::other;
  std::size_t depth = 0;   // rises with each namespace and class around it
  std::string_view owner;  // the class that it is directly in, if any
  std::string_view name;   // "put", "~Segment", "operator==", "count_"; empty if it has none
  std::string_view text;   // from its template heading to its last brace or semicolon
  std::string_view body;   // with the braces; empty unless this defines a type or a function

  [[nodiscard]] bool defines_function() const { return kind == Kind::function && !body.empty(); }
  // All that comes before the body.
  [[nodiscard]] std::string_view heading() const;
};

// In the order of the source, so a class comes before its members. Nothing inside a function.
std::vector<Declaration> declarations_in(std::string_view source);

// The outermost that is called "put_val", "Segment::put" or "SizeCtl".
std::optional<Declaration> find_declaration(std::string_view source, std::string_view symbol);

// The lines of comment directly above a declaration, from the start of the first. If there are
// none, it is empty and stands at the start of the declaration's line.
std::string_view comment_above(std::string_view source, const Declaration& declaration);

}  // namespace chmlab::cpp
