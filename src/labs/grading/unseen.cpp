#include "labs/grading/unseen.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/cpp_source.hpp"
#include "base/text.hpp"
#include "labs/folder/sources.hpp"

namespace chmlab::labs {
namespace {

using cpp::Token;

bool is_unseen(Token before, Token token, Token next) {
  if (token == "volatile") return before.find("asm") == Token::npos;
  if (token.starts_with("__atomic_") || token.starts_with("__sync_") || token == "_Atomic")
    return true;
  if (token == "binary_semaphore" || token == "counting_semaphore") return true;
  // An unseen fence orders nothing, so it cannot help an answer to pass.
  const bool is_atomic =
      token == "atomic" || (token.starts_with("atomic_") && !token.ends_with("_fence"));
  return is_atomic && (before == "::" || next == "<" || cpp::is_word(next));
}

void add_unseen(std::string_view code, cpp::Tokens& found) {
  const cpp::Tokens tokens = cpp::tokens_of(code);
  for (std::size_t i = 0; i < tokens.size() && tokens[0] != "include"; ++i) {
    const Token before = i > 0 ? tokens[i - 1] : "";
    if (is_unseen(before, tokens[i], i + 1 < tokens.size() ? tokens[i + 1] : ""))
      found.push_back(tokens[i]);
  }
}

cpp::Tokens unseen_in(const cpp::Declaration& declaration) {
  const bool is_type = declaration.kind == cpp::Declaration::Kind::type;
  const std::string_view code = is_type ? declaration.heading() : declaration.text;
  cpp::Tokens found;
  add_unseen(code, found);
  for (const Token token : cpp::tokens_of(code)) {
    if (token.starts_with('#')) add_unseen(token.substr(1), found);
  }
  return found;
}

// The library keeps a few statistics in std::atomic itself.
std::optional<Token> first_added(std::string_view text, std::string_view original) {
  std::map<std::pair<std::string_view, std::string_view>, std::size_t> allowed;
  for (const cpp::Declaration& each : cpp::declarations_in(original)) {
    allowed[{each.owner, each.name}] += unseen_in(each).size();
  }
  for (const cpp::Declaration& each : cpp::declarations_in(text)) {
    std::size_t& left = allowed[{each.owner, each.name}];
    for (const Token token : unseen_in(each)) {
      if (left-- == 0) return token;
    }
  }
  return std::nullopt;
}

// Work that was carried over has other line numbers than the student's file, so it goes by text.
std::string place_of(std::string_view text, Token token, const Work& work) {
  const std::size_t at = cpp::offset_in(text, token);
  const std::size_t start = text.rfind('\n', at) + 1;
  const std::string_view line = trim(text.substr(start, text.find('\n', at) - start));
  for (const auto& [name, path] : work.paths) {
    const std::string_view written = work.written.at(name);
    const std::size_t found = written.find(line);
    if (found == std::string_view::npos) continue;
    constexpr std::size_t kMostQuoted = 100;
    return name + ":" + std::to_string(cpp::line_in(written, written.substr(found))) + ": " +
           shortened(line, kMostQuoted) + "\n";
  }
  return "";
}

}  // namespace

std::optional<std::string> unseen_sharing(const Lab& lab, const Work& work) {
  for (const auto& [path, original] : library_headers(lab.map)) {
    const std::string& text = work.library.at(path);
    const std::optional<Token> token =
        text == original ? std::nullopt : first_added(text, original);
    if (!token) continue;
    const std::string name = (token->starts_with("atomic") ? "std::" : "") + std::string(*token);
    return place_of(text, *token, work) + "The checks cannot see what threads share through " +
           name +
           ", so they would never switch threads\nthere, and a wrong answer could pass. Use the "
           "map's own fields, or declare one as\n`typename P::template Atomic<T>`: it has "
           "std::atomic's calls, and is std::atomic on a real machine.";
  }
  return std::nullopt;
}

}  // namespace chmlab::labs
