"""`lab check` on code that misbehaves, and what it shows of a failure."""

import os
import signal
import subprocess
import unittest

from course import CHMLAB, LabTest, edit, lab, reasons

# Each of these cases comes up in one check of the lab one-lock, so one compile serves for all.
MISCHIEF = """
    if (hash == 7 && table()->length() == 11) for (;;) pause();
    if (hash == 56) std::exit(0);
    if (hash == 45 && count_ == 8) *reinterpret_cast<int*>(std::uintptr_t{hash} - 45) = 1;
    if (hash == 22) for (std::uint32_t turn = 0; turn != 1; turn += 2) {}
    if (hash == 2 && count_ == 3) for (;;) new char[1 << 20];
    if (hash == 4 && Update::if_absent == detail::IfAbsent::skip) while (count_ > 0) {}
"""
HASH = "const std::uint32_t hash = this->hash_code(update.key);"


class Checking(LabTest):
    def test_each_kind_of_misbehaviour_fails_its_own_check_only(self):
        folder = self.start("one-lock", "--solution")
        edit(folder / "hashtable.hpp", "#pragma once\n", "#pragma once\n#include <unistd.h>\n")
        edit(folder / "hashtable.hpp", HASH, HASH + MISCHIEF)
        result = self.check(folder)
        self.assert_loses(result, {1: "deadlock", 2: "early-exit", 3: "crash", 4: "endless-loop",
                                   6: "endless-loop", 7: "out-of-memory"})
        outputs = [test["output"] for test in result["tests"]]
        self.assertIn("exit status 0", outputs[1])
        self.assertIn("null", outputs[2])
        self.assertIn("touches nothing shared", outputs[3])
        self.assertIn("never returns", outputs[5])

    def test_a_failure_shows_the_students_own_lines_and_printing(self):
        folder = self.start("one-lock", "--solution")
        source = folder / "hashtable.hpp"
        edit(source, "#pragma once\n", "#pragma once\n#include <cstdio>\n" + "\n" * 500)
        mistake = 'count_ = count_ - 2;  /* <b>mine</b> */ std::puts("\\x1b[2Jremoving");'
        edit(source, "count_ = count_ - 1;", mistake)
        line = source.read_text().split(mistake)[0].count("\n") + 1

        checked = lab("check", folder)
        self.assertEqual(checked.returncode, 1)
        self.assertRegex(checked.stdout, rf"remove_entry hashtable.hpp:{line} +\| sets count")
        self.assertIn("Your code printed:\n\\x1b[2Jremoving", checked.stdout)
        page = folder / "results" / "check-2.html"
        self.assertIn(str(page), checked.stdout)
        self.assertIn("mine", page.read_text())
        self.assertNotIn("<b>mine", page.read_text())

        source.unlink()
        result = self.check(folder)
        self.assertIn("hashtable.hpp is missing", result["output"])
        self.assertFalse(page.exists(), "a page of an earlier check is left")

    def test_a_compile_error_names_the_line_and_spares_the_checks_with_no_code(self):
        folder = self.start("bug-hunt", "--solution")
        edit(folder / "split.hpp", "#pragma once\n", "#pragma once\nint oops = ;\n")
        line = (folder / "split.hpp").read_text().split("int oops")[0].count("\n") + 1
        result = self.check(folder)
        self.assert_loses(result, {3: "compile-error", 4: "compile-error"})
        self.assertIn(f"{folder}/split.hpp:{line}:", result["tests"][2]["output"])

    def test_an_error_inside_a_helper_quotes_the_call(self):
        folder = self.start("one-lock", "--solution")
        edit(folder / "hashtable.hpp", "(hash, key, value.word())", "(hash, key, value)")
        output = self.check(folder)["tests"][0]["output"]
        self.assertIn(f"{folder}/library/include/chm/detail/memory/memory.hpp:", output)
        self.assertRegex(output, r"hashtable.hpp:\d+: look at this call:\n.*\(hash, key, value\)")
        self.assertNotIn("chmlab::explorer", output)

    def test_retiring_more_than_was_reserved_is_called_that(self):
        folder = self.start("lock-free-reads", "--solution")
        edit(folder / "segment.hpp", "guard.reserve(count() + 1);", "guard.reserve(1);")
        result = self.check(folder)
        self.assert_loses(result, {4: "crash", 6: "crash"})
        self.assertIn("than guard.reserve made room for", result["tests"][5]["output"])

    def test_a_failure_leads_with_the_invariant_and_folds_the_steps_that_do_not_matter(self):
        folder = self.start("bin-lock", "--solution")
        edit(folder / "table.hpp", "node->lock.unlock();\n      return", "return")
        printed = lab("check", folder).stdout
        lines = printed.splitlines()
        self.assertTrue(lines[1].startswith("Invariant 1: An empty bin changes only"), printed)
        self.assertLessEqual(len(lines), 42, printed)
        self.assertNotRegex(printed, "epoch|batch")
        self.assertRegex(printed, r"lock_if_head_is table.hpp:\d+ .*lock")
        self.assertIn(f"Step through them all: {folder}/results/check-6.html", printed)
        self.assertGreater(len((folder / "results/check-6.txt").read_text().splitlines()), 42)

    def test_a_long_schedule_keeps_the_rows_that_explain_it(self):
        folder = self.start("shared-resize", "--solution")
        edit(folder / "transfer.hpp", "try_upkeep<P>([&] {\n      while", "std::invoke([&] { while")
        self.assertRegex(lab("check", folder).stdout, r"(?s)out of memory.*steps are folded")

    def test_sharing_that_the_explorer_cannot_see_is_refused_with_what_to_use(self):
        folder = self.start("reclamation", "--solution")
        source = folder / "garbage.hpp"
        good = source.read_text()
        for code in ["static std::atomic<bool> busy;", "static volatile bool busy;",
                     "using namespace std; static atomic_flag busy;", "__sync_synchronize();",
                     "std::atomic_ref<Batch*> head(batch);", "#define FLAG std::atomic<int>"]:
            source.write_text(good)
            edit(source, "    while (batch != nullptr) {\n      Batch* next",
                 code + "\nwhile (batch != nullptr) {\n      Batch* next")
            line = source.read_text().split(code)[0].count("\n") + 1
            result = self.check(folder)
            self.assertEqual(set(reasons(result).values()), {"unseen-sharing"}, code)
            self.assertIn(f"garbage.hpp:{line}: {code}", result["tests"][0]["output"])
            self.assertIn("P::template Atomic<T>", result["tests"][0]["output"])
        source.write_text(good + '// std::atomic<int>\nconst auto atomic_note = "volatile";\n')
        self.assert_loses(self.check(folder), {})

    def test_the_bug_hunt_keeps_its_schedules_until_the_bug_is_found(self):
        folder = self.start("bug-hunt")
        edit(folder / "map.hpp", "#pragma once\n", "#pragma once\n// a first look\n")
        result = self.check(folder)
        self.assert_loses(result, {1: "not-written", 2: "not-written", 3: "wrong-result",
                                   4: "wrong-result"})
        self.assertNotIn("split.hpp", str(result))
        self.assertFalse((folder / "results").exists())

    def test_a_reader_writer_lock_is_judged_and_does_not_hang(self):
        folder = self.start("lock-free-reads", "--solution")
        source = folder / "map.hpp"
        edit(source, "#pragma once\n", "#pragma once\n#include <shared_mutex>\n"
             "inline std::shared_mutex big;\ninline std::recursive_mutex writers;\n")
        edit(source, "P::event(Event::lookup);", "const std::shared_lock reading(big);")
        edit(source, "WriteGuard guard(garbage_, self);",
             "const std::scoped_lock once(writers); const std::scoped_lock twice(writers);"
             "const std::unique_lock writing(big); WriteGuard guard(garbage_, self);")
        edit(source, "#include <shared_mutex>", "#include <mutex>\n#include <shared_mutex>")
        self.assert_loses(self.check(folder), {3: "mechanism", 6: "mechanism"})

    def test_a_missing_compiler_is_not_the_students_fault(self):
        run = lab("check", self.start("one-lock"), env={**os.environ, "CXX": "no-such-compiler"})
        self.assert_refused(run, "cannot run the compiler 'no-such-compiler'")

    def test_a_typo_in_a_scenario_fails_its_own_check(self):
        folder = self.start("break-hashmap", "--solution")
        edit(folder / "loop.toml", "get 9", "gte 9")
        result = self.check(folder)
        self.assertEqual(reasons(result), {2: "bad-file"})
        self.assertRegex(result["tests"][1]["output"], r"loop.toml:\d+: .*did you mean 'get'")

    def test_an_empty_header_is_called_empty(self):
        folder = self.start("one-lock")
        (folder / "hashtable.hpp").write_text("\n")
        result = self.check(folder)
        self.assertEqual(set(reasons(result).values()), {"bad-file"})
        self.assertIn("hashtable.hpp is empty", result["tests"][0]["output"])

    def test_watch_checks_again_on_save_and_tidies_up(self):
        folder = self.start("break-hashmap")
        scratch = self.root / "scratch"
        scratch.mkdir()
        solved = self.start("break-hashmap", "--solution")
        with subprocess.Popen([CHMLAB, "lab", "check", folder, "--watch"], text=True,
                              stdout=subprocess.PIPE,
                              env={**os.environ, "TMPDIR": str(scratch)}) as watcher:
            try:
                scores = (line for line in watcher.stdout if line.startswith("Score:"))
                self.assertEqual(next(scores), "Score: 0/100\n")
                (solved / "loop.toml").replace(folder / "loop.toml")
                self.assertEqual(next(scores), "Score: 40/100\n")
            finally:
                watcher.terminate()
        self.assertEqual(watcher.returncode, -signal.SIGTERM)
        self.assertEqual(list(scratch.iterdir()), [])

    def test_measure_runs_the_students_own_code(self):
        folder = self.start("one-lock", "--solution")
        edit(folder / "hashtable.hpp", HASH, HASH + "P::event(Event::tree_split);")
        lab("export", "one-lock", self.root / "kit")
        edit(self.root / "kit/one-lock/handout.md", "(`max_ns`)", "(`max_ns`, `tree_split`)")
        run = lab("measure", folder, "--kit", self.root / "kit")
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        self.assertRegex(run.stdout, r"mix-10k-u10-uniform, 1 thread: [\d.]+ Mops/s.* tree_split ")
        self.assertRegex(run.stdout, r"put-latency.* max_ns \d")
        self.assertNotIn("lock_acquired", run.stdout)
        self.assertLessEqual(len(run.stdout.splitlines()), 5)


if __name__ == "__main__":
    unittest.main()
