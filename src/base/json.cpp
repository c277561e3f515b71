#include "base/json.hpp"

#include <iostream>
#include <nlohmann/json.hpp>

#include "base/bad_input.hpp"

namespace chmlab {
namespace {

using Value = nlohmann::ordered_json;

template <class T>
std::unique_ptr<Value> boxed(T&& value) {
  return std::make_unique<Value>(std::forward<T>(value));
}

void expect(bool matches, const char* wanted, const Value& found) {
  if (matches) return;
  throw BadInput(std::string("expected ") + wanted + " in JSON, found " + found.type_name());
}

}  // namespace

Json::Json(std::unique_ptr<Value> value) : value_(std::move(value)) {}
Json::Json() : Json(boxed(nullptr)) {}
Json::Json(bool value) : Json(boxed(value)) {}
Json::Json(double value) : Json(boxed(value)) {}
Json::Json(const char* text) : Json(std::string(text)) {}
Json::Json(std::string_view text) : Json(std::string(text)) {}
Json::Json(const std::string& text) : Json(boxed(text)) {}
Json::Json(const Json& other) : Json(boxed(*other.value_)) {}
Json::Json(Json&& other) noexcept = default;
Json& Json::operator=(Json&& other) noexcept = default;
Json::~Json() = default;

Json& Json::operator=(const Json& other) {
  if (this != &other) value_ = boxed(*other.value_);
  return *this;
}

Json Json::from_signed(std::int64_t number) { return Json(boxed(number)); }
Json Json::from_unsigned(std::uint64_t number) { return Json(boxed(number)); }
Json Json::array() { return Json(boxed(Value::array())); }

Json Json::object(std::initializer_list<std::pair<std::string_view, Json>> members) {
  Json result(boxed(Value::object()));
  for (const auto& [key, value] : members) result.set(key, value);
  return result;
}

Json Json::parse(std::string_view text, const std::string& name) {
  // Copying and printing recurse, so depth is bounded where a document comes in.
  const auto limit_depth = [&](int depth, Value::parse_event_t /*event*/, Value& /*parsed*/) {
    if (depth > 200) throw BadInput(name + " is nested too deeply");
    return true;
  };
  try {
    return Json(boxed(Value::parse(text, limit_depth)));
  } catch (const Value::exception& error) {
    const std::string message = error.what();
    throw BadInput(name + " is not valid JSON: " + message.substr(message.find("] ") + 2));
  }
}

Json& Json::push(Json item) {
  value_->push_back(std::move(*item.value_));
  return *this;
}

Json& Json::set(std::string_view key, Json value) {
  (*value_)[std::string(key)] = std::move(*value.value_);
  return *this;
}

bool Json::is_null() const { return value_->is_null(); }
bool Json::contains(std::string_view key) const { return value_->contains(std::string(key)); }

Json Json::at(std::string_view key) const {
  if (!contains(key)) throw BadInput("the JSON member '" + std::string(key) + "' is missing");
  return Json(boxed(value_->at(std::string(key))));
}

std::vector<std::string> Json::keys() const {
  expect(value_->is_object(), "an object", *value_);
  std::vector<std::string> names;
  for (auto member = value_->begin(); member != value_->end(); ++member) {
    names.push_back(member.key());
  }
  return names;
}

std::vector<Json> Json::items() const {
  expect(value_->is_array(), "an array", *value_);
  std::vector<Json> copies;
  for (const Value& item : *value_) copies.push_back(Json(boxed(item)));
  return copies;
}

std::string Json::as_string() const {
  expect(value_->is_string(), "a string", *value_);
  return value_->get<std::string>();
}

double Json::as_double() const {
  expect(value_->is_number(), "a number", *value_);
  return value_->get<double>();
}

std::int64_t Json::as_integer() const {
  expect(value_->is_number_integer(), "a whole number", *value_);
  return value_->get<std::int64_t>();
}

bool Json::as_bool() const {
  expect(value_->is_boolean(), "true or false", *value_);
  return value_->get<bool>();
}

std::string Json::dump(int indent) const {
  return value_->dump(indent, ' ', false, Value::error_handler_t::replace);
}

bool Json::operator==(const Json& other) const { return *value_ == *other.value_; }

void print_json(const Json& document) { std::cout << document.dump(2) << '\n'; }

}  // namespace chmlab
