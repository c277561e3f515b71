#include "compare/plan.hpp"

#include <algorithm>
#include <charconv>
#include <chm/detail/platform/runtime.hpp>
#include <filesystem>

#include "base/encoding.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace chmlab::bench {
namespace {

constexpr std::uint64_t kMostTextBytes = std::uint64_t{2} << 30U;
constexpr std::uint64_t kMostEntries = 50'000'000;
constexpr std::uint64_t kMostThreads = 1024;

template <class T>
bool contains(const std::vector<T>& items, const T& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

std::size_t parse_size(const std::string& text) {
  std::uint64_t number = 0;
  const auto [suffix, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  const std::map<std::string, std::uint64_t> units = {
      {"", 1}, {"k", 1000}, {"K", 1000}, {"m", 1'000'000}, {"M", 1'000'000}};
  const auto unit = units.find(suffix);
  if (error != std::errc() || unit == units.end() || number < 1 ||
      number > kMostEntries / unit->second) {
    throw BadInput("--size takes a number of entries from 1 to " + short_count(kMostEntries) +
                   ", such as 10000, 10k or 10m, not '" + text + "'");
  }
  return number * unit->second;
}

Scale scale_of(const Arguments& arguments) {
  Scale scale;
  if (arguments.has("--quick")) scale = {.sizes = {1000}, .large = 10'000};
  if (arguments.has("--size")) {
    scale.sizes.clear();
    for (const std::string& text : arguments.list("--size")) {
      if (!contains(scale.sizes, parse_size(text))) scale.sizes.push_back(parse_size(text));
    }
    scale.large = *std::max_element(scale.sizes.begin(), scale.sizes.end());
  }
  if (arguments.has("--updates")) {
    const std::vector<std::uint64_t> percents = arguments.integers("--updates", 0, 100);
    scale.update_percents.assign(percents.begin(), percents.end());
  }
  if (arguments.has("--keys")) {
    scale.distributions.clear();
    for (const std::string& name : arguments.choices("--keys", {"uniform", "zipf"})) {
      scale.distributions.push_back(name == "zipf" ? Distribution::zipf : Distribution::uniform);
    }
  }
  return scale;
}

bool is_called(const Workload& workload, const std::string& name) {
  const bool is_target = is_mix_or_growth(workload) || workload.kind == Kind::memory;
  return name == workload.name || name == workload.group || name == "all" ||
         (name == "targets" && is_target);
}

std::vector<std::string> group_names() {
  std::vector<std::string> groups;
  for (const Workload& workload : all_workloads()) {
    if (!contains(groups, workload.group)) groups.push_back(workload.group);
  }
  groups.insert(groups.end(), {"targets", "all"});
  return groups;
}

std::vector<Workload> choose_workloads(const Arguments& arguments) {
  std::vector<Workload> workloads = all_workloads(scale_of(arguments));
  std::vector<std::string> names = arguments.list("--workloads");
  for (const std::string& name : names) {
    if (std::none_of(workloads.begin(), workloads.end(),
                     [&](const Workload& workload) { return is_called(workload, name); })) {
      throw BadInput("--workloads does not know '" + name + "'; choose from " +
                     join(group_names(), ", ") + ", or a name from --list");
    }
  }
  const bool shaped =
      arguments.has("--size") || arguments.has("--updates") || arguments.has("--keys");
  if (names.empty() && shaped) names = {"mix"};
  const std::vector<std::uint64_t> threads = arguments.integers("--threads", 1, kMostThreads);
  std::erase_if(workloads, [&](const Workload& workload) {
    if (!names.empty()) {
      return std::none_of(names.begin(), names.end(),
                          [&](const std::string& name) { return is_called(workload, name); });
    }
    // Unless named, these two would run at thread counts that were not asked for.
    if (workload.kind == Kind::size_beside_writers) return threads == std::vector<std::uint64_t>{1};
    return workload.group == "oversubscribed" && !threads.empty();
  });
  return workloads;
}

void choose_entrants(const Arguments& arguments, Plan& plan) {
  std::vector<std::string> known;
  for (const Entrant& entrant : all_entrants()) known.push_back(entrant.name);
  const std::vector<std::string> named = arguments.choices("--maps", known);
  const bool peers = arguments.has("--peers");
  for (const Entrant& entrant : all_entrants()) {
    bool wanted = named.empty();
    if (entrant.role == Role::peer) wanted = peers;
    if (entrant.role == Role::ceiling) wanted = (peers || wanted) && !arguments.has("FILE");
    if (!wanted && !contains(named, entrant.name)) continue;
    (entrant.missing.empty() ? plan.entrants : plan.missing).push_back(&entrant);
  }
  if (plan.entrants.empty()) {
    throw BadInput(plan.missing.front()->name + " is missing: " + plan.missing.front()->missing);
  }
}

void choose_effort(const Arguments& arguments, Plan& plan) {
  const std::vector<std::uint64_t> threads = arguments.integers("--threads", 1, kMostThreads);
  plan.threads.assign(threads.begin(), threads.end());
  std::sort(plan.threads.begin(), plan.threads.end());
  if (threads.empty()) plan.threads = thread_sweep(chm::detail::available_cpus());
  plan.quick = arguments.has("--quick");
  plan.explain = !arguments.has("--no-explain");
  const bool peers = arguments.has("--peers");
  // A longer sweep gets shorter runs, so that the whole stays near a minute. With the peers, it
  // takes longer than that anyway.
  const std::uint64_t usual =
      std::clamp<std::uint64_t>(40 / plan.threads.size(), 10, 20) * (peers ? 2 : 1);
  plan.huge_pages = !arguments.has("--no-huge-pages");
  const auto milliseconds = arguments.integer("--milliseconds", 1, 60'000);
  plan.seconds = static_cast<double>(milliseconds.value_or(plan.quick ? 1 : usual)) / 1000;
  plan.repetitions = static_cast<unsigned>(
      arguments.integer("--repetitions", 1, 1000).value_or(plan.quick ? 2 : (peers ? 5 : 4)));
}

void check_total(std::uint64_t bytes, const std::string& last_file) {
  if (bytes <= kMostTextBytes) return;
  throw BadInput(last_file + " makes the text too large: the limit is 2 GiB (" +
                 with_commas(kMostTextBytes) + " bytes) in all");
}

std::string read_all(const std::vector<std::string>& files, const std::string& encoding) {
  std::uint64_t on_disk = 0;
  for (const std::string& file : files) {
    std::error_code not_plain;
    const std::uintmax_t bytes = std::filesystem::file_size(file, not_plain);
    on_disk += not_plain ? 0 : bytes;
    check_total(on_disk, file);
  }
  std::string all;
  for (const std::string& file : files) {
    std::string text = read_text_file(file, {kMostTextBytes, encoding, true});
    check_total(all.size() + text.size(), file);
    if (all.empty()) {
      all = std::move(text);
    } else {
      all.append("\n").append(text);
    }
  }
  return all;
}

void plan_word_count(const Arguments& arguments, Plan& plan) {
  for (const char* name : {"--workloads", "--size", "--updates", "--keys"}) {
    if (arguments.has(name)) {
      throw BadInput(name + std::string(" does not apply to counting the words of files"));
    }
  }
  if (arguments.has("--encoding")) check_encoding(arguments.text("--encoding"));
  plan.files = arguments.values("FILE");
  plan.corpus = std::make_shared<Corpus>(read_all(plan.files, arguments.text("--encoding")));
  const std::size_t words = plan.corpus->size();
  plan.workloads = {{"word-count", "word-count", "Counting " + with_commas(words) + " words",
                     Kind::word_count, words, 100, Distribution::zipf, KeyType::string}};
  // A pass over a large text takes seconds, and so is steady by itself.
  if (!arguments.has("--repetitions") && !plan.quick && words > 5'000'000) {
    plan.repetitions = words > 30'000'000 ? 1 : 3;
  }
}

void require_something_to_run(const Plan& plan) {
  for (const Workload& workload : plan.workloads) {
    for (const Entrant* entrant : plan.entrants) {
      if (!threads_of(*entrant, workload, threads_for(workload, plan.threads)).empty()) return;
    }
  }
  throw BadInput("none of these maps runs these workloads at these thread counts");
}

}  // namespace

std::vector<Parameter> plan_parameters() {
  return {
      repeated(positional("FILE", "Count the words of these text files (up to 2 GiB in all)")),
      option("--encoding", "NAME", "The encoding of unmarked files, such as gbk or windows-1252"),
      repeated(option("--threads", "1,2", "Thread counts (default: 1, 2, 4 ... up to all cores)")),
      repeated(option("--maps", "A,B", "Only these maps (see --list)")),
      flag("--peers", "Add oneTBB, libcuckoo, std::unordered_map and the JVM's maps"),
      repeated(option("--workloads", "A,B", "Only these workloads or groups (see --list)")),
      repeated(option("--size", "10k,1m", "Entries in the mixes, up to 50m")),
      repeated(option("--updates", "0,10,50", "Per cent of calls that insert or erase")),
      repeated(option("--keys", "uniform,zipf", "How popular the keys are")),
      option("--repetitions", "N", "Timed runs behind each figure (default: 4, or 5 with --peers)"),
      option("--milliseconds", "N", "The length of a timed run (default: 20, or 40 with --peers)"),
      flag("--no-huge-pages", "Deny every map huge pages, which only chm and the JVM ask for"),
      flag("--no-explain", "Skip the runs that count events"),
      flag("--quick", "Tiny maps and runs: a check that everything works"),
  };
}

Plan make_plan(const Arguments& arguments) {
  Plan plan;
  choose_effort(arguments, plan);
  choose_entrants(arguments, plan);
  if (arguments.has("FILE")) {
    plan_word_count(arguments, plan);
  } else if (arguments.has("--encoding")) {
    throw BadInput("--encoding applies only to files, and none is named");
  } else {
    plan.workloads = choose_workloads(arguments);
  }
  require_something_to_run(plan);
  return plan;
}

}  // namespace chmlab::bench
