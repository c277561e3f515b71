"""What students and instructors stored with a release still opens, and scores the same.

The answers under other_ways/ use only what the handouts name. They and stored/ stand for people's
own files, so when one fails, mend the library or add a row to src/labs/folder/moved.hpp.
"""

import re
import shutil
import unittest

from course import HERE, NAMES, LabTest, add_case, contents, edit, fill_in, lab


class Solved(LabTest):
    def case(self, name):
        folder = self.released(f"solved/{name}")
        before = contents(folder)
        result = self.check(folder)
        self.assert_loses(result, {})
        self.assertEqual(result["score"], 100)
        self.assertLessEqual(before.items(), contents(folder).items())


class OtherWays(LabTest):
    def case(self, name):
        folder = self.released(f"solved/{name}")
        shutil.copytree(folder / "library/starter", folder, dirs_exist_ok=True)
        fill_in(folder, HERE / "other_ways" / f"{name}.txt")
        self.assert_loses(self.check(folder), {})


class CarryingOver(LabTest):
    def test_every_lab_of_a_kit_starts_and_its_handout_names_what_is_there(self):
        kit = self.released("kit")
        before = contents(kit)
        for name in NAMES:
            folder = self.start(name, "--kit", kit)
            for path in re.findall(r"`(library/[\w/.]+)`", (folder / "README.md").read_text()):
                self.assertTrue((folder / path).exists(), f"{name}: {path}")
        self.assertEqual(contents(kit), before)

    def test_a_kit_with_a_planted_bug_scores_its_folder(self):
        folder = self.released("solved/bug-hunt")
        shutil.copy(folder / "library/starter/split.hpp", folder)
        edit(folder / "map.hpp", "#pragma once\n", "#pragma once\n// no cure yet\n")
        self.assert_loses(self.check(folder, "--kit", self.released("kit")),
                          {3: "wrong-result", 4: "wrong-result"})

    def test_a_kit_whose_files_have_moved_scores_an_upload_with_no_starters(self):
        folder = self.released("solved/lock-free-reads")
        shutil.rmtree(folder / "library")
        result = self.check(folder, "--kit", self.released("kit"))
        self.assert_loses(result, {})
        self.assertIn("The functions that the lab asks for", result["output"])

    def test_changes_survive_though_all_around_them_is_different(self):
        folder = self.released("solved/one-lock")
        source = folder / "hashtable.hpp"
        for path in [source, folder / "library/starter/hashtable.hpp"]:
            edit(path, '#include "monitor.hpp"', '#include "gone.hpp"\n#include "also_gone.hpp"')
            edit(path, "using Synchronized = detail::hashtable::Synchronized<P>;",
                 "using Synchronized = detail::OldMonitor<P>;\n// two\n// more")
            edit(path, "  // Java: addEntry\n", "  int unused() { return gone(); }\n"
                 "  bool old_helper() { return count_ > threshold_; }\n")
        edit(source, "#pragma once\n", "#pragma once\n#include <deque>\n#define ASK(it) (it)\n")
        edit(source, "  Plain<std::size_t> threshold_{0};\n",
             "  Plain<std::size_t> threshold_{0};\n  struct Mine { std::deque<int>* none; };\n"
             "  bool is_full() { return ASK(old_helper()) && !Mine{}.none; }\n")
        edit(source, "count_ >= threshold_", "is_full()")
        before = source.read_text()
        result = self.check(folder)
        self.assert_loses(result, {3: "mechanism", 4: "mechanism"})
        self.assertIn("another release", result["output"])
        line = before.split("count_ > threshold_")[0].count("\n") + 1
        self.assertRegex((folder / "results/check-3.txt").read_text(),
                         rf"hashtable.hpp:{line} .*reads threshold")
        self.assertEqual(source.read_text(), before)

    def test_a_missing_brace_is_reported_in_the_students_file(self):
        folder = self.released("solved/one-lock")
        edit(folder / "hashtable.hpp", "count_ = count_ + 1;", "count_ = (count_ + 1;")
        line = (folder / "hashtable.hpp").read_text().split("(count_ + 1;")[0].count("\n") + 1
        self.assertIn(f"{folder}/hashtable.hpp:{line}:", self.check(folder)["tests"][0]["output"])

    def test_a_newer_format_is_refused_and_left_alone(self):
        folder, kit = self.released("solved/one-lock"), self.released("kit")
        edit(kit / "one-lock/manifest.toml", "format = 1", "format = 2\nnew_field = 1")
        before = contents(self.root)
        self.assert_refused(lab("check", folder, "--kit", kit), "format 2 needs a newer chmlab")
        self.assertEqual(contents(self.root), before)
        edit(folder / "lab.toml", "format = 1", "format = 2\nnew_field = 1")
        before = contents(self.root)
        for command in ["check", "hint", "measure"]:
            self.assert_refused(lab(command, folder), "format 2 needs a newer chmlab")
        self.assertEqual(contents(self.root), before)


for each in NAMES:
    add_case(Solved, each, each)
for each in NAMES[1:-1]:
    add_case(OtherWays, each, each)

if __name__ == "__main__":
    unittest.main()
