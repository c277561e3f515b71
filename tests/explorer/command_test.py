"""Runs `chmlab explore` as a user would: command_test.py CHMLAB."""

import json
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

CHMLAB = str(Path(sys.argv.pop(1)).resolve())
ROOT = Path(__file__).resolve().parents[2]

SCENARIO = """\
title = "两个写者 meet in one bin"
capacity = 16
setup = ["put 1 10"]

[threads]
A = ["put 33 30", "get 1"]
B = ["put 65 60", "remove 1"]
"""


class ExploreTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def explore(self, *arguments, status=0):
        done = subprocess.run([CHMLAB, "explore", *arguments], cwd=self.folder, timeout=120,
                              capture_output=True, encoding="utf-8")
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        if status == 2:
            self.assertEqual((done.stdout, done.stderr.count("\n")), ("", 1))
            return done.stderr
        self.assertEqual(done.stderr, "")
        return done.stdout

    def results(self, *arguments, status=0):
        return json.loads(self.explore(*arguments, "--json", status=status))["results"]

    def save(self, content, name="s.toml"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def test_a_scenario_runs_on_the_three_maps_and_says_what_it_covered(self):
        results = self.results(self.save(SCENARIO))
        self.assertEqual([(r["map"], r["ok"], r["exhaustive"]) for r in results],
                         [(name, True, True) for name in ("hashtable", "segmented", "binlocked")])
        self.assertIn(f"binlocked: ok in {results[2]['schedules']:,} schedules: all with up to 2",
                      self.explore("s.toml"))
        self.assertIn("NOT all", self.explore("s.toml", "--steps", "2000"))

    def test_files_as_editors_save_them_give_the_same_answer(self):
        clean = self.explore(self.save(SCENARIO), "--json")
        windows = SCENARIO.replace("\n", "\r\n")
        for content in (windows, windows.encode("utf-8-sig"), windows.encode("utf-16"),
                        ("\ufeff" + SCENARIO).encode("utf-16-be"), SCENARIO.rstrip()):
            self.assertEqual(self.explore(self.save(content), "--json"), clean)

    def test_each_exhibit_fails_replays_and_passes_on_the_bin_locked_map(self):
        for name, kind in (("hashmap7-cycle", "endless-loop"),
                           ("hashmap8-lost-update", "wrong-result")):
            [found] = self.results(name, status=1)
            self.assertEqual((found["ok"], found["fault"]["kind"]), (False, kind))
            [again] = self.results(name, "--replay", found["fault"]["replay"], status=1)
            self.assertEqual((again["fault"], again["trace"], again["schedules"]),
                             (found["fault"], found["trace"], 1))
            self.assertTrue(self.results(name, "--map", "binlocked")[0]["exhaustive"])

    def test_a_step_names_the_line_that_takes_it(self):
        [found] = self.results("hashmap7-cycle", status=1)
        step = next(s for s in found["trace"] if s["sentence"].startswith("sets next of"))
        self.assertEqual(step["function"], "HashMap7::transfer")
        source = (ROOT / step["file"]).read_text(encoding="utf-8").splitlines()
        self.assertEqual(source[step["line"] - 1].strip(), "entry->next = bin;")

    def test_a_failure_has_a_column_for_each_thread_and_commands_that_work(self):
        name = self.save(self.explore("hashmap8-lost-update", "--source"), "it's mine.toml")
        text = self.explore(name, status=1)
        lines = text.splitlines()
        heading = next(line for line in lines if line.startswith(" step"))
        for thread, call in (("| A", "| calls put(1, 10)"), ("| B", "| calls put(17, 170)")):
            self.assertIn(heading.index(thread), [line.find(call) for line in lines])
        replay = shlex.split(re.search("Replay it: (.*)", text)[1])
        self.assertIn("wrong-result", self.explore(*replay[2:], status=1))
        self.assertEqual(shlex.split(re.search("Draw it: (.*)", text)[1]),
                         ["chmlab", "show", *replay[2:], "--out", "hashmap8.html"])

    def test_a_replay_string_that_does_not_fit_is_refused(self):
        name = "hashmap8-lost-update"
        replay = self.results(name, status=1)[0]["fault"]["replay"]
        version, *rest = replay.split("-")
        for arguments, words in (
            (["one-bin", "--replay", replay], "another scenario"),
            ([name, "--replay", replay, "--map", "binlocked"], "is for hashmap8"),
            ([name, "--replay", replay[:-6] + "000000"], "this version of the code"),
            ([name, "--replay", "-".join([version, *rest[:2], "999b", rest[3]])], "does not fit"),
            ([name, "--replay", "-".join(["v2", *rest])], "newer chmlab"),
            ([name, "--replay", replay[:-1]], "not a replay string"),
            ([name, "--replay", "banana"], "not a replay string"),
        ):
            self.assertIn(words, self.explore(*arguments, status=2))

    def test_weak_memory_is_asked_for_and_its_replay_names_the_stale_load(self):
        [usual] = self.results("one-bin", "--map", "binlocked")
        [weak] = self.results("one-bin", "--map", "binlocked", "--memory", "weak")
        self.assertEqual((usual["memory"], weak["memory"]), ("sequential", "weak"))
        self.assertTrue(weak["exhaustive"] and weak["schedules"] > usual["schedules"])

        replay = ["store-buffering", "--replay", self.results("store-buffering")[0]["example"]]
        trace = self.results(*replay)[0]["trace"]
        [stale] = [step["stale"] for step in trace if "stale" in step]
        self.assertEqual((stale["saw"], stale["missed"]["value"]), ({"value": "10"}, "11"))
        self.assertRegex(trace[stale["missed"]["step"] - 1]["sentence"], "^sets .* to 11$")
        self.assertIn("for weak memory", self.explore(*replay, "--memory", "sequential", status=2))
        self.assertIn("'weak'", self.explore("one-bin", "--memory", "week", status=2))

    def test_bad_input_gets_one_line(self):
        self.save(SCENARIO.replace("remove", "remvoe"))
        self.save(b"\x7fELF\x02\x01\x00\x00\x00\x03" * 9, "binary.toml")
        self.save("#" * 300_000, "huge.toml")
        for arguments, words in (
            (["s.toml"], "s.toml:7: in 'remvoe 1': unknown call 'remvoe'; did you mean 'remove'?"),
            (["hashmap7-cylce"], "did you mean 'hashmap7-cycle'?"),
            (["s"], "did you mean 's.toml'?"),
            (["missing.toml"], "missing.toml"),
            (["."], "directory"),
            (["binary.toml"], "binary.toml"),
            (["huge.toml"], "huge.toml"),
            ([], "name a scenario"),
            (["one-bin", "--map", "binlock"], "binlocked"),
            (["one-bin", "--seed", "x"], "--seed"),
            (["merge-counts", "--map", "hashtable,hashmap8"], "hashmap8 cannot run merge(word, 1)"),
        ):
            self.assertIn(words, self.explore(*arguments, status=2))

    def test_names_and_keys_cannot_command_the_terminal(self):
        self.save('title = "\\u001b[2J"\nmaps = ["hashmap8"]\n[threads]\n'
                  '"\\u001b[1m" = ["put \\u001bA 1"]\nB = ["put \\u001bA 2"]')
        text = self.explore("s.toml", status=1)
        self.assertNotIn("\x1b", text)
        self.assertIn("put(\\x1bA, 1)", text)

    def test_the_list_has_every_built_in_scenario(self):
        files = sorted(path.stem for path in (ROOT / "course/scenarios").glob("*.toml"))
        self.assertEqual(sorted(line.split()[0] for line in self.explore("--list").splitlines()),
                         files)
        listed = json.loads(self.explore("--list", "--json"))["scenarios"]
        self.assertEqual(sorted(scenario["name"] for scenario in listed), files)


if __name__ == "__main__":
    unittest.main()
