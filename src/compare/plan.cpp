#include "compare/plan.hpp"

#include <algorithm>
#include <chm/detail/platform/runtime.hpp>
#include <filesystem>

#include "base/bad_input.hpp"
#include "base/encoding.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "compare/targets.hpp"

namespace chmlab::bench {
namespace {

constexpr std::uint64_t kMostTextBytes = std::uint64_t{2} << 30U;

template <class T>
bool contains(const std::vector<T>& items, const T& item) {
  return std::find(items.begin(), items.end(), item) != items.end();
}

Scale scale_of(const Request& request) {
  Scale scale;
  if (request.quick) scale = {.sizes = {1000}, .large = 10'000};
  if (!request.sizes.empty()) {
    scale.sizes = request.sizes;
    scale.large = *std::max_element(scale.sizes.begin(), scale.sizes.end());
  }
  if (!request.update_percents.empty()) scale.update_percents = request.update_percents;
  if (!request.distributions.empty()) scale.distributions = request.distributions;
  return scale;
}

// The first flag that shapes the mixes, if any was given.
const char* shaping_flag(const Request& request) {
  if (!request.sizes.empty()) return "--size";
  if (!request.update_percents.empty()) return "--updates";
  return request.distributions.empty() ? nullptr : "--keys";
}

bool is_called(const Workload& workload, const std::string& name) {
  return name == workload.name || name == workload.group || name == "all" ||
         (name == "targets" && has_targets(workload));
}

std::vector<std::string> names_of(const std::vector<Workload>& workloads) {
  std::vector<std::string> names = {"all", "targets"};
  for (const Workload& workload : workloads) {
    if (!contains(names, workload.group)) names.push_back(workload.group);
    if (!contains(names, workload.name)) names.push_back(workload.name);
  }
  return names;
}

std::vector<Workload> choose_workloads(const Request& request) {
  std::vector<Workload> workloads = all_workloads(scale_of(request));
  std::vector<std::string> names = request.workloads;
  for (const std::string& name : names) {
    if (std::none_of(workloads.begin(), workloads.end(),
                     [&](const Workload& workload) { return is_called(workload, name); })) {
      throw BadInput("--workloads does not know '" + name + "'; choose from " +
                     join(names_of(workloads), ", "));
    }
  }
  if (names.empty() && shaping_flag(request) != nullptr) names = {"mix"};
  std::erase_if(workloads, [&](const Workload& workload) {
    if (!names.empty()) {
      return std::none_of(names.begin(), names.end(),
                          [&](const std::string& name) { return is_called(workload, name); });
    }
    // Unless named, these two would run at thread counts that were not asked for.
    if (workload.kind == Kind::size_beside_writers) return request.threads == std::vector{1U};
    return workload.group == "oversubscribed" && !request.threads.empty();
  });
  return workloads;
}

void choose_entrants(const Request& request, Plan& plan) {
  for (const Entrant& entrant : all_entrants()) {
    bool wanted = request.maps.empty();
    if (entrant.role == Role::peer) wanted = request.peers;
    if (entrant.role == Role::ceiling) wanted = (request.peers || wanted) && request.files.empty();
    if (!wanted && !contains(request.maps, entrant.name)) continue;
    (entrant.missing.empty() ? plan.entrants : plan.missing).push_back(&entrant);
  }
  if (plan.entrants.empty()) {
    throw BadInput(plan.missing.front()->name + " is missing: " + plan.missing.front()->missing);
  }
}

void choose_effort(const Request& request, Plan& plan) {
  plan.threads = request.threads;
  std::sort(plan.threads.begin(), plan.threads.end());
  if (plan.threads.empty()) plan.threads = thread_sweep(chm::detail::available_cpus());
  plan.quick = request.quick;
  plan.same_hash = request.same_hash;
  plan.timeout = request.timeout;
  plan.explain = request.explain;
  plan.huge_pages = request.huge_pages;
  // A longer sweep gets shorter runs, so that the whole stays near a minute. With the peers, it
  // takes longer than that anyway.
  const std::uint64_t usual =
      std::clamp<std::uint64_t>(40 / plan.threads.size(), 10, 20) * (request.peers ? 2 : 1);
  plan.seconds = static_cast<double>(request.milliseconds.value_or(plan.quick ? 1 : usual)) / 1000;
  plan.repetitions =
      static_cast<unsigned>(request.repetitions.value_or(plan.quick ? 2 : (request.peers ? 5 : 4)));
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
    const std::uintmax_t bytes = file == "-" ? 0 : std::filesystem::file_size(file, not_plain);
    on_disk += not_plain ? 0 : bytes;
    check_total(on_disk, file);
  }
  std::string all;
  for (const std::string& file : files) {
    const TextOptions options{kMostTextBytes, encoding, true};
    std::string text = file == "-" ? read_standard_input(options) : read_text_file(file, options);
    check_total(all.size() + text.size(), file == "-" ? "standard input" : file);
    if (all.empty()) {
      all = std::move(text);
    } else {
      all.append("\n").append(text);
    }
  }
  return all;
}

void plan_word_count(const Request& request, Plan& plan) {
  if (const char* flag = request.workloads.empty() ? shaping_flag(request) : "--workloads") {
    throw BadInput(flag + std::string(" does not apply to counting the words of files"));
  }
  if (!request.encoding.empty()) check_encoding(request.encoding);
  for (const std::string& file : request.files) {
    std::error_code ignored;
    if (!request.peers || file == "-" || std::filesystem::exists(file, ignored)) continue;
    throw BadInput("there is no file " + file +
                   ", and --peers takes no names; with --maps, choose from " +
                   join(entrant_names(), ", "));
  }
  plan.files = request.files;
  plan.corpus = std::make_shared<Corpus>(read_all(plan.files, request.encoding));
  const std::size_t words = plan.corpus->size();
  plan.workloads = {{"word-count", "word-count", "Counting " + with_commas(words) + " words",
                     Kind::word_count, words, 100, Distribution::zipf, KeyType::string}};
  // A pass over a large text takes seconds, and so is steady by itself.
  if (!request.repetitions && !plan.quick && words > 5'000'000) {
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

std::vector<std::string> entrant_names() {
  std::vector<std::string> names;
  for (const Entrant& entrant : all_entrants()) names.push_back(entrant.name);
  return names;
}

Plan make_plan(const Request& request) {
  Plan plan;
  choose_effort(request, plan);
  choose_entrants(request, plan);
  if (!request.files.empty()) {
    plan_word_count(request, plan);
  } else if (!request.encoding.empty()) {
    throw BadInput("--encoding applies only to files, and none is named");
  } else {
    plan.workloads = choose_workloads(request);
    plan.chosen_workloads = request.workloads.empty()
                                ? shaping_flag(request) != nullptr
                                : !contains<std::string>(request.workloads, "all");
  }
  require_something_to_run(plan);
  return plan;
}

}  // namespace chmlab::bench
