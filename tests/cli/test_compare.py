"""The command line, chmlab compare on its own workloads, and the two other front ends.

No test here depends on a speed.
"""

import csv
import json
import os
import pty
import statistics
import subprocess

from tool import CHMLAB, MAPS, ToolTest

ONE_CELL = ["--workloads", "mix-1k-u10-zipf", "--threads", "2"]


class CommandLine(ToolTest):
    def test_help_and_version(self):
        self.assertRegex(self.chmlab("--help").stdout, r"(?i)subcommands:\n +compare ")
        self.assertIn("--encoding NAME", self.chmlab("compare", "--help").stdout)
        self.assertRegex(self.chmlab("--version").stdout, r"^chmlab \d+\.\d+\.\d+\n$")

    def test_a_bad_argument_gets_one_line_that_names_it(self):
        self.assert_refused([], "compare")
        self.assert_refused(["compair"], "compair")
        text = self.file(b"word")
        for arguments, cause in [
            (["--frobnicate"], "--frobnicate"), (["--threads", "0"], "'0'"),
            (["--threads", "1,x"], "'x'"), (["--threads", "1,,2"], "empty"),
            (["--threads", "9" * 30], "1024"), (["--threads"], "--threads"),
            (["--maps", "binlock"], "binlocked"), (["--workloads", "grow"], "growth-1m"),
            (["--peers", "tbbb"], "libcuckoo"),
            (["--size", "51m"], "50m"), (["--size", "1.5k"], "1.5k"), (["--updates", "101"], "100"),
            (["--keys", "normal"], "zipf"), (["--out", "--json"], "--out"),
            (["--out", ""], "--out"), (["--out", text], text), (["--csv", "."], "directory"),
            (["--repetitions", "2", "--repetitions", "3"], "--repetitions"),
            (["--encoding", "gbk"], "files"), ([text, "--encoding", "klingon"], "klingon"),
            ([text, "--size", "1k"], "--size"),
            (["--maps", "unsynchronised", "--threads", "2"], "none of these"),
        ]:
            with self.subTest(arguments):
                self.assert_refused(["compare", *arguments], cause)

    def test_a_full_disk_is_an_error(self):
        with open("/dev/full", "w") as full:
            done = subprocess.run([CHMLAB, "compare", "--list"], stdout=full,
                                  stderr=subprocess.PIPE)
        self.assertEqual(done.returncode, 2)

    def test_progress_shows_on_a_terminal(self):
        ours, theirs = pty.openpty()
        done = subprocess.run([CHMLAB, "compare", "--quick", "--json", *ONE_CELL],
                              stdout=subprocess.PIPE, stderr=theirs, check=True)
        os.close(theirs)
        self.assertIn(b"[1/1] mix-1k-u10-zipf: hashtable", os.read(ours, 4096))
        os.close(ours)
        self.assertTrue(json.loads(done.stdout)["results"])


class Compare(ToolTest):
    def test_the_whole_comparison(self):
        document = self.json("--out", "new/report")
        rows = {(row["workload"], row["map"], row["threads"]): row for row in document["results"]}
        self.assertEqual({workload["group"] for workload in document["workloads"]} | {"memory"},
                         {workload["group"] for workload in self.json("--list")["workloads"]})
        for workload in document["workloads"]:
            for threads in workload["threads"]:
                baseline = rows[workload["name"], "hashtable", threads]["mops"]
                for name in MAPS:
                    row = rows[workload["name"], name, threads]
                    self.assertAlmostEqual(row["mops"], statistics.median(row["repetitions"]))
                    self.assertAlmostEqual(row["ratio"], row["mops"] / baseline)
                    self.assertTrue(row["why"])
        self.assertEqual({key[2] for key in rows if key[1] == "unsynchronised"}, {1})
        self.assertEqual({row["map"] for row in document["memory"]}, set(MAPS))
        self.assertEqual({target["verdict"] for target in document["targets"]}, {"not measured"})
        self.check_events(lambda *key: rows[key]["events"])
        self.check_files(document, rows)

    def check_events(self, events):
        locks = [events("mix-1k-u0-zipf", name, 2)["locks_per_1000"] for name in MAPS]
        self.assertEqual(locks, [1000, 0, 0])
        # Half of the calls are updates, and half of those find nothing to change.
        self.assertAlmostEqual(events("mix-1k-u50-zipf", "segmented", 1)["locks_per_1000"], 250,
                               delta=60)
        growth = events("growth-10k", "binlocked", 1)
        self.assertEqual((growth["resizes"], growth["helpers"]), (10, 0))
        self.assertGreater(growth["nodes_reused"], growth["nodes_cloned"])
        self.assertGreater(events("colliding", "segmented", 1)["probes_per_lookup"], 128)
        self.assertLess(events("colliding", "binlocked", 1)["probes_per_lookup"], 20)

    def check_files(self, document, rows):
        report = self.folder / "new/report"
        self.assertEqual(json.loads((report / "results.json").read_text()), document)
        table = list(csv.DictReader((report / "results.csv").read_text().splitlines()))
        self.assertEqual(len(table), len(rows) + len(document["memory"]))
        for line in table[:len(rows)]:
            row = rows[line["workload"], line["map"], int(line["threads"])]
            self.assertAlmostEqual(float(line["mops"]), row["mops"], places=5)
            self.assertLessEqual({*row["metrics"], *row["events"]}, set(line))
        self.assertNotIn("tour/index.html", (report / "index.html").read_text())

    def test_flags_choose_what_runs(self):
        document = self.json("--maps", "binlocked", "--threads", "3", "--size", "1,2k", "--updates",
                             "25", "--keys", "zipf", "--repetitions", "3", "--no-explain",
                             "--no-huge-pages", "--csv", "out.csv")
        self.assertEqual([(row["map"], row["workload"], row["threads"], len(row["repetitions"]),
                           row["events"]) for row in document["results"]],
                         [("binlocked", f"mix-{size}-u25-zipf", 3, 3, {}) for size in ("1", "2k")])
        self.assertEqual(document["machine"]["huge_pages"], "off for this run")
        self.assertEqual(len((self.folder / "out.csv").read_text().splitlines()), 3)

    def test_the_table_has_spreads_and_ratios(self):
        speed = r" +[\d.,]+ +±\d+%"
        ratio = r" +([\d.]+×|tie)"
        printed = self.text(*ONE_CELL, "--out", "report")
        self.assertRegex(printed, f"mix-1k-u10-zipf +2{speed}{speed}{ratio}{speed}{ratio}\n")
        self.assertIn(f"Report: {self.folder.resolve()}/report/index.html", printed)

    def test_each_peer_runs_or_is_named_as_missing(self):
        # With no java to be found, the JVM's maps are missing from every build.
        arguments = ["--peers", "--threads", "1,2", "--repetitions", "1", "--no-explain",
                     "--workloads", "growth,word-count,strings,hot-key,colliding"]
        document = self.json(*arguments, env={"PATH": ""})
        ran = {row["map"] for row in document["results"]}
        missing = {entry["map"] for entry in document["missing"]}
        self.assertEqual(ran ^ missing, {*MAPS, "std-mutex", "boost", "tbb", "libcuckoo", "jvm-chm",
                                         "jvm-hashtable", "unsynchronised"})
        self.assertIn("std-mutex", ran)
        self.assertIn("jvm-chm are missing", self.text("--peers", *ONE_CELL, env={"PATH": ""}))
        self.assertFalse(document["settings"]["same_hash"])
        same = self.json(*arguments, "--same-hash", env={"PATH": ""})
        self.assertEqual(len(same["results"]), len(document["results"]))
        self.assertTrue(same["settings"]["same_hash"])


