#include "viewer/links.hpp"

#include <algorithm>
#include <filesystem>

#include "base/text.hpp"
#include "scenario/format/scenario.hpp"
#include "viewer/markdown.hpp"
#include "viewer/source_text.hpp"

namespace chmlab::viewer {
namespace {

namespace fs = std::filesystem;

struct Target {
  std::string path;      // from the project's root; empty for a link within the page, or to the web
  std::string fragment;  // with its '#'
  std::string scenario;  // if the path is a built-in scenario's
  std::string puzzle;    // or puzzle's
};

Target target_of(std::string_view address, std::string_view from) {
  if (address.starts_with('#') || address.find(':') < address.find('#')) return {};
  const std::size_t hash = std::min(address.find('#'), address.size());
  const fs::path path = (fs::path(from).parent_path() / address.substr(0, hash)).lexically_normal();
  const bool is_scenario = path.parent_path() == "course/scenarios" &&
                           explorer::builtin_scenario_text(path.stem().string());
  const bool is_puzzle = path.parent_path() == "course/puzzles";
  return {path.string(), std::string(address.substr(hash)), is_scenario ? path.stem() : "",
          is_puzzle ? path.stem() : ""};
}

// Empty for a file that several maps share.
std::string map_in(const std::string& path) {
  for (const std::string& map : explorer::kAllMaps) {
    if (path.starts_with(map + "/") || fs::path(path).stem().string().starts_with(map)) return map;
  }
  return "";
}

// Rewrites the links of one stretch of a page, in order.
class Relinker {
 public:
  explicit Relinker(std::string_view from) : from_(from) {}

  std::string operator()(std::string_view link) {
    const Target target = target_of(between(link, "\"", "\""), from_);
    if (target.path.empty()) return std::string(link);
    const std::string text(between(link, ">", "</a>"));
    if (!target.scenario.empty()) {
      const std::string place = target.fragment.empty() ? first_symbol_ : target.fragment;
      return "<a class=\"watch\" href=\"" + run_page(target.scenario) + place + "\">" + text +
             "</a>";
    }
    if (!target.puzzle.empty()) {
      return "<a href=\"" + play_page(target.puzzle) + "\" data-puzzle=\"" + target.puzzle + "\">" +
             text + "</a>";
    }
    const std::string page = tour_name(target.path);
    if (page.empty()) return "<span title=\"" + target.path + "\">" + text + "</span>";
    const std::string place = target.fragment.empty() ? line_of(target, text) : target.fragment;
    return "<a href=\"" + page + place + "\">" + text + "</a>";
  }

  bool follow_symbols = false;

 private:
  std::string line_of(const Target& target, const std::string& text) {
    const EmbeddedFile* source = find_embedded(map_sources(), target.path);
    const std::string symbol = without_tags(text);
    const std::optional<int> line =
        source != nullptr ? find_declaration(source->content, symbol) : std::nullopt;
    if (!line || !text.starts_with("<code>")) return "";
    if (follow_symbols && first_symbol_.empty()) {
      const std::string map = map_in(target.path);
      first_symbol_ = "#in=" + symbol + (map.empty() ? "" : "&amp;map=" + map);
    }
    return "#L" + std::to_string(*line);
  }

  std::string_view from_;
  std::string first_symbol_;
};

}  // namespace

std::string tour_name(std::string_view path) {
  const fs::path file(path);
  if (find_embedded(map_sources(), path) != nullptr) {
    return "source-" + fill_template(fs::path(file).replace_extension().string(), {{"/", "-"}}) +
           ".html";
  }
  if (find_embedded(doc_files(), path) == nullptr) return "";
  if (file.extension() != ".md") return file.filename();
  if (path == "docs/guide/README.md") return "index.html";
  return (path.starts_with("docs/guide/") ? "" : "manual-") + file.stem().string() + ".html";
}

std::string run_page(std::string_view scenario) { return "run-" + std::string(scenario) + ".html"; }

std::string play_page(std::string_view puzzle) { return "play-" + std::string(puzzle) + ".html"; }

std::string link_into_tour(std::string_view html, std::string_view path, const Embed& embed) {
  // A link that is done is spelt "<A" until the end, so that no later pass takes it again.
  const auto relink = [path](std::string_view part, bool follow_symbols) {
    Relinker relinker(path);
    relinker.follow_symbols = follow_symbols;
    return fill_template(replace_between(part, "<a href=", "</a>", relinker), {{"<a ", "<A "}});
  };
  std::string page = replace_between(html, "<p><a href=", "</p>", [&](std::string_view paragraph) {
    const Target target = target_of(between(paragraph, "\"", "\""), path);
    const bool alone = paragraph.substr(paragraph.find("</a>")) == "</a></p>";
    if (!alone || target.scenario.empty()) return std::string(paragraph);
    return embed(target.scenario, run_page(target.scenario) + target.fragment);
  });
  page = replace_between(page, "<tr>", "</tr>", [&](auto row) { return relink(row, true); });
  page = replace_between(relink(page, false), "<img src=\"", "\"", [&](std::string_view image) {
    const std::string name = tour_name(target_of(between(image, "\"", "\""), path).path);
    return "<img src=\"" + name + "\"";
  });
  return fill_template(page, {{"<A ", "<a "}});
}

}  // namespace chmlab::viewer
