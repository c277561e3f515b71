#include "viewer/tour.hpp"

#include <filesystem>
#include <fstream>
#include <map>
#include <vector>

#include "base/bad_input.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "viewer/assets.hpp"
#include "viewer/links.hpp"
#include "viewer/markdown.hpp"
#include "viewer/puzzle/markup.hpp"
#include "viewer/recording.hpp"
#include "viewer/showcase.hpp"
#include "viewer/source_text.hpp"

namespace chmlab::viewer {
namespace {

constexpr const char* kPuzzleList = "puzzles.html";

struct Link {
  std::string address;  // both are markup
  std::string text;

  [[nodiscard]] std::string markup(const std::string& attributes = "") const {
    return "<a href=\"" + address + "\"" + attributes + ">" + text + "</a>";
  }
};

// The first link of each item.
std::vector<Link> links_in(std::string_view list) {
  std::vector<Link> links;
  replace_between(list, "<li><a ", "</a>", [&links](std::string_view item) {
    links.push_back(
        {std::string(between(item, "\"", "\"")), std::string(between(item, "\">", "</a>"))});
    return std::string();
  });
  return links;
}

std::string list_items(const std::vector<Link>& links, const std::string& current) {
  std::string items;
  for (const Link& link : links) {
    items +=
        "<li>" + link.markup(link.address == current ? " aria-current=\"page\"" : "") + "</li>";
  }
  return items;
}

class Site {
 public:
  Site(std::string folder, const std::optional<std::string>& report) : folder_(std::move(folder)) {
    // The guide's first page is the table of contents: chapters, and then reference pages.
    const std::string home = render("docs/guide/README.md");
    chapters_ = links_in(between(home, "<ol>", "</ol>"));
    reference_ = links_in(between(home, "<ul>", "</ul>"));
    puzzles_ = links_in(between(render("docs/guide/puzzles.md"), "<ol>", "</ol>"));
    indexes_ = {{kPuzzleList, "Puzzles"},
                {"names.html", "Java names"},
                {"runs.html", "Scenarios"},
                {"source.html", "Source"}};
    if (report) indexes_.push_back({html_escaped(*report), "Benchmark report"});
  }

  void write() {
    write_docs();
    write_names();
    write_runs();
    write_puzzles();
    write_sources();
    save("sources.js", sources_.script());
    save("tour.js", page_script());
    save("tour.css", style_sheet());
  }

 private:
  void save(const std::string& name, std::string_view content) const {
    write_file(folder_ + "/" + name, content);
  }

  void save_page(const std::string& name, std::string_view title, const std::string& content,
                 const std::string& layout = "chapter") const {
    const std::string head =
        "<link rel=\"stylesheet\" href=\"tour.css\">\n"
        "<script defer src=\"sources.js\"></script>\n<script defer src=\"tour.js\"></script>\n";
    const std::string top =
        "<a class=\"skip\" href=\"#content\">Skip to the content</a>\n"
        "<nav class=\"top\" aria-label=\"Indexes\"><a class=\"home\" href=\"index.html\">chmlab "
        "<span>tour</span></a><ul>" +
        list_items(indexes_, name) + "</ul></nav>\n";
    const std::string side =
        "<nav class=\"side\" aria-label=\"Contents\"><details "
        "open><summary>Contents</summary><ol>" +
        list_items(chapters_, name) + "</ol><ul>" + list_items(reference_, name) +
        "</ul></details></nav>\n";
    const std::string main = "<main id=\"content\" class=\"" + layout + "\">\n" + content +
                             neighbours(name) + "</main>\n";
    const std::string body =
        layout == "wide" ? main : "<div class=\"site\">" + side + main + "</div>";
    save(name, html_document(title, head, top + body));
  }

  [[nodiscard]] std::string neighbours(const std::string& name) const {
    std::string links;
    if (name == "index.html") links = chapters_.front().markup(" rel=\"next\"");
    for (const std::vector<Link>* pages : {&chapters_, &puzzles_}) {
      for (std::size_t i = 1; i < pages->size(); ++i) {
        const Link& before = (*pages)[i - 1];
        const Link& after = (*pages)[i];
        if (after.address == name) links += before.markup(" rel=\"prev\"");
        if (before.address == name) links += after.markup(" rel=\"next\"");
      }
    }
    return links.empty() ? "" : "<nav class=\"turn\" aria-label=\"Chapters\">" + links + "</nav>\n";
  }

  const Json& recording_of(const std::string& name) {
    const auto [known, is_new] = recordings_.try_emplace(name);
    if (!is_new) return known->second;
    const explorer::Scenario scenario = builtin(name);
    std::vector<Drawing> drawings;
    for (const std::string& map : scenario.maps) {
      drawings.push_back(choose_drawing(scenario, map, Search::until_the_point_is_made));
    }
    return known->second = record(scenario, drawings, sources_);
  }

  // Not load_scenario, which would take a file of that name.
  static explorer::Scenario builtin(const std::string& name) {
    return explorer::parse_scenario(explorer::builtin_scenario_text(name).value(), name);
  }

  std::string render(std::string_view path) {
    const auto embed = [this](const std::string& scenario, const std::string& address) {
      return player_markup(recording_of(scenario), address);
    };
    return link_into_tour(render_markdown(embedded_content(doc_files(), path)), path, embed);
  }

