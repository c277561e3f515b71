#include "base/text.hpp"

#include <gtest/gtest.h>

#include "base/bad_input.hpp"
#include "base/json.hpp"
#include "base/terminal.hpp"

namespace chmlab {
namespace {

TEST(Text, TerminalSafeSpellsOutWhatCouldCommandATerminal) {
  EXPECT_EQ(terminal_safe("a\x1b[2J\n\x7f"), "a\\x1b[2J\\x0a\\x7f");
  EXPECT_EQ(terminal_safe("\xc2\x9b|\xff"), "\\u009b|\\xff");
  EXPECT_EQ(terminal_safe(std::string{'\xe2', '\x80', '\xae'}), "\\u202e");
  EXPECT_EQ(terminal_safe("分段锁 café"), "分段锁 café");
}

TEST(Text, OnlyWellFormedUtf8IsValid) {
  EXPECT_EQ(find_invalid_utf8("a é 锁 😀"), std::string_view::npos);
  for (const char* bad : {"a\xc0\xaf", "a\xe0\x80\xaf", "a\xed\xa0\x80", "a\xf4\x90\x80\x80",
                          "a\xe9\x94", "a\x80", "a\xe9z!"}) {
    EXPECT_EQ(find_invalid_utf8(bad), 1U) << terminal_safe(bad);
  }
}

TEST(Text, ShorteningNeverCutsACharacter) {
  EXPECT_EQ(shortened("分段锁", 2), "分段…");
  EXPECT_EQ(shortened("分段锁", 3), "分段锁");
}

TEST(Text, MarkupIsEscapedForHtmlAndForScripts) {
  EXPECT_EQ(html_escaped("<a b=\"'&\">"), "&lt;a b=&quot;&#39;&amp;&quot;&gt;");
  const Json word("</script><!--");
  const std::string safe = script_safe_json(word.dump());
  EXPECT_EQ(safe.find('<'), std::string::npos);
  EXPECT_TRUE(Json::parse(safe, "it") == word);
}

TEST(Text, AMarkerInsideAReplacementIsLeftAlone) {
  EXPECT_EQ(fill_template("@a @b", {{"@a", "@b"}, {"@b", "@a"}}), "@b @a");
}

TEST(Text, ThousandsAreGrouped) {
  EXPECT_EQ(with_commas(999), "999");
  EXPECT_EQ(with_commas(1'234'567), "1,234,567");
}

TEST(Table, ChineseCharactersTakeTwoColumns) {
  EXPECT_EQ(format_table({{"扩容", "1"}, {"put", "20"}}), "扩容   1\nput   20\n");
}

TEST(JsonValue, KeepsOrderAndWholeNumbers) {
  Json document = Json::object({{"z", UINT64_MAX}, {"a", std::vector<int>{-1, 2}}});
  document.set("m", "\xff");
  EXPECT_EQ(document.dump(), R"({"z":18446744073709551615,"a":[-1,2],"m":"�"})");
}

TEST(JsonValue, BadDocumentsAreBadInput) {
  EXPECT_THROW(Json::parse("{", "it"), BadInput);
  EXPECT_THROW(Json::parse(std::string(5000, '[') + std::string(5000, ']'), "it"), BadInput);
  const Json document = Json::parse(R"({"a": 1})", "it");
  EXPECT_EQ(document.at("a").as_integer(), 1);
  EXPECT_THROW(static_cast<void>(document.at("b")), BadInput);
  EXPECT_THROW(static_cast<void>(document.at("a").as_string()), BadInput);
}

}  // namespace
}  // namespace chmlab
