"""`lab audit`: a seeded sample of each lab's mutants, and the command on an instructor's kit.

`./run audit` tries every mutant.
"""

import json
import unittest

from course import HERE, NAMES, LabTest, add_case, edit, lab

SAMPLE = ["--sample", "3", "--seed", "1"]
# Every map has a lab here. The other labs' samples are a long test.
QUICK = ["one-lock", "segments", "bin-lock", "tree-bins"]

# So weak that its chain has only one node.
WEAK_LAB = """
format = 1
number = 12
title = "Removing"
map = "hashtable"
[[edit]]
file = "hashtable_baseline/hashtable.hpp"
cut = ["remove_entry"]
[[check]]
name = "The last node goes"
points = 1
scenario = '''
setup = ["put 1 10"]
[threads]
A = ["remove 1"]
'''
""".lstrip()
UNLINK_LATE = "swap `link = entry->next;` and `count_ = count_ - 1;`"
COUNT_LATE = "swap `count_ = count_ - 1;` and `leftovers.add_entry(entry);`"
NOTES = f"""
[[mistake]]
function = "remove_entry"
change = "cuts off the rest of the chain"
find = "entry->next"
replace = "nullptr"
[[harmless]]
function = "remove_entry"
changes = ["{UNLINK_LATE}", "{COUNT_LATE}", "drop `what is not there`"]
why = "The lock is held."
"""


class Auditing(LabTest):
    def audit(self, *arguments):
        run = lab("audit", *arguments, "--json")
        self.assertEqual(run.stderr, "")
        result = json.loads(run.stdout)
        self.assertEqual(result["mutants"], result["killed"] + len(result["survivors"]))
        unexplained = [each for each in result["survivors"] if each["reason"] is None]
        self.assertEqual(run.returncode, 1 if unexplained else 0)
        return result, [each["change"] for each in unexplained]


class Samples(Auditing):
    def case(self, name):
        result, unexplained = self.audit(name, *SAMPLE)
        self.assertEqual(unexplained, [])
        self.assertGreater(result["killed"], 3)


class MoreSamples(Auditing):
    case = Samples.case


class Command(Auditing):
    def kit(self, manifest=WEAK_LAB, notes=None):
        folder = self.root / "kit/removing"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "handout.md").write_text("Write `remove_entry`.\n")
        (folder / "manifest.toml").write_text(manifest)
        if notes is not None:
            (folder / "audit.toml").write_text(notes)
        return ["removing", "--kit", folder.parent]

    def test_survivors_are_listed_until_they_are_killed_or_explained(self):
        result, unexplained = self.audit(*self.kit())
        self.assertEqual(unexplained, [UNLINK_LATE, COUNT_LATE])
        first = result["survivors"][0]
        source = (HERE.parents[1] / first["file"]).read_text().splitlines()
        self.assertEqual(source[first["line"] - 1].strip(), "link = entry->next;")

        result, unexplained = self.audit(*self.kit(notes=NOTES))
        self.assertEqual(unexplained, ["cuts off the rest of the chain"])
        self.assertEqual(result["survivors"][0]["reason"], "The lock is held.")
        self.assertEqual(result["stale"], ["remove_entry: drop `what is not there`"])

        run = lab("audit", *self.kit(WEAK_LAB.replace('["put 1 10"]', '["put 12 0", "put 1 10"]')))
        self.assertEqual(run.returncode, 0, run.stdout)
        self.assertRegex(run.stdout, r"hashtable.hpp:\d+ remove_entry: swap .*\n +The lock is held")
        self.assertIn("2 harmless, 0 unexplained", run.stdout)

    def test_a_mutant_that_does_not_compile_is_not_counted(self):
        result, _ = self.audit("reclamation", "--only", "close_epoch: swap", "--only", "no release")
        self.assertEqual((result["mutants"], result["not_compiling"]), (1, 1))

    def test_a_solution_that_fails_would_kill_every_mutant_and_is_refused(self):
        manifest = WEAK_LAB.replace("points = 1", "points = 1\nbins = [5]")
        self.assert_refused(lab("audit", *self.kit(manifest)), "it fails 'The last node goes'")

    def test_bad_notes_get_one_clear_line(self):
        for old, new, words in [
            ("changes =", "chnages =", "audit.toml:9: unknown field 'chnages'"),
            ('"The lock is held."', '" "', "must give a reason"),
            ('find = "entry->next"', 'find = "gone"', "but is not there: gone"),
            ('"remove_entry"\nchange =', '"absent"\nchange =', "none of the student's files"),
            ("find =", "invariant = 1\nfind =", "handout.md has no item 1"),
            ('"nullptr"', '"nonsense"', "does not compile: remove_entry: cuts off"),
        ]:
            arguments = self.kit(notes=NOTES)
            edit(arguments[-1] / "removing/audit.toml", old, new)
            self.assert_refused(lab("audit", *arguments), words)
        self.assert_refused(lab("audit", "one-lock", "--only", "nothing"), "no mutant matches")

    def test_a_lab_with_no_code_has_no_mutants(self):
        self.assertEqual(self.audit("break-hashmap")[0]["mutants"], 0)


for each in NAMES[1:]:
    add_case(Samples if each in QUICK else MoreSamples, each, each)

if __name__ == "__main__":
    unittest.main()