  void write_docs() {
    for (const EmbeddedFile& file : doc_files()) {
      const std::string name = tour_name(file.name);
      if (!file.name.ends_with(".md")) {
        save(name, file.content);
        continue;
      }
      const std::string& html = rendered_[name] = render(file.name);
      save_page(name, without_tags(between(html, "<h1>", "</h1>")), html);
    }
  }

  // Every chapter's table from Java's names to ours, on one page.
  void write_names() {
    std::string html =
        "<h1>Java names</h1>\n<p>Each method and field, with a link to our code and to the moment "
        "when it runs.</p>\n<div data-filter=\"Find a name, such as helpTransfer\"></div>\n";
    for (const Link& chapter : chapters_) {
      const std::string_view section =
          between(rendered_[chapter.address], "id=\"java-names\"", "<h2");
      if (section.empty()) continue;
      html += "<section><h2>" + chapter.markup() + "</h2>\n<div class=\"scroll\"><table>" +
              std::string(between(section, "<table>", "</table>")) + "</table></div></section>\n";
    }
    save_page("names.html", "Java names", html);
  }

  void write_runs() {
    std::string rows;
    for (const std::string& name : explorer::builtin_scenario_names()) {
      const explorer::Scenario scenario = builtin(name);
      const std::string file =
          "<details class=\"file\"><summary>The scenario: <code>chmlab explore " + name +
          " --source</code></summary><pre>" + html_escaped(*explorer::builtin_scenario_text(name)) +
          "</pre></details>\n";
      save_page(run_page(name), scenario.title,
                scenario_heading(scenario) + player_markup(recording_of(name)) + file, "wide");
      rows += "<tr><td>" + Link{run_page(name), name}.markup(" class=\"watch\"") + "</td><td>" +
              html_escaped(scenario.title) + "</td><td>" + join(scenario.maps, ", ") +
              "</td></tr>\n";
    }
    save_page("runs.html", "Scenarios",
              "<h1>Scenarios</h1>\n<div data-filter=\"Find a scenario\"></div>\n<section><div "
              "class=\"scroll\"><table><thead><tr><th>Watch</th><th>What happens</th><th>Maps</th>"
              "</tr></thead><tbody>\n" +
                  rows + "</tbody></table></div></section>\n");
  }

  void write_puzzles() {
    for (const std::string& name : explorer::builtin_puzzle_names()) {
      const explorer::Scenario scenario = builtin(name);
      const std::string& map = scenario.maps.front();
      const Puzzle puzzle =
          make_puzzle(scenario, explorer::builtin_binding(map, scenario.boxed_values), sources_);
      const std::string chapter = chapter_for(scenario, map);
      const std::string_view file = split(chapter, '#').front();
      const std::string places = " data-guide=\"" + tour_name(file) + chapter.substr(file.size()) +
                                 "\" data-list=\"" + kPuzzleList + "\"";
      save_page(play_page(name), scenario.title, puzzle_markup(scenario, puzzle, places), "wide");
    }
  }

  void write_sources() {
    std::map<std::string, std::vector<Link>> folders;
    for (const EmbeddedFile& file : map_sources()) {
      const std::filesystem::path path(file.name);
      folders[path.parent_path()].push_back({tour_name(file.name), path.filename()});
      std::string html = "<h1><code>" + path.string() + "</code></h1>\n<pre class=\"listing\">";
      int number = 0;
      for (const std::string_view line : split(trim(file.content), '\n')) {
        const std::string digits = std::to_string(++number);
        html += "<span class=\"line\" id=\"L" + digits + "\" data-line=\"" + digits + "\">" +
                html_escaped(line) + "\n</span>";
      }
      save_page(tour_name(file.name), file.name, html + "</pre>\n");
    }
    std::string index = "<h1>Source</h1>\n<p>The code that every picture here has run.</p>\n";
    for (const auto& [folder, files] : folders) {
      index += "<h2><code>" + folder + "/</code></h2><ul class=\"files\">" + list_items(files, "") +
               "</ul>\n";
    }
    save_page("source.html", "Source", index);
  }

  std::string folder_;
  std::vector<Link> chapters_;
  std::vector<Link> puzzles_;
  std::vector<Link> reference_;
  std::vector<Link> indexes_;
  Sources sources_;
  std::map<std::string, Json> recordings_;       // by scenario
  std::map<std::string, std::string> rendered_;  // by page
};

bool is_someone_elses(const std::string& page) {
  std::ifstream file(page);
  std::string start(1024, '\0');
  file.read(start.data(), static_cast<std::streamsize>(start.size()));
  return file.gcount() > 0 && start.find(kGeneratorTag) == std::string::npos;
}

}  // namespace

std::string write_tour(const std::string& folder, std::optional<std::string> report) {
  make_directory(folder);
  std::string index = std::filesystem::path(folder) / "index.html";
  if (is_someone_elses(index)) {
    throw BadInput(index + " is not a tour's, and would be lost; give --out a folder of its own");
  }
  std::error_code ignored;
  if (!report && std::filesystem::exists(folder + "/../index.html", ignored))
    report = "../index.html";
  Site(folder, report).write();
  return index;
}

}  // namespace chmlab::viewer