class Screen(ToolTest):
    def screen(self, *arguments, **options):
        printed = self.text("--repetitions", "1", *arguments, **options)
        lines = printed.splitlines()
        self.assertLessEqual(len(lines), 24, printed)
        self.assertLessEqual(max(map(len, lines)), 80, printed)
        self.assertNotRegex(printed.lower(), r"target|goal|missed")
        return printed

    def test_the_default_shows_how_the_designs_differ(self):
        printed = self.screen("--threads", "1,2")
        self.assertRegex(printed, r"threads +hashtable +segmented +binlocked\n")
        for label in "Only reads", "50% updates", "Growing from empty", "Colliding hashes":
            self.assertRegex(printed, f"\n{label} +2( +[\\d.,]+){{3}}\n")
        self.assertIn("one lock for every call", printed)

    def test_other_choices_fit_too(self):
        peers = self.screen("--peers", "--threads", "1,2", "--no-explain", env={"PATH": ""})
        self.assertRegex(peers, r"\nstd-mutex( +[\d.,]+){4} ")
        self.assertIn("level-256", self.screen("--workloads", "levels,hot-key", "--threads", "2"))
        self.screen(self.file(" ".join(map(str, range(50))).encode()), "--threads", "1,2")

    def test_verbose_has_every_workload(self):
        printed = self.text("--verbose", "--threads", "1", "--repetitions", "1", "--no-explain",
                            "--out", "report")
        document = json.loads((self.folder / "report/results.json").read_text())
        for workload in document["workloads"]:
            self.assertIn(f"\n{workload['name']} ", printed)

    def test_targets_are_printed_when_asked_for_and_small_runs_judge_none(self):
        arguments = ["--workloads", "growth,get-many,walk", "--threads", "1"]
        printed = self.text(*arguments, "--targets")
        targets = self.json(*arguments)["targets"]
        self.assertEqual(printed.count("not measured"), len(targets))
        for target in targets:
            self.assertIn(target["title"], printed)


class OtherFrontEnds(ToolTest):
    def test_chm_bench_takes_the_usual_flags(self):
        printed = subprocess.run(
            [os.environ["CHM_BENCH"], "--benchmark_filter=binlocked/hot-key-u10/threads:2/",
             "--benchmark_min_time=0.001", "--benchmark_format=json"],
            capture_output=True, check=True).stdout
        (run,) = json.loads(printed)["benchmarks"]
        self.assertGreater(run["items_per_second"], 0)

    def test_one_map_prints_its_speed_and_events(self):
        def one_map(*arguments):
            return subprocess.run([os.environ["ONE_MAP"], *arguments], capture_output=True,
                                  text=True)

        printed = one_map("hot-key-u10", "--threads", "1").stdout
        self.assertRegex(printed, r"hot-key-u10, 1 thread: [\d.]+ Mops/s")
        self.assertRegex(printed, r"lock_acquired +1000\.000 per 1,000 calls")
        self.assertEqual([one_map("nothing").returncode, one_map("--threads").returncode], [2, 2])
