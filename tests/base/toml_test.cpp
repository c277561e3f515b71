#include "base/toml_reader.hpp"

#include <gtest/gtest.h>

#include "base/bad_input.hpp"

namespace chmlab {
namespace {

std::string toml_refusal(const std::string& text) {
  try {
    parse_toml(text, "f");
  } catch (const BadInput& error) {
    return error.what();
  }
  return "accepted";
}

std::string repeated(int count, const std::string& piece) {
  std::string text;
  while (count-- > 0) text += piece;
  return text;
}

TEST(Toml, ValuesKeepTheirTypesLinesAndOrder) {
  const TomlValue top =
      parse_toml("z = 1\nlist = [\n'x',\n2.5]\n\n[t]\nin = {b = true, a = 2}", "f");
  ASSERT_EQ(top.items.size(), 3U);
  EXPECT_EQ(top.items[0].key + top.items[1].key + top.items[2].key, "zlistt");
  EXPECT_EQ(*top.find("z")->as<std::int64_t>(), 1);
  EXPECT_EQ(top.find("z")->as<double>(), nullptr);
  EXPECT_EQ(*top.find("list")->items.at(0).as<std::string>(), "x");
  EXPECT_EQ(top.find("list")->items.at(1).line, 4U);
  EXPECT_EQ(top.find("t")->line, 6U);
  EXPECT_EQ(top.find("t")->find("in")->items.at(0).key, "b");
  EXPECT_EQ(top.find("list")->find(""), nullptr);
}

TEST(Toml, BadSyntaxGetsOneLineThatNamesItsPlace) {
  for (const char* second :
       {"b = oops", "a = 2", "b = [1, 2\n\n", "b = 'open", "[t", "b: 1", "b = “x”", "b = '\xff'",
        "b = 9223372036854775808", "b = 0xffff_ffff_ffff_ffff", "a.b = 1", "[a.b]", "[[a]]"}) {
    const std::string refusal = toml_refusal(std::string("a = []\n") + second);
    EXPECT_TRUE(refusal.starts_with("f:2: not valid TOML: ")) << second << " gave " << refusal;
    EXPECT_EQ(refusal.find('\n'), std::string::npos) << refusal;
    EXPECT_EQ(refusal.find("toml::"), std::string::npos) << refusal;
  }
  EXPECT_TRUE(toml_refusal("a =\u00a01").ends_with("(this line has a no-break space)"));
  EXPECT_EQ(toml_refusal("a = 9_223_372_036_854_775_807\nb = -9223372036854775808"), "accepted");
}

TEST(Toml, WhatWouldExhaustTheLibraryIsRefused) {
  for (const char* piece : {"[", "{a=", "{a.a.a"}) {
    EXPECT_EQ(toml_refusal("\na = " + repeated(20000, piece)), "f:2: this is nested too deeply");
  }
  EXPECT_EQ(toml_refusal(repeated(20000, "'a'.") + "a = 1"), "f:1: this is nested too deeply");
  EXPECT_EQ(toml_refusal("a = [" + repeated(30000, "1,") + "]"),
            "f:1: this line has too many values");
}

TEST(Toml, BracketsAndDotsInTextAndCommentsAreNoNesting) {
  const std::string noise = repeated(50, "[{.");
  for (const std::string& text :
       {"# " + noise, "a = '\\' # '" + noise, "a = \"\\\"" + noise + "\"",
        "a = '''it's\n" + noise + "''''", "a = [\"\"\"x\"\"\"\", \"" + noise + "\"]"}) {
    EXPECT_EQ(toml_refusal(text), "accepted") << text;
  }
}

}  // namespace
}  // namespace chmlab
