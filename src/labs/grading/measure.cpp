#include "labs/grading/measure.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <chm/detail/platform/runtime.hpp>
#include <cstdlib>
#include <iostream>

#include "base/bad_input.hpp"
#include "base/cpp_source.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "labs/catalogue.hpp"
#include "labs/folder/sources.hpp"
#include "labs/grading/compiler.hpp"
#include "labs/grading/report.hpp"

namespace chmlab::labs {
namespace {

constexpr unsigned kBenchmarkCpuSeconds = 3600;
constexpr unsigned kBenchmarkWallSeconds = 180;
constexpr int kBadArguments = 2;  // the benchmark's exit status

// The libchm that this process runs on, which is the one that its headers match.
std::filesystem::path runtime_library() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&chm::detail::available_cpus), &library) == 0) {
    throw BadInput("cannot find the libchm that chmlab runs on");
  }
  return std::filesystem::absolute(library.dli_fname);
}

Files benchmark_sources(const Lab& lab, const Work& work) {
  Files files = work.library;
  for (const std::string map : {"hashtable", "segmented", "binlocked"}) {
    files.merge(library_headers(map));
  }
  files.merge(embedded_under("include/"));
  Files workloads = embedded_under("bench/core/");
  workloads.merge(embedded_under("src/base/host."));
  for (const auto& [path, text] : workloads) {
    files[path] = text;
    if (path.ends_with(".cpp")) files["driver.cpp"] += "#include \"" + path + "\"\n";
  }
  files["main.cpp"] = "#include \"" + map_header(lab.map) +
                      "\"\n#include \"bench/core/single_map.hpp\"\n"
                      "int main(int argc, char** argv) {\n  return chmlab::bench::benchmark_one<" +
                      map_class(lab.map) + ">(argc, argv);\n}\n";
  return files;
}

// The first step that fails, if any does.
std::optional<Ending> build_benchmark(const std::filesystem::path& tree) {
  const std::filesystem::path library = runtime_library();
  const std::vector<Job> compile{compiler_job(tree, {"-O2", "-c", "main.cpp"}),
                                 compiler_job(tree, {"-O1", "-c", "driver.cpp"})};
  const Job link = compiler_job(tree, {"main.o", "driver.o", library, "-Xlinker", "-rpath",
                                       "-Xlinker", library.parent_path(), "-o", "benchmark"});
  for (const std::vector<Job>& stage : {compile, {link}}) {
    for (const Ending& ending : run_jobs(stage)) {
      if (!ending.ok()) return ending;
    }
  }
  return std::nullopt;
}

// Whatever it has in `code`, as some of that is the names of events.
std::vector<std::string> words_quoted_in(std::string_view handout) {
  handout.remove_prefix(std::min(handout.find("## Measure"), handout.size()));
  const std::vector<std::string_view> parts = split(handout, '`');
  std::vector<std::string> words;
  for (std::size_t i = 1; i < parts.size(); i += 2) {
    for (const cpp::Token word : cpp::tokens_of(parts[i])) {
      if (cpp::is_word(word)) words.emplace_back(word);
    }
  }
  return words;
}

std::vector<std::string> benchmark_command(const Lab& lab, const MeasureOptions& options) {
  std::vector<std::string> command = options.workloads.empty() ? lab.measure : options.workloads;
  command.insert(command.begin(), "./benchmark");
  std::vector<std::string> threads;
  for (const std::uint64_t count : options.threads) threads.push_back(std::to_string(count));
  if (!options.verbose) {
    if (threads.empty()) threads = {"1", std::to_string(chm::detail::available_cpus())};
    command.push_back("--only=" + join(words_quoted_in(lab.files.at("handout.md")), ","));
  }
  if (!threads.empty()) command.insert(command.end(), {"--threads", join(threads, ",")});
  return command;
}

}  // namespace

bool measure(const Lab& lab, const Work& work, const MeasureOptions& options) {
  for (const auto& [name, problem] : work.problems) {
    if (name.ends_with(".hpp")) throw BadInput(problem);
  }
  const ScratchFolder scratch;
  const std::vector<std::string> command = benchmark_command(lab, options);
  Ending ending;
  {
    const Progress progress;
    progress.show("compiling with optimisation, which takes a while");
    write_tree(scratch.path(), benchmark_sources(lab, work));
    if (const std::optional<Ending> failed = build_benchmark(scratch.path())) {
      ending = {EXIT_FAILURE, 0, false,
                "Your code does not compile.\n" + compiler_errors(*failed, work)};
    } else {
      progress.show("measuring");
      ending = run_jobs(
          {{program(command, scratch.path()), kBenchmarkCpuSeconds, kBenchmarkWallSeconds}})[0];
    }
  }
  if (ending.status == kBadArguments) throw BadInput(std::string(trim(ending.output)));
  std::cout << safe_block(ending.output);
  if (ending.signal != 0) {
    std::cout << "The benchmark " << (ending.out_of_time ? "never ends" : "crashes")
              << ". Run chmlab lab check to learn why.\n";
  }
  if (ending.ok() && !options.verbose) {
    std::cout << "Events are per 1,000 calls, and only those that the handout names; --verbose has "
                 "all.\n";
  }
  return ending.ok();
}

}  // namespace chmlab::labs
