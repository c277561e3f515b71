// Traces know some of the maps' functions and types by name. A rename must not go unnoticed.
#include <gtest/gtest.h>

#include <algorithm>
#include <cctype>
#include <filesystem>

#include "base/files.hpp"
#include "base/text.hpp"
#include "explorer/engine/names.hpp"
#include "scenario/output/map_frames.hpp"
#include "scenario/trace.hpp"

namespace chmlab::explorer {
namespace {

// Without comments, and with a space in place of all but names and opening brackets.
std::string code_of_the_maps() {
  std::string code;
  for (const char* folder :
       {"binlocked", "segmented", "hashtable_baseline", "course/exhibits", "include/chm/detail"}) {
    const auto path = std::filesystem::path(CHMLAB_SOURCE_ROOT) / folder;
    for (const auto& file : std::filesystem::recursive_directory_iterator(path)) {
      if (!file.is_regular_file()) continue;
      const std::string text = read_text_file(file.path().string());
      for (const std::string_view line : split(text, '\n')) {
        code.append(line.substr(0, line.find("//"))).push_back(' ');
      }
    }
  }
  const auto is_noise = [](unsigned char c) {
    return std::isalnum(c) == 0 && c != '_' && c != '(';
  };
  std::replace_if(code.begin(), code.end(), is_noise, ' ');
  return code;
}

TEST(Names, EachThatTracesSkipIsInTheMaps) {
  const std::string code = code_of_the_maps();
  for (const std::string_view name : split(kAccessors, ' ')) {
    const bool is_there = code.find(" " + std::string(name) + "(") != std::string::npos;
    EXPECT_TRUE(is_there) << "kAccessors in map_frames.hpp names no function: " << name;
  }
  for (const std::string_view name : split(kSimpleTypes, ' ')) {
    const bool is_there = code.find("struct " + std::string(name) + " ") != std::string::npos ||
                          code.find("class " + std::string(name) + " ") != std::string::npos;
    EXPECT_TRUE(is_there) << "kSimpleTypes in map_frames.hpp names no type: " << name;
  }
}

TEST(Names, TracesFindTheFolderOfReclamation) {
  const Scenario scenario = load_scenario("slow-reader");
  int steps_on_the_epoch = 0;
  for (const TracedStep& traced : trace(scenario, builtin_binding("binlocked", true), {}).steps) {
    if (traced.place.object != "the epoch") continue;
    ++steps_on_the_epoch;
    EXPECT_EQ(traced.weight, Weight::reclamation) << "see weight_of in sentences.cpp";
  }
  EXPECT_GT(steps_on_the_epoch, 0);
}

TEST(Names, AFunctionThatTheDemanglerRefusesStillHasAPlainName) {
  const std::string map = "NK3chm3MapINS_3KeyELNS_6ActionE1ELi16ESt8equal_toIvEA3_cE";
  const std::string clause = "Q13MayBeComparedIT0_E";
  const std::string function = map + "14contains_valueERKl" + clause;
  const std::vector<std::pair<std::string, std::string>> cases{
      {function, "Map::contains_value"},
      {"Z" + function + "ENKUlvE_clEv", "Map::contains_value"},
      {"N3chm5WriteIZ" + function + "EUlS2_E0_E9ask_aboutEv", "Write::ask_about"},
      {"N3chm5WriteIZ" + function + "EUlvE_EC2Ev", "Write::Write"},
      {"N3chm5WriteIZ" + function + "EUlvE_ED1Ev", "Write::~Write"},
      {map + "4nameB5cxx11Ev" + clause, "Map::name"},
      {"4pushIZ" + function + "EUlvE_EvT_", "push"},
      {"N4LongI2000" + std::string(2000, 'E') + "E3popEv", "Long::pop"},
      {"N3CutIN99short", "Cut"}};
  for (const auto& [mangled, plain] : cases) {
    EXPECT_EQ(plain_function_name(("_Z" + mangled).c_str()), plain) << mangled;
  }
}

}  // namespace
}  // namespace chmlab::explorer
