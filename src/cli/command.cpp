#include "cli/command.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "base/text.hpp"

namespace chmlab {
namespace {

constexpr std::array<std::string_view, 11> kHelpOrder = {
    "compare",  "simulate",  "explore",   "show",     "tour",    "lab",
    "lab list", "lab start", "lab check", "lab hint", "lab pack"};

const Registration*& newest_registration() {
  static const Registration* newest = nullptr;
  return newest;
}

std::uint64_t parse_integer(std::string_view name, const std::string& text, std::uint64_t min,
                            std::uint64_t max) {
  std::uint64_t number = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end || number < min || number > max) {
    throw BadInput(std::string(name) + " takes a whole number from " + std::to_string(min) +
                   " to " + std::to_string(max) + ", not '" + text + "'");
  }
  return number;
}

template <class T>
void append_once(std::vector<T>& items, T item) {
  if (std::find(items.begin(), items.end(), item) == items.end()) items.push_back(std::move(item));
}

}  // namespace

Parameter flag(std::string name, std::string help) {
  return {std::move(name), "", std::move(help)};
}

Parameter option(std::string name, std::string value_name, std::string help) {
  return {std::move(name), std::move(value_name), std::move(help)};
}

Parameter positional(std::string name, std::string help) {
  return {std::move(name), "", std::move(help)};
}

Parameter required(Parameter parameter) {
  parameter.required = true;
  return parameter;
}

Parameter repeated(Parameter parameter) {
  parameter.repeated = true;
  return parameter;
}

Parameter hidden(Parameter parameter) {
  parameter.hidden = true;
  return parameter;
}

bool Arguments::has(std::string_view name) const { return given_.find(name) != given_.end(); }

std::optional<std::string> Arguments::value(std::string_view name) const {
  const std::vector<std::string> all = values(name);
  if (all.empty()) return std::nullopt;
  return all.back();
}

std::string Arguments::text(std::string_view name) const { return value(name).value_or(""); }

std::vector<std::string> Arguments::values(std::string_view name) const {
  const auto found = given_.find(name);
  return found == given_.end() ? std::vector<std::string>() : found->second;
}

std::vector<std::string> Arguments::list(std::string_view name) const {
  std::vector<std::string> items;
  for (const std::string& given : values(name)) {
    for (const std::string_view item : split(given, ',')) {
      if (trim(item).empty()) {
        throw BadInput(std::string(name) + " has an empty item in '" + given + "'");
      }
      append_once(items, std::string(trim(item)));
    }
  }
  return items;
}

std::vector<std::string> Arguments::choices(std::string_view name,
                                            const std::vector<std::string>& valid) const {
  std::vector<std::string> items = list(name);
  for (const std::string& item : items) {
    if (std::find(valid.begin(), valid.end(), item) == valid.end()) {
      throw BadInput(std::string(name) + " does not know '" + item + "'; choose from " +
                     join(valid, ", "));
    }
  }
  return items;
}

std::optional<std::uint64_t> Arguments::integer(std::string_view name, std::uint64_t min,
                                                std::uint64_t max) const {
  if (!has(name)) return std::nullopt;
  return parse_integer(name, text(name), min, max);
}

std::vector<std::uint64_t> Arguments::integers(std::string_view name, std::uint64_t min,
                                               std::uint64_t max) const {
  std::vector<std::uint64_t> numbers;
  for (const std::string& item : list(name)) {
    append_once(numbers, parse_integer(name, item, min, max));
  }
  return numbers;
}

Registration::Registration(Command (*describe)()) noexcept
    : describe_(describe), next_(std::exchange(newest_registration(), this)) {}

std::vector<Command> Registration::all() {
  std::map<std::pair<std::ptrdiff_t, std::string>, Command> ordered;
  for (const Registration* each = newest_registration(); each != nullptr; each = each->next_) {
    const Command command = each->describe_();
    const auto* place = std::find(kHelpOrder.begin(), kHelpOrder.end(), command.name);
    ordered[{place - kHelpOrder.begin(), command.name}] = command;
  }
  std::vector<Command> commands;
  commands.reserve(ordered.size());
  for (auto& [place, command] : ordered) commands.push_back(std::move(command));
  return commands;
}

}  // namespace chmlab
