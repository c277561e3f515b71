// chmlab lab
#include "cli/command.hpp"

#include <chrono>
#include <cstdlib>
#include <iostream>
#include <thread>

#include "base/files.hpp"
#include "base/jobs.hpp"
#include "base/terminal.hpp"
#include "base/text.hpp"
#include "labs/audit/audit.hpp"
#include "labs/catalogue.hpp"
#include "labs/grading/measure.hpp"
#include "labs/grading/report.hpp"
#include "labs/packing/pack.hpp"

namespace chmlab::labs {
namespace {

constexpr std::chrono::milliseconds kWatchInterval{250};
// Gradescope allows ten minutes by default.
constexpr std::uint64_t kGradingSeconds = 540;

std::string kit_of(const Arguments& arguments) {
  const char* from_environment = std::getenv("CHMLAB_KIT");
  return arguments.value("--kit").value_or(from_environment != nullptr ? from_environment : "");
}

Lab named_lab(const Arguments& arguments) {
  return find_lab(arguments.text("NAME"), kit_of(arguments));
}

Lab folders_lab(const Arguments& arguments) {
  return open_lab(arguments.text("DIR"), kit_of(arguments));
}

int list_labs(const Arguments& arguments) {
  TableRows rows;
  Json labs = Json::array();
  for (const Lab& lab : all_labs(kit_of(arguments))) {
    std::int64_t points = 0;
    for (const Check& check : lab.checks) points += check.points;
    rows.push_back({std::to_string(lab.number), lab.name, lab.title});
    labs.push(Json::object(
        {{"name", lab.name}, {"title", lab.title}, {"number", lab.number}, {"max_score", points}}));
  }
  if (arguments.has("--json")) {
    print_json(Json::object({{"labs", labs}}));
  } else {
    std::cout << format_table(rows, 3) << "\nBegin one with: chmlab lab start NAME DIR\n";
  }
  return kExitOk;
}

int start(const Arguments& arguments) {
  const Lab lab = named_lab(arguments);
  const std::filesystem::path folder = arguments.text("DIR");
  start_lab(lab, folder, arguments.has("--solution"),
            arguments.has("--no-answers") ? all_labs(kit_of(arguments)) : std::vector<Lab>());
  const std::string kit = arguments.has("--kit") ? " --kit " + arguments.text("--kit") : "";
  std::cout << safe_block("Lab " + std::to_string(lab.number) + ": " + lab.title +
                          "\nRead:   " + (folder / "README.md").string() +
                          "\nCheck:  chmlab lab check " + folder.string() + kit);
  return kExitOk;
}

int check_once(const Lab& lab, const Work& work, bool as_json) {
  Grade result = grade(lab, work);
  const std::vector<std::string> saved = save_schedules(result, work.folder);
  if (as_json) {
    print_json(grade_json(lab, result, saved).set("max_score", result.max_score));
  } else {
    std::cout << grade_text(lab, result, saved);
  }
  const auto passed = [](const Mark& mark) { return mark.passed(); };
  return std::all_of(result.marks.begin(), result.marks.end(), passed) ? kExitOk : kExitFault;
}

// By content, which works on every file system. Two equal readings show that the editor is done.
Work next_save(const Lab& lab, const Work& checked) {
  const auto same = [](const Work& a, const Work& b) {
    return a.written == b.written && a.problems == b.problems;
  };
  for (Work last = checked;;) {
    std::this_thread::sleep_for(kWatchInterval);
    stop_if_interrupted();
    Work now = read_work(lab, checked.folder);
    if (same(now, last) && !same(now, checked)) return now;
    last = std::move(now);
  }
}

int check(const Arguments& arguments) {
  if (arguments.has("--watch") && arguments.has("--json")) {
    throw BadInput("--json prints one document, so it does not go with --watch");
  }
  const Lab lab = folders_lab(arguments);
  refresh_compile_commands(lab, arguments.text("DIR"));
  return interruptible([&] {
    for (Work work = read_work(lab, arguments.text("DIR"));; work = next_save(lab, work)) {
      const int status = check_once(lab, work, arguments.has("--json"));
      if (!arguments.has("--watch")) return status;
      if (!(std::cout << "Watching for changes; Ctrl-C stops.\n" << std::endl)) return status;
    }
  });
}

int hint(const Arguments& arguments) {
  const Lab lab = folders_lab(arguments);
  const std::vector<std::string> hints = reveal_hint(lab, arguments.text("DIR"));
  for (std::size_t i = 0; i < hints.size(); ++i) {
    std::cout << "Hint " << i + 1 << " of " << lab.hints.size() << "\n"
              << safe_block(hints[i], "  ") << "\n";
  }
  std::cout << (hints.size() < lab.hints.size() ? "Ask again for a stronger one.\n"
                                                : "There are no more hints.\n");
  return kExitOk;
}

int measure_command(const Arguments& arguments) {
  const Lab lab = folders_lab(arguments);
  const MeasureOptions options{arguments.values("WORKLOAD"),
                               arguments.integers("--threads", 1, 1024),
                               arguments.has("--verbose")};
  return interruptible([&] {
    return measure(lab, read_work(lab, arguments.text("DIR")), options) ? kExitOk : kExitFault;
  });
}

int pack(const Arguments& arguments) {
  pack_autograder(named_lab(arguments), arguments.text("ZIP"));
  std::cout << safe_block("Upload " + arguments.text("ZIP") +
                          " to Gradescope, with Ubuntu 22.04 or later as the base image.");
  return kExitOk;
}

int export_lab(const Arguments& arguments) {
  const Lab lab = named_lab(arguments);
  const std::filesystem::path folder = std::filesystem::path(arguments.text("KIT")) / lab.name;
  write_new_files(folder, lab.files);
  std::cout << safe_block("Edit " + (folder / "manifest.toml").string() + ", and pass --kit " +
                          arguments.text("KIT") + " to the other lab commands.");
  return kExitOk;
}

int grade_upload(const Arguments& arguments) {
  const Lab lab = named_lab(arguments);
  const auto save = [&](const Grade& result) {
    write_file(arguments.text("RESULTS"), grade_json(lab, result).dump(2) + "\n");
  };
  const auto seconds = arguments.integer("--seconds", 1, 86'400).value_or(kGradingSeconds);
  return interruptible([&] {
    const Work work = read_work(lab, find_work(lab, arguments.text("DIR")));
    save(grade(lab, work, Rations{static_cast<unsigned>(seconds), save}));
    return kExitOk;
  });
}

int audit_lab(const Arguments& arguments) {
  const Lab lab = named_lab(arguments);
  const AuditOptions options{arguments.values("--only"),
                             arguments.integer("--sample", 0, 1'000'000),
                             arguments.integer("--seed", 0, UINT32_MAX).value_or(1)};
  return interruptible([&] {
    const AuditResult result = audit(lab, options);
    if (arguments.has("--json")) {
      print_json(audit_json(lab, result));
    } else {
      std::cout << audit_text(lab, result);
    }
    return result.unexplained() == 0 ? kExitOk : kExitFault;
  });
}

Parameter name_parameter() { return required(positional("NAME", "The lab's name or number")); }
Parameter folder_parameter() { return required(positional("DIR", "The lab's folder")); }

Command lab_command(const std::string& name, const char* summary, int (*run)(const Arguments&),
                    std::vector<Parameter> parameters) {
  parameters.push_back(option("--kit", "KIT", "A course's own labs (or set CHMLAB_KIT)"));
  return {.name = "lab " + name, .summary = summary, .parameters = parameters, .run = run};
}

const Registration registrations[]{
    Registration(
        [] { return Command{.name = "lab", .summary = "Course labs: start, check, pack"}; }),
    Registration([] {
      return lab_command("list", "List the labs", list_labs,
                         {flag("--json", "Print them as JSON")});
    }),
    Registration([] {
      return lab_command(
          "start", "Write a lab's handout and starter", start,
          {name_parameter(), folder_parameter(), flag("--solution", "Write the finished version"),
           flag("--no-answers", "Leave out the functions that other labs ask for")});
    }),
    Registration([] {
      return lab_command("check", "Build a lab's folder and score it", check,
                         {folder_parameter(), flag("--watch", "Check again on each save"),
                          flag("--json", "Print the results as JSON")});
    }),
    Registration(
        [] { return lab_command("hint", "Give the next hint", hint, {folder_parameter()}); }),
    Registration([] {
      return lab_command(
          "measure", "Benchmark the map in a lab's folder", measure_command,
          {folder_parameter(),
           repeated(positional("WORKLOAD", "As in compare --list; by default the handout's")),
           option("--threads", "1,2", "The thread counts"),
           flag("--verbose", "Every event, and more thread counts")});
    }),
    Registration([] {
      return lab_command("pack", "Write a Gradescope autograder", pack,
                         {name_parameter(), required(positional("ZIP", "The archive to write"))});
    }),
    Registration([] {
      return lab_command("export", "Copy a lab's definition into a kit, to change it", export_lab,
                         {name_parameter(), required(positional("KIT", "The kit's folder"))});
    }),
    Registration([] {
      return lab_command("grade", "Score a submission as the autograder does", grade_upload,
                         {name_parameter(), required(positional("DIR", "The submission")),
                          required(positional("RESULTS", "The JSON file to write")),
                          option("--seconds", "N", "Finish within this time (540)")});
    }),
    Registration([] {
      return lab_command(
          "audit", "List the slips in a lab's solution that still get full marks", audit_lab,
          {name_parameter(), flag("--json", "Print the results as JSON"),
           repeated(option("--only", "TEXT", "Only the mutants whose line has this text")),
           option("--sample", "N", "Only this many, and the lab's listed mistakes"),
           option("--seed", "N", "Picks the sample (1)")});
    }),
};

}  // namespace
}  // namespace chmlab::labs
