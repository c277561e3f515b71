#include "scenario/format/call_parser.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "chm/hash.hpp"
#include "scenario/format/spelling.hpp"

namespace chmlab::explorer {
namespace {

// Brackets and commas separate too, so "put(1, 10);" reads as "put 1 10". So do the no-break and
// ideographic spaces, which come with text that was pasted.
std::size_t separator_length(std::string_view rest) {
  if (is_ascii_space(rest[0]) || std::string_view("(),;").find(rest[0]) != std::string::npos) {
    return 1;
  }
  for (const std::string_view space : {"\u00a0", "\u3000"}) {
    if (rest.starts_with(space)) return space.size();
  }
  return 0;
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  while (!text.empty()) {
    std::size_t length = 0;
    while (length < text.size() && separator_length(text.substr(length)) == 0) ++length;
    if (length > 0) words.push_back(text.substr(0, length));
    text.remove_prefix(length > 0 ? length : separator_length(text));
  }
  return words;
}

bool looks_like_integer(std::string_view word) {
  if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
  return !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
}

std::int64_t parse_integer(std::string_view word, const std::string& what) {
  if (!looks_like_integer(word))
    throw BadInput(what + " must be an integer, not " + in_quotes(word));
  if (word.starts_with('+')) word.remove_prefix(1);
  std::int64_t number = 0;
  if (std::from_chars(word.data(), word.data() + word.size(), number).ec != std::errc()) {
    throw BadInput(in_quotes(word) + " does not fit in 64 bits");
  }
  return number;
}

std::string usage_of(const Signature& signature) {
  static const std::map<char, std::string> names{
      {'K', " KEY"}, {'E', " EXPECTED"}, {'V', " VALUE"}, {'A', " VALUE|none"}, {'N', " COUNT"}};
  std::string usage(signature.name);
  for (const char kind : signature.arguments) usage += names.at(kind);
  return "'" + usage + "'";
}

const Signature& find_signature(std::string_view name, std::size_t arguments) {
  static const std::map<std::string, std::string> java_names{{"isempty", "empty"},
                                                             {"mappingcount", "size"}};
  std::string letters = bare_letters(name);
  if (java_names.contains(letters)) letters = java_names.at(letters);

  std::vector<std::string> names;
  std::vector<std::string> usages;
  for (const Signature& signature : signatures()) {
    names.emplace_back(signature.name);
    if (bare_letters(signature.name) != letters) continue;
    if (signature.arguments.size() == arguments) return signature;
    usages.push_back(usage_of(signature));
  }
  if (letters == "contains") {  // In Java it looks for a value, in C++ for a key.
    throw BadInput("'contains' is ambiguous; did you mean 'contains_key' or 'contains_value'?");
  }
  if (usages.empty()) throw BadInput(unknown_word("call", name, names));
  throw BadInput("wrong number of arguments; write " + join(usages, " or "));
}

void set_argument(Call& call, char kind, std::string_view word) {
  if (kind == 'E') {
    call.expected = parse_integer(word, "the expected value");
  } else if (kind == 'A' && (word == "none" || word == "null")) {
    call.removes = true;
  } else if (kind == 'N') {
    call.value = parse_integer(word, "the count");
    if (call.value < 0 || call.value > kMaxCapacity) {
      throw BadInput("the count must be from 0 to " + std::to_string(kMaxCapacity));
    }
  } else {
    call.value = parse_integer(word, "a value");
  }
}

// Java's source would quote a word; the quotes also make "12" a word and not a number.
bool is_quoted(std::string_view word) {
  return word.size() >= 2 && word.front() == word.back() &&
         (word.front() == '"' || word.front() == '\'');
}

KeyInfo describe_number(std::int64_t number) {
  const std::uint64_t hash = std::in_range<std::int32_t>(number)
                                 ? chm::JavaHash()(static_cast<std::int32_t>(number))
                                 : chm::JavaHash()(number);
  return {std::to_string(number), static_cast<std::uint32_t>(hash)};
}

KeyInfo describe_word(const std::string& word) {
  const bool needs_quotes = word.empty() || looks_like_integer(word) || is_quoted(word) ||
                            word.find("..") != std::string::npos;
  return {needs_quotes ? '"' + word + '"' : word,
          static_cast<std::uint32_t>(chm::JavaHash()(word))};
}

}  // namespace

std::vector<Call> CallParser::parse(std::string_view text, bool allow_ranges) {
  const Words words = words_of(text);
  if (!words.empty() && words[0] == "if") return parse_conditional(words);
  return parse_plain(words, allow_ranges);
}

std::vector<Call> CallParser::parse_plain(const Words& words, bool allow_ranges) {
  if (words.empty()) throw BadInput("a call is empty; write one such as 'put 1 10'");
  const Signature& signature = find_signature(words[0], words.size() - 1);
  Call call{.op = signature.op};
  for (std::size_t i = has_key(call.op) ? 1 : 0; i < signature.arguments.size(); ++i) {
    set_argument(call, signature.arguments[i], words[i + 1]);
  }
  if (!has_key(call.op)) return {call};

  std::vector<Call> calls;
  for (const std::uint32_t key : parse_keys(words[1], allow_ranges)) {
    call.key = key;
    calls.push_back(call);
  }
  return calls;
}

std::vector<Call> CallParser::parse_conditional(const Words& words) {
  const bool negated = words.size() > 1 && words[1] == "not";
  const auto check = words.begin() + (negated ? 2 : 1);
  if (words.end() - check < 4 || check[2] != "then" ||
      find_signature(check[0], 1).op != Op::contains_key) {
    throw BadInput("write 'if contains_key KEY then CALL' or 'if not contains_key KEY then CALL'");
  }
  const Call first = parse_plain({check, check + 2}, false).front();
  Call second = parse_plain({check + 3, words.end()}, false).front();
  second.when = negated ? When::if_not_found : When::if_found;
  return {first, second};
}

std::vector<std::uint32_t> CallParser::parse_keys(std::string_view word, bool allow_ranges) {
  if (word.size() > kMaxKeyBytes) {
    throw BadInput("a key may have " + std::to_string(kMaxKeyBytes) + " bytes at most");
  }
  if (is_quoted(word)) return {number_of(std::string(word.substr(1, word.size() - 2)))};
  if (looks_like_integer(word)) return {number_of(parse_integer(word, "a key"))};
  const std::size_t dots = word.find("..");
  if (dots == std::string_view::npos) return {number_of(std::string(word))};

  if (!allow_ranges) throw BadInput("a range of keys is allowed only in 'setup' and 'after'");
  const std::int64_t first = parse_integer(word.substr(0, dots), "the start of a range");
  const std::int64_t end = parse_integer(word.substr(dots + 2), "the end of a range");
  if (end <= first)
    throw BadInput("the range " + in_quotes(word) + " is empty; its end is left out");
  if (static_cast<std::uint64_t>(end) - static_cast<std::uint64_t>(first) > kMaxSetupCalls) {
    throw BadInput("a range may have " + std::to_string(kMaxSetupCalls) + " keys at most");
  }
  std::vector<std::uint32_t> keys;
  for (std::int64_t key = first; key < end; ++key) keys.push_back(number_of(key));
  return keys;
}

std::uint32_t CallParser::number_of(const Key& key) {
  return numbers_.emplace(key, static_cast<std::uint32_t>(numbers_.size())).first->second;
}

void CallParser::finish(Scenario& scenario) const {
  std::vector<std::uint32_t> sorted_number(numbers_.size());
  for (const auto& [key, number] : numbers_) {
    sorted_number[number] = static_cast<std::uint32_t>(scenario.keys.size());
    const std::int64_t* integer = std::get_if<std::int64_t>(&key);
    scenario.keys.push_back(integer != nullptr ? describe_number(*integer)
                                               : describe_word(std::get<std::string>(key)));
  }
  const auto renumber = [&](std::vector<Call>& calls) {
    for (Call& call : calls) {
      if (has_key(call.op)) call.key = sorted_number[call.key];
    }
  };
  renumber(scenario.setup);
  for (ThreadScript& thread : scenario.threads) renumber(thread.calls);
  renumber(scenario.after);
}

}  // namespace chmlab::explorer
