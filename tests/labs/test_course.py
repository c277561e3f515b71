"""Each lab's starter builds and fails, wrong answers lose points, and its handout is true."""

import json
import re
import unittest

from course import HERE, NAMES, LabTest, add_case, edit, lab, reasons
from wrong_answers import WRONG_ANSWERS

NOT_IN_THE_MAPS = {"atomic_thread_fence", "unique_ptr", "hashtable_baseline", "max_ns"}


class Starters(LabTest):
    def case(self, name):
        result = self.check(self.start(name))
        self.assertEqual(result["score"], 0)
        self.assertEqual(set(reasons(result).values()), {"not-written"})
        for test in result["tests"]:
            self.assertIn("not written yet", test["output"])


class WrongAnswers(LabTest):
    def case(self, name, expected, edits):
        folder = self.start(name, "--solution")
        for file, old, new in edits:
            edit(folder / file, old, new)
        self.assert_loses(self.check(folder), expected)


class Handouts(LabTest):
    def test_the_course_is_listed_in_order(self):
        labs = json.loads(lab("list", "--json").stdout)["labs"]
        self.assertEqual([(each["number"], each["name"]) for each in labs],
                         list(enumerate(NAMES, 1)))

    def case(self, name):
        folder = self.start(name)
        handout = (folder / "README.md").read_text()
        for heading in ["Goal", "What to read", "Invariants", "Helpers", "Measure and explain"]:
            self.assertIn(f"\n## {heading}\n", handout)
        hints = [lab("hint", folder).stdout for _ in range(3)][-1]
        self.assertIn("Hint 3 of 3", hints)

        for path in re.findall(r"`(library/[\w/.]+)`", handout):
            self.assertTrue((folder / path).exists(), path)
        code = "".join(path.read_text() for path in folder.rglob("*.hpp"))
        words = set(re.findall(r"\w+", code))
        quoted = " ".join(re.findall(r"`([^`\n]+)`", handout + hints))
        names = set(re.findall(r"\b[a-z]+_\w*|\bk[A-Z]\w+|(?<=::)\w+", quoted))
        self.assertEqual(names - words - NOT_IN_THE_MAPS, set())

    def test_each_invariant_has_a_check_and_a_mistake_that_breaks_it(self):
        for name in NAMES[1:]:
            folder = HERE.parents[1] / "course/labs" / name
            listed = (folder / "handout.md").read_text().split("## Invariants")[1].split("##")[0]
            named = [set(re.findall(r"^invariant = (\d+)$", (folder / file).read_text(), re.M))
                     for file in ["manifest.toml", "audit.toml"]]
            self.assertEqual(named, [set(re.findall(r"^(\d+)\. ", listed, re.M))] * 2, name)


for each in NAMES:
    for kind in [Starters, Handouts]:
        add_case(kind, each, each)
for each, mistake, *details in WRONG_ANSWERS:
    add_case(WrongAnswers, f"{each}_{mistake}", each, *details)

if __name__ == "__main__":
    unittest.main()
