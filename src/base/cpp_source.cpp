#include "base/cpp_source.hpp"

#include <algorithm>
#include <cctype>
#include <initializer_list>

#include "base/text.hpp"

namespace chmlab::cpp {
namespace {

constexpr std::size_t kNoPlace = std::string_view::npos;

bool is_word_letter(char letter) {
  const auto byte = static_cast<unsigned char>(letter);
  return std::isalnum(byte) != 0 || letter == '_' || byte >= 0x80;
}

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool is_among(Token token, std::initializer_list<Token> words) {
  return std::find(words.begin(), words.end(), token) != words.end();
}

bool is_closing(Token token) { return is_among(token, {")", "]", "}"}); }

// ---- The length of what the text starts with

std::size_t length_through(std::string_view text, std::string_view end, std::size_t from) {
  const std::size_t found = text.find(end, from);
  return found == kNoPlace ? text.size() : found + end.size();
}

std::size_t length_of_line(std::string_view text) {
  std::size_t end = text.find('\n');
  while (end != kNoPlace && text[end - 1] == '\\') end = text.find('\n', end + 1);
  return std::min(end, text.size());
}

std::size_t length_of_gap(std::string_view text) {
  if (text.starts_with("//")) return length_of_line(text);
  if (text.starts_with("/*")) return length_through(text, "*/", 2);
  return is_ascii_space(text[0]) ? 1 : 0;
}

std::size_t length_of_literal(std::string_view text) {
  std::size_t end = 1;
  while (end < text.size() && text[end] != text[0] && text[end] != '\n') {
    end += text[end] == '\\' ? 2 : 1;
  }
  return std::min(end + 1, text.size());
}

std::size_t length_of_token(std::string_view text) {
  if (text[0] == '#') return length_of_line(text);
  if (text[0] == '"' || text[0] == '\'') return length_of_literal(text);
  if (text.starts_with("R\"")) {
    const std::size_t open = std::min(text.find('('), text.size());
    return length_through(text, ")" + std::string(text.substr(2, open - 2)) + "\"", open);
  }
  if (is_word_letter(text[0])) {
    const auto goes_on = [&](char letter) {
      return is_word_letter(letter) || (is_digit(text[0]) && (letter == '\'' || letter == '.'));
    };
    return std::find_if_not(text.begin(), text.end(), goes_on) - text.begin();
  }
  const bool is_pair = is_among(
      text.substr(0, 2),
      {"::", "->", "&&", "||", "==", "!=", "<=", ">=", "++", "--", "+=", "-=", "|=", "&=", "<<"});
  return is_pair ? 2 : 1;
}

// Reads one declaration, as far as its semicolon or the brace that opens its body.
class Heading {
 public:
  using Kind = Declaration::Kind;

  Heading(const Tokens& tokens, std::size_t first) : end(first), tokens_(tokens), first_(first) {
    for (; end + 1 < tokens.size() && !is_over(); ++end) {
      if (angles_ == 0 && !named_) look_for_name();
      const Token token = tokens[end];
      if (token == "<" && !assigned_ && is_word(before())) ++angles_;
      if (token == ">" && angles_ > 0) --angles_;
      if (token == "=" && angles_ == 0) assigned_ = true;
      if (token == ":" && kind == Kind::function) initialisers_ = true;
      if (is_opening(token)) end = closing(tokens, end);
    }
    end = std::min(end, tokens.size() - 1);
  }

  Kind kind = Kind::other;
  std::string_view name;
  bool is_namespace = false;
  std::size_t end;

 private:
  [[nodiscard]] Token before() const { return end > first_ ? tokens_[end - 1] : Token(); }

  [[nodiscard]] bool is_over() const {
    if (tokens_[end] == ";" || is_closing(tokens_[end])) return true;
    if (tokens_[end] != "{" || assigned_) return false;
    const bool initialises_a_member = initialisers_ && (is_word(before()) || before() == ">");
    return is_namespace || (kind != Kind::other && !initialises_a_member);
  }

  void look_for_name() {
    const Token token = tokens_[end];
    const bool takes_brackets = is_among(
        token, {"alignas", "decltype", "noexcept", "requires", "explicit", "__attribute__"});
    if (token == "operator") {
      name_operator();
    } else if (token == "namespace" || (before() == "extern" && token[0] == '"')) {
      named_ = is_namespace = true;
    } else if (is_among(token, {"friend", "static_assert"})) {
      named_ = true;
      name = {};
      if (token == "friend") kind = Kind::function;  // it may have a body
    } else if (is_among(token, {"class", "struct", "union"})) {
      if (before() != "enum") kind = Kind::type;
    } else if (is_word(token) && !takes_brackets && !is_among(token, {"final", "template"})) {
      name = before() == "~" ? spanning(before(), token) : token;
    } else if (token == "(" && !name.empty() && name.ends_with(before())) {
      named_ = true;
      kind = Kind::function;
    } else if (is_among(token, {"=", ":", "{"}) || (token == "[" && tokens_[end + 1] != "[")) {
      named_ = true;
    }
  }

