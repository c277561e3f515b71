// Reads a lab's manifest.toml and audit.toml, and a folder's lab.toml.
#include <algorithm>
#include <set>
#include <span>

#include "base/bad_input.hpp"
#include "base/text.hpp"
#include "base/toml_reader.hpp"
#include "labs/lab.hpp"
#include "scenario/format/scenario.hpp"
#include "scenario/format/spelling.hpp"

namespace chmlab::labs {
namespace {

using Words = std::vector<std::string>;

constexpr std::int64_t kManifestFormat = 1;
constexpr std::int64_t kDefaultSteps = 3'000'000;
constexpr std::int64_t kLargestNumber = 1'000'000;

// One TOML table, whose fields must all be known and of the right type.
class Fields {
 public:
  Fields(const TomlValue& table, const std::string& path) : table_(table), path_(path) {}

  [[noreturn]] void refuse(const std::string& name, const std::string& why) const {
    const TomlValue* node = table_.find(name);
    refuse_line(path_, (node != nullptr ? *node : table_).line, why);
  }

  void allow_only(const Words& valid) const {
    for (const TomlValue& field : table_.items) require_among(field.key, "field", valid);
  }

  void require_format(std::int64_t newest) const {
    const std::int64_t format = number("format", 1, INT32_MAX);
    if (format <= newest) return;
    refuse("format", "format " + std::to_string(format) +
                         " needs a newer chmlab; this one reads format " + std::to_string(newest));
  }

  [[nodiscard]] bool has(const std::string& name) const { return table_.find(name) != nullptr; }

  [[nodiscard]] std::string text(const std::string& name) const {
    if (const auto* value = node(name).as<std::string>()) return *value;
    refuse(name, "'" + name + "' must be text in quotes");
  }

  [[nodiscard]] std::string choice(const std::string& name, const Words& valid) const {
    std::string word = text(name);
    if (std::find(valid.begin(), valid.end(), word) != valid.end()) return word;
    refuse(name, explorer::unknown_word("value", word, valid));
  }

  [[nodiscard]] std::int64_t number(const std::string& name, std::int64_t min = 0,
                                    std::int64_t max = kLargestNumber) const {
    const auto* value = node(name).as<std::int64_t>();
    if (value != nullptr && *value >= min && *value <= max) return *value;
    refuse(name, "'" + name + "' must be an integer from " + std::to_string(min) + " to " +
                     std::to_string(max));
  }

  [[nodiscard]] bool truth(const std::string& name) const {
    if (const auto* value = node(name).as<bool>()) return *value;
    refuse(name, "'" + name + "' must be true or false");
  }

  // A list that is not there is empty.
  template <class T>
  [[nodiscard]] std::vector<T> list(const std::string& name) const {
    std::vector<T> values;
    for (const TomlValue& item : items(name)) {
      const T* value = item.as<T>();
      if (value == nullptr) refuse(name, "an item of '" + name + "' has the wrong type");
      values.push_back(*value);
    }
    return values;
  }

  [[nodiscard]] std::vector<Fields> sections(const std::string& name) const {
    std::vector<Fields> all;
    for (const TomlValue& item : items(name)) {
      if (!item.is_table()) refuse(name, "'" + name + "' must be a section: [[" + name + "]]");
      all.emplace_back(item, path_);
    }
    return all;
  }

 private:
  void require_among(const std::string& word, const char* what, const Words& valid) const {
    if (std::find(valid.begin(), valid.end(), word) != valid.end()) return;
    refuse(word, explorer::unknown_word(what, word, valid));
  }

  [[nodiscard]] const TomlValue& node(const std::string& name) const {
    if (!has(name)) refuse(name, "'" + name + "' is missing");
    return *table_.find(name);
  }

  [[nodiscard]] std::span<const TomlValue> items(const std::string& name) const {
    if (!has(name)) return {};
    if (!node(name).is_list()) refuse(name, "'" + name + "' must be a list");
    return node(name).items;
  }

