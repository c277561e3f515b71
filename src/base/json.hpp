// A JSON value. It is nlohmann's underneath, which only json.cpp pays to compile.
//
//   Json rows = Json::array();
//   rows.push(Json::object({{"map", name}, {"threads", 2}}));
//   print_json(Json::object().set("results", std::move(rows)));
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace chmlab {

class Json {
 public:
  // NOLINTBEGIN(google-explicit-constructor): values convert so that literals read like JSON.
  Json();  // null
  Json(bool value);
  Json(double value);
  Json(const char* text);
  Json(std::string_view text);
  Json(const std::string& text);
  template <std::signed_integral T>
  Json(T number) : Json(from_signed(number)) {}
  template <std::unsigned_integral T>
  Json(T number) : Json(from_unsigned(number)) {}
  template <class T>
  Json(const std::vector<T>& items) : Json(array()) {
    for (const T& item : items) push(item);
  }
  // NOLINTEND(google-explicit-constructor)

  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(const Json& other);
  Json& operator=(Json&& other) noexcept;
  ~Json();

  static Json array();
  // Members keep the order they were added in.
  static Json object(std::initializer_list<std::pair<std::string_view, Json>> members = {});
  // Throws BadInput, which calls the document `name`.
  static Json parse(std::string_view text, const std::string& name);

  Json& push(Json item);
  Json& set(std::string_view key, Json value);

  // Reading gives copies. A missing member or a wrong type throws BadInput.
  [[nodiscard]] bool is_null() const;
  [[nodiscard]] bool contains(std::string_view key) const;
  [[nodiscard]] Json at(std::string_view key) const;
  [[nodiscard]] std::vector<std::string> keys() const;
  [[nodiscard]] std::vector<Json> items() const;
  [[nodiscard]] std::string as_string() const;
  [[nodiscard]] double as_double() const;
  [[nodiscard]] std::int64_t as_integer() const;
  [[nodiscard]] bool as_bool() const;

  // One line unless indented. Bytes that are not UTF-8 become U+FFFD.
  [[nodiscard]] std::string dump(int indent = -1) const;

  bool operator==(const Json& other) const;

 private:
  explicit Json(std::unique_ptr<nlohmann::ordered_json> value);
  static Json from_signed(std::int64_t number);
  static Json from_unsigned(std::uint64_t number);

  std::unique_ptr<nlohmann::ordered_json> value_;
};

// Writes the document that --json promises to stdout.
void print_json(const Json& document);

}  // namespace chmlab
