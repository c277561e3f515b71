#include "viewer/puzzle/markup.hpp"

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "scenario/format/spelling.hpp"
#include "viewer/assets.hpp"
#include "viewer/links.hpp"
#include "viewer/markdown.hpp"
#include "web/page.hpp"

namespace chmlab::viewer {
namespace {

constexpr std::string_view kGuide = "docs/guide/";

// A chapter without its table of names, or one section of it; empty if there is no such section.
std::string guide_section(std::string_view chapter) {
  const std::vector<std::string_view> parts = split(chapter, '#');
  const std::string html = render_markdown(embedded_content(doc_files(), parts[0]));
  if (parts.size() == 1) return html.substr(0, html.find("<h2 id=\"java-names\""));
  const std::size_t begin = html.find("<h2 id=\"" + std::string(parts[1]) + "\"");
  return begin == html.npos ? "" : html.substr(begin, html.find("<h2", begin + 1) - begin);
}

std::string without_links(std::string_view html) {
  const auto nothing = [](std::string_view /*markup*/) { return std::string(); };
  std::string text = replace_between(html, "<p><a ", "</p>", [](std::string_view paragraph) {
    const bool is_only_a_link = paragraph.substr(paragraph.find("</a>")) == "</a></p>";
    return std::string(is_only_a_link ? "" : paragraph);
  });
  text = replace_between(replace_between(text, "<img ", ">", nothing), "<a ", ">", nothing);
  return fill_template(text, {{"</a>", ""}, {"<h1>", "<h2>"}, {"</h1>", "</h2>"}});
}

}  // namespace

std::string chapter_for(const explorer::Scenario& scenario, const std::string& map) {
  std::string page = scenario.puzzle.guide;
  if (page.empty()) {
    page = map.starts_with("hashmap") ? "why.md"
           : map == "norecheck"       ? "binlocked.md"
                                      : map + ".md";
  }
  std::vector<std::string> pages;
  for (const EmbeddedFile& file : doc_files()) {
    if (file.name.starts_with(kGuide)) pages.emplace_back(file.name.substr(kGuide.size()));
  }
  std::string chapter = std::string(kGuide) + page;
  if (find_embedded(doc_files(), split(chapter, '#')[0]) == nullptr) {
    throw BadInput(scenario.name + ": " +
                   explorer::unknown_word("page of the guide", split(page, '#')[0], pages));
  }
  if (guide_section(chapter).empty()) {
    throw BadInput(scenario.name + ": the guide has no section " + explorer::in_quotes(page));
  }
  return chapter;
}

std::string puzzle_markup(const explorer::Scenario& scenario, const Puzzle& puzzle,
                          const std::string& attributes) {
  return scenario_heading(scenario) + "<div class=\"player puzzle\"" + attributes + ">" +
         web::data_element(puzzle.data) +
         "<noscript>This puzzle is played with JavaScript.</noscript></div>\n";
}

std::string puzzle_page(const explorer::Scenario& scenario, const Puzzle& puzzle,
                        const Sources& sources, const std::string& chapter) {
  return standalone_page(
      scenario.title, sources.script(),
      puzzle_markup(scenario, puzzle) +
          "<details class=\"guide\"><summary>From the guide</summary><div class=\"chapter\">" +
          without_links(guide_section(chapter)) +
          "<p class=\"note\"><code>chmlab tour --out DIR</code> writes the whole guide, with its "
          "pictures and puzzles.</p></div></details>\n");
}

}  // namespace chmlab::viewer