  const TomlValue& table_;
  const std::string& path_;
};

Deed read_deed(const Fields& fields, const std::string& name) {
  const Words names(kDeedNames.begin(), kDeedNames.end());
  const auto found = std::find(names.begin(), names.end(), fields.choice(name, names));
  return static_cast<Deed>(found - names.begin());
}

// A misspelt place would match nothing, and so pass every `at_most`.
Words read_places(const Fields& fields, const std::string& name, Deed deed) {
  const std::map<std::string, Words> objects{
      {"map",
       {"lock", "table", "next_table", "count", "threshold", "size_ctl", "transfer_index",
        "base_count", "counter_cells", "cells_busy"}},
      {"segments", {"slot"}},
      {"segment", {"lock", "table", "count", "mod_count", "threshold"}},
      {"table", {"bin"}},
      {"node", {"lock", "key", "value", "next"}},
      {"treebin", {"lock", "tree lock", "first", "root"}},
      {"treenode", {"key", "value", "next", "prev", "left", "right", "parent", "colour"}},
      {"reservation", {"lock"}},
      {"cells", {"slot"}},
      {"cell", {"value"}},
      {"box", {"value"}},
      {"thread", {}},
      {"epoch", {}},
      {"outside", {}}};
  Words valid;
  for (const auto& [object, parts] : objects) {
    valid.push_back(object);
    for (const std::string& part : parts)
      valid.insert(valid.end(), {object + "." + part, "*." + part});
  }
  if (deed == Deed::event)
    valid.assign(chm::detail::kEventNames.begin(), chm::detail::kEventNames.end());
  Words places = fields.list<std::string>(name);
  for (const std::string& place : places) {
    if (std::find(valid.begin(), valid.end(), place) != valid.end()) continue;
    fields.refuse(name, explorer::unknown_word("place", place, valid));
  }
  return places;
}

Pattern read_pattern(const Fields& fields, const std::string& deed_field,
                     const std::string& places_field) {
  const Deed deed = read_deed(fields, deed_field);
  return {deed, read_places(fields, places_field, deed), {}};
}

std::optional<Pattern> read_landmark(const Fields& fields, const std::string& name) {
  if (!fields.has(name) && !fields.has(name + "_on")) return std::nullopt;
  return read_pattern(fields, name, name + "_on");
}

// "Invariant 2: ...", from the numbered list under the handout's heading "Invariants".
std::string read_invariant(const Fields& fields, const Files& files) {
  if (!fields.has("invariant")) return "";
  const std::string number = std::to_string(fields.number("invariant", 1));
  std::string_view list = files.at("handout.md");
  list.remove_prefix(std::min(list.find("## Invariants\n"), list.size()));
  list = list.substr(0, list.find("\n#"));
  const std::size_t start = list.find("\n" + number + ". ");
  if (start == std::string_view::npos) {
    fields.refuse("invariant", "handout.md has no item " + number + " under \"## Invariants\"");
  }
  std::string text;
  for (const std::string_view line : split(list.substr(start + number.size() + 3), '\n')) {
    if (!text.empty() && !line.starts_with(' ')) break;
    text += (text.empty() ? "" : "\n  ") + std::string(trim(line));
  }
  return "Invariant " + number + ": " + text;
}

Rule read_rule(const Fields& fields, const Files& files) {
  fields.allow_only({"count", "thread", "on", "except", "locked", "guarded", "asleep", "value",
                     "when", "when_on", "before", "before_on", "after", "after_on", "schedules",
                     "at_least", "at_most", "why", "invariant"});
  Rule rule;
  rule.counts = read_pattern(fields, "count", "on");
  rule.counts.except = read_places(fields, "except", rule.counts.deed);
  if (fields.has("thread")) rule.thread = fields.text("thread");
  if (fields.has("locked")) rule.locked = fields.truth("locked");
  if (fields.has("guarded")) rule.guarded = fields.truth("guarded");
  if (fields.has("asleep")) rule.asleep = fields.text("asleep");
  if (fields.has("value")) rule.value = fields.number("value", INT64_MIN, INT64_MAX);
  rule.when = read_landmark(fields, "when");
  rule.before = read_landmark(fields, "before");
  rule.after = read_landmark(fields, "after");
  if (fields.has("schedules")) {
    rule.in_every_schedule = fields.choice("schedules", {"every", "some"}) == "every";
  }
  if (!fields.has("at_least") && !fields.has("at_most")) {
    fields.refuse("count", "a rule needs 'at_least' or 'at_most'");
  }
  if (fields.has("at_least")) rule.at_least = fields.number("at_least");
  if (fields.has("at_most")) rule.at_most = fields.number("at_most");
  rule.why = fields.text("why");
  rule.invariant = read_invariant(fields, files);
  return rule;
}

std::uint64_t read_steps(const Fields& fields) {
  return fields.has("steps") ? fields.number("steps", 1, explorer::kMaxSteps) : kDefaultSteps;
}

Attack read_attack(const Fields& fields, const Files& files) {
  fields.allow_only({"name", "points", "visibility", "steps", "file", "breaks", "harm", "max_calls",
                     "default_map"});
  Words harms(explorer::kFaultNames.begin(), explorer::kFaultNames.end());
  harms.emplace_back(kLostKey);
  Attack attack;
  attack.steps = read_steps(fields);
  attack.file = fields.text("file");
  attack.map = fields.choice("breaks", explorer::kAllMaps);
  attack.harm = fields.choice("harm", harms);
  if (fields.has("max_calls")) attack.max_calls = fields.number("max_calls");
  attack.default_map = fields.has("default_map") && fields.truth("default_map");
  for (const std::string& path : {"starter/" + attack.file, "solution/" + attack.file}) {
    if (!files.contains(path)) fields.refuse("file", "the lab has no file " + path);
  }
  return attack;
}

// A scenario is given in place, or as a file of the lab, or by its built-in name.
std::string read_scenario(const Fields& fields, const Files& files) {
  std::string given = fields.text("scenario");
  if (given.find('\n') != std::string::npos) return given;
  if (files.contains(given)) return files.at(given);
  if (const auto text = explorer::builtin_scenario_text(given)) return std::string(*text);
  fields.refuse("scenario", "'" + given + "' is neither a file of the lab nor a built-in scenario");
}

Trial read_trial(const Fields& fields, const Files& files, Words other_fields) {
  other_fields.insert(other_fields.end(),
                      {"steps", "scenario", "contended_runs", "bins", "hook", "rule", "invariant"});
  fields.allow_only(other_fields);
  Trial trial;
  trial.scenario = read_scenario(fields, files);
  trial.steps = read_steps(fields);
  if (fields.has("contended_runs")) trial.contended_runs = fields.number("contended_runs");
  trial.bins = fields.list<std::int64_t>("bins");
  for (const Fields& hook : fields.sections("hook")) {
    hook.allow_only({"function", "code"});
    trial.hooks.push_back({hook.text("function"), hook.text("code")});
  }
  trial.invariant = read_invariant(fields, files);

  Words threads;
  try {
    for (const auto& thread : explorer::parse_scenario(trial.scenario, "its scenario").threads) {
      threads.push_back(thread.name);
    }
  } catch (const BadInput& error) {
    fields.refuse("scenario", error.what());
  }
  for (const Fields& rule : fields.sections("rule")) {
    for (const char* field : {"thread", "asleep"}) {
      if (rule.has(field)) static_cast<void>(rule.choice(field, threads));
    }
    trial.rules.push_back(read_rule(rule, files));
  }
  return trial;
}

Check read_check(const Fields& fields, const Files& files) {
  Check check;
  if (fields.has("breaks")) {
    check.attack = read_attack(fields, files);
  } else {
    check.trials.push_back(read_trial(fields, files, {"name", "points", "visibility", "also"}));
    for (const Fields& also : fields.sections("also"))
      check.trials.push_back(read_trial(also, files, {}));
  }
  check.name = fields.text("name");
  check.points = fields.number("points");
  if (fields.has("visibility")) {
    check.visibility =
        fields.choice("visibility", {"visible", "after_due_date", "after_published", "hidden"});
  }
  return check;
}

Edit read_edit(const Fields& fields) {
  fields.allow_only({"file", "cut", "remove", "stub"});
  Edit edit{
      fields.text("file"), fields.list<std::string>("cut"), fields.list<std::string>("remove"), {}};
  for (const Fields& stub : fields.sections("stub")) {
    stub.allow_only({"function", "ends_with"});
    edit.stub_endings[stub.choice("function", edit.cut)] = stub.text("ends_with");
  }
  return edit;
}

void read_sources(const Fields& top, Lab& lab) {
  std::set<std::string> short_names;
  Words edited;
  for (const Fields& fields : top.sections("edit")) {
    const Edit& edit = lab.edits.emplace_back(read_edit(fields));
    edited.push_back(edit.file);
    if (short_names.insert(edit.short_name()).second) continue;
    fields.refuse("file", "two files to edit are called " + edit.short_name());
  }
  for (const Fields& fields : top.sections("plant")) {
    fields.allow_only({"file", "find", "replace"});
    if (edited.empty()) fields.refuse("file", "a planted file must have an [[edit]] section");
    lab.plants.push_back(
        {fields.choice("file", edited), fields.text("find"), fields.text("replace")});
  }
}

}  // namespace

Lab parse_manifest(const std::string& name, Files files, const std::string& shown_path) {
  const TomlValue table = parse_toml(files.at("manifest.toml"), shown_path);
  const Fields top(table, shown_path);
  top.require_format(kManifestFormat);
  top.allow_only(
      {"format", "number", "title", "map", "hints", "measure", "edit", "plant", "check"});
  Lab lab;
  lab.name = name;
  lab.number = top.number("number");
  lab.title = top.text("title");
  lab.map = top.choice("map", explorer::kThreadSafeMaps);
  lab.hints = top.list<std::string>("hints");
  lab.measure = top.list<std::string>("measure");
  if (!files.contains("handout.md")) top.refuse("title", "the lab has no file handout.md");
  read_sources(top, lab);
  for (const Fields& fields : top.sections("check"))
    lab.checks.push_back(read_check(fields, files));
  int trials = 0;
  for (Check& check : lab.checks) {
    for (Trial& trial : check.trials) trial.number = ++trials;
  }
  if (lab.checks.empty()) top.refuse("check", "a lab needs at least one [[check]]");
  lab.files = std::move(files);
  return lab;
}

AuditNotes parse_audit_notes(const Lab& lab) {
  AuditNotes notes;
  if (!lab.files.contains("audit.toml")) return notes;
  const std::string path = lab.name + "/audit.toml";
  const TomlValue table = parse_toml(lab.files.at("audit.toml"), path);
  const Fields top(table, path);
  top.allow_only({"mistake", "harmless"});
  for (const Fields& fields : top.sections("mistake")) {
    fields.allow_only({"function", "change", "invariant", "find", "replace"});
    read_invariant(fields, lab.files);
    notes.mistakes.push_back({fields.text("function"), fields.text("change"), fields.text("find"),
                              fields.text("replace")});
  }
  for (const Fields& fields : top.sections("harmless")) {
    fields.allow_only({"function", "changes", "why"});
    const std::string why(trim(fields.text("why")));
    if (why.empty()) fields.refuse("why", "'why' must give a reason");
    if (!fields.has("changes")) fields.refuse("changes", "'changes' is missing");
    for (const std::string& change : fields.list<std::string>("changes")) {
      notes.harmless[{fields.text("function"), change}] = why;
    }
  }
  return notes;
}

FolderStamp parse_stamp(const std::string& text, const std::string& shown_path) {
  const TomlValue table = parse_toml(text, shown_path);
  const Fields top(table, shown_path);
  top.require_format(kFolderFormat);
  top.allow_only({"format", "lab", "chmlab"});
  return {top.text("lab"), top.has("chmlab") ? top.text("chmlab") : ""};
}

}  // namespace chmlab::labs
