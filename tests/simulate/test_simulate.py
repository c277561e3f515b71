"""chmlab simulate, as a user runs it. Its time is virtual, so speeds can be asserted."""

import json
import os
import statistics
import subprocess
import tempfile
import unittest
from pathlib import Path

SMALL = ["--workloads", "hot-key-u10", "--maps", "binlocked", "--cores", "2,1"]


def simulate(*arguments, **options):
    command = [os.environ["CHMLAB"], "simulate", *arguments]
    return subprocess.run(command, capture_output=True, text=True, **options)


def document(*arguments):
    return json.loads(simulate("--json", *arguments, check=True).stdout)


def speeds(workload, cores, *more):
    results = document("--workloads", workload, "--cores", cores, *more)["results"]
    return {(each["map"], each["threads"]): each["mops"] for each in results}


class Curves(unittest.TestCase):
    def test_readers_scale_unless_they_take_a_lock(self):
        mops = speeds("mix-1k-u0-uniform", "1,64")
        for name in "segmented", "binlocked":
            self.assertAlmostEqual(mops[name, 64] / mops[name, 1], 64, delta=1)
        self.assertLess(mops["hashtable", 64], mops["hashtable", 1])

    def test_sixteen_segments_fall_behind_only_on_many_cores(self):
        mops = speeds("mix-1k-u50-uniform", "2,64", "--maps", "segmented,binlocked")
        self.assertLess(mops["binlocked", 2] / mops["segmented", 2], 1.5)
        self.assertGreater(mops["binlocked", 64] / mops["segmented", 64], 2)

    def test_more_segments_help_and_hashtable_has_none(self):
        few = speeds("level-1", "8")
        many = speeds("level-256", "8", "--maps", "segmented")
        self.assertGreater(many["segmented", 8], 3 * few["segmented", 8])
        self.assertNotIn(("hashtable", 8), few)

    def test_growth_is_shared_and_gives_the_same_figures_every_time(self):
        arguments = "growth", "1,7", "--maps", "binlocked", "--costs", "move=1"
        mops = speeds(*arguments)
        self.assertGreater(mops["binlocked", 7], 2 * mops["binlocked", 1])
        self.assertEqual(mops, speeds(*arguments))

    def test_the_cost_of_a_move_matters_only_between_cores(self):
        far, near = document(*SMALL)["results"], document(*SMALL, "--costs", "move=12")["results"]
        self.assertEqual([each["threads"] for each in far], [1, 2])
        self.assertEqual(near[0]["mops"], far[0]["mops"])
        self.assertGreater(near[1]["mops"], far[1]["mops"])

    def test_a_longer_run_gives_nearly_the_same(self):
        short, long = (document(*SMALL, "--length", n)["results"][1]["mops"] for n in "13")
        self.assertNotEqual(short, long)
        self.assertAlmostEqual(long / short, 1, delta=0.1)

    def test_every_form_says_modelled_and_a_report_is_left_alone(self):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "index.html").write_text("measured")
            text = simulate(*SMALL, "--out", folder, check=True).stdout
            saved = json.loads(Path(folder, "modelled.json").read_text())
            self.assertEqual(Path(folder, "index.html").read_text(), "measured")
        self.assertTrue(text.startswith("MODELLED"))
        self.assertEqual(saved, document(*SMALL))
        self.assertEqual([each["modelled"] for each in [saved, *saved["results"]]], [True] * 3)


class Validation(unittest.TestCase):
    @unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "it needs two cores")
    def test_the_error_follows_from_the_ratios(self):
        found = document(
            "--validate", "--maps", "binlocked", "--workloads", "mix-1k-u0-uniform,hot-key"
        )
        trials = found["validation"]
        self.assertEqual([each["fitted"] for each in trials], [True, False, False])
        errors = [each["modelled_ratio"] / each["measured_ratio"] - 1 for each in trials]
        self.assertAlmostEqual(found["median_error"], statistics.median(map(abs, errors)))
        self.assertAlmostEqual(found["worst_error"], max(errors, key=abs))
        self.assertNotIn("results", found)

    def test_one_core_is_refused(self):
        one = {min(os.sched_getaffinity(0))}
        done = simulate("--validate", preexec_fn=lambda: os.sched_setaffinity(0, one))
        self.assertEqual(done.returncode, 2)
        self.assertIn("only one core", done.stderr)


class BadInput(unittest.TestCase):
    def test_each_mistake_gets_one_line_that_names_it(self):
        for arguments, named in [
            (["--cores", "65"], "64"),
            (["--cores", "0"], "--cores"),
            (["--cores", ""], "--cores"),
            (["--maps", "hashmap7"], "hashmap7"),
            (["--maps", ","], "--maps"),
            (["--workloads", "strings"], "strings"),
            (["--workloads", "levels", "--maps", "hashtable"], "concurrency level"),
            (["--costs", "moev=3"], "move"),
            (["--costs", "move"], "NAME=NANOSECONDS"),
            (["--costs", "move=nan"], "move=nan"),
            (["--costs", "move=20ns"], "move=20ns"),
            (["--costs", "hit=0"], "hit=0"),
            (["--length", "0"], "--length"),
            (["--out", __file__], __file__),
            (["--out", ""], "--out"),
            (["--validate", "--cores", "4"], "--cores"),
            (["--validate", "--costs", "move=5"], "measures"),
        ]:
            with self.subTest(arguments):
                done = simulate(*arguments)
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertEqual(done.stderr.count("\n"), 1)
                self.assertIn(named, done.stderr)


if __name__ == "__main__":
    unittest.main()