  void name_operator() {
    const std::size_t start = end;
    end = std::min(end + 2, tokens_.size() - 1);  // the operator itself may be "()"
    while (end + 1 < tokens_.size() && tokens_[end] != "(") ++end;
    name = spanning(tokens_[start], tokens_[end - 1]);
    named_ = true;
    kind = Kind::function;
  }

  const Tokens& tokens_;
  std::size_t first_;
  int angles_ = 0;
  bool named_ = false;
  bool assigned_ = false;
  bool initialisers_ = false;
};

}  // namespace

Tokens tokens_of(std::string_view source) {
  Tokens tokens;
  while (!source.empty()) {
    const std::size_t gap = length_of_gap(source);
    if (gap == 0) tokens.push_back(source.substr(0, length_of_token(source)));
    source.remove_prefix(gap > 0 ? gap : tokens.back().size());
  }
  return tokens;
}

bool is_word(Token token) {
  return !token.empty() && is_word_letter(token[0]) && !is_digit(token[0]) && token.back() != '"';
}

bool is_opening(Token token) { return is_among(token, {"(", "[", "{"}); }

std::size_t closing(const Tokens& tokens, std::size_t open) {
  std::size_t at = open;
  for (int depth = 0; at + 1 < tokens.size(); ++at) {
    depth += is_opening(tokens[at]) ? 1 : is_closing(tokens[at]) ? -1 : 0;
    if (depth == 0) break;
  }
  return at;
}

std::optional<Token> unmatched_bracket(const Tokens& tokens) {
  Tokens open;
  for (const Token token : tokens) {
    if (is_opening(token)) open.push_back(token);
    if (!is_closing(token)) continue;
    const Token partner = token == ")" ? "(" : token == "]" ? "[" : "{";
    if (open.empty()) return token;
    if (open.back() != partner) return open.back() == "{" ? token : open.back();
    open.pop_back();
  }
  return open.empty() ? std::nullopt : std::optional(open.back());
}

std::string_view spanning(std::string_view first, std::string_view last) {
  return {first.data(), static_cast<std::size_t>(last.data() - first.data()) + last.size()};
}

std::size_t offset_in(std::string_view source, std::string_view piece) {
  return static_cast<std::size_t>(piece.data() - source.data());
}

int line_in(std::string_view source, std::string_view piece) {
  return 1 + static_cast<int>(std::count(source.data(), piece.data(), '\n'));
}

std::string_view Declaration::heading() const {
  return body.empty() ? text : text.substr(0, offset_in(text, body));
}

std::vector<Declaration> declarations_in(std::string_view source) {
  using Kind = Declaration::Kind;
  const Tokens tokens = tokens_of(source);
  std::vector<Declaration> all;
  std::vector<std::string_view> owners{""};
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    const Token first = tokens[at];
    if (first == "}" && owners.size() > 1) owners.pop_back();
    if (first[0] == '#')
      all.push_back({Kind::directive, owners.size(), owners.back(), {}, first, {}});
    const bool declares_nothing = is_among(first, {"public", "protected", "private", ":", ";"});
    if (first[0] == '#' || is_closing(first) || declares_nothing) continue;

    const Heading heading(tokens, at);
    at = heading.end;
    const bool has_body = tokens[at] == "{";
    if (heading.is_namespace && has_body) {
      owners.emplace_back();
      continue;
    }
    Declaration& found = all.emplace_back(Declaration{
        heading.kind, owners.size(), owners.back(), heading.name, spanning(first, tokens[at]), {}});
    if (!has_body) continue;
    const std::size_t close = closing(tokens, at);
    const bool has_semicolon = close + 1 < tokens.size() && tokens[close + 1] == ";";
    found.body = spanning(tokens[at], tokens[close]);
    found.text = spanning(first, tokens[has_semicolon ? close + 1 : close]);
    if (found.kind == Kind::type) {
      owners.push_back(found.name);
    } else {
      at = close;
    }
  }
  return all;
}

std::optional<Declaration> find_declaration(std::string_view source, std::string_view symbol) {
  const std::size_t colons = symbol.rfind("::");
  const std::string_view name = colons == kNoPlace ? symbol : symbol.substr(colons + 2);
  std::string_view owner = colons == kNoPlace ? "" : symbol.substr(0, colons);
  owner.remove_prefix(owner.rfind(':') + 1);
  std::optional<Declaration> best;
  for (const Declaration& each : declarations_in(source)) {
    if (name.empty() || each.name != name || (!owner.empty() && each.owner != owner)) continue;
    if (!best || each.depth < best->depth) best = each;
  }
  return best;
}

std::string_view comment_above(std::string_view source, const Declaration& declaration) {
  const auto line_start = [&](std::size_t at) {
    return at == 0 ? 0 : source.rfind('\n', at - 1) + 1;
  };
  const std::size_t end = line_start(offset_in(source, declaration.text));
  std::size_t start = end;
  while (start > 0) {
    const std::size_t above = line_start(start - 1);
    if (!trim(source.substr(above, start - above)).starts_with("//")) break;
    start = above;
  }
  return source.substr(start, end - start);
}

}  // namespace chmlab::cpp
