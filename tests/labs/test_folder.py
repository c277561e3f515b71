"""Lab folders, old and new, and an instructor's kit."""

import json
import os
import shutil
import subprocess
import unittest

from course import HERE, NAMES, LabTest, contents, edit, fill_in, lab, reasons


class Folders(LabTest):
    def test_start_never_overwrites(self):
        folder = self.start("one-lock")
        (folder / "hashtable.hpp").write_text("my work")
        before = contents(folder)
        for name, *options in [["one-lock"], ["one-lock", "--solution"], ["segments"]]:
            self.assert_refused(lab("start", name, folder, *options), "nothing is ever overwritten")
        self.assertEqual(contents(folder), before)

    def test_a_starter_is_the_solution_less_its_functions(self):
        starter = (self.start("4") / "segment.hpp").read_text()
        solution = (self.start("4", "--solution") / "segment.hpp").read_text()
        self.assertEqual(solution, (HERE.parents[1] / "segmented/segment.hpp").read_text())
        self.assertEqual([line.strip() for line in starter.splitlines()
                          if line not in solution.splitlines()],
                         ["#include <chm/not_written.hpp>", 'not_written_yet("find");',
                          'not_written_yet("rehash");'])
        self.assertIn("retire_replaced", solution)
        self.assertNotIn("retire_replaced", starter)

    def test_compile_commands_work_even_after_a_move(self):
        folder = self.start("lock-free-reads").rename(self.root / "moved")
        lab("check", folder, env={**os.environ, "CXX": "false"})
        commands = json.loads((folder / "compile_commands.json").read_text())
        self.assertEqual([os.path.relpath(command["file"], folder) for command in commands],
                         ["try.cpp", "map.hpp", "segment.hpp", "chain.hpp"])
        edit(folder / "chain.hpp", "#pragma once\n", "#pragma once\n#warning the student's copy\n")
        for command in commands[:2]:
            run = subprocess.run(command["arguments"], cwd=command["directory"], text=True,
                                 capture_output=True)
            self.assertEqual(run.returncode, 0, run.stderr)
            self.assertIn("the student's copy", run.stderr)

    def test_hints_come_one_at_a_time(self):
        folder = self.start("segments")
        shown = [lab("hint", folder).stdout for _ in range(4)]
        self.assertEqual([text.count("Hint ") for text in shown], [1, 2, 3, 3])
        self.assertIn("no more hints", shown[3])

    def test_files_saved_on_windows_work(self):
        folder = self.start("break-hashmap", "--solution")
        for name, encoding in [("lab.toml", "utf-8-sig"), ("loop.toml", "utf-16"),
                               ("lost-key.toml", "utf-8-sig")]:
            (folder / name).write_text((folder / name).read_text(), encoding, newline="\r\n")
        self.assert_loses(self.check(folder), {})

        folder = self.start("segments", "--solution")
        for name, encoding in [("map.hpp", "utf-16"), ("segment.hpp", "cp1252")]:
            text = "// Zoë’s work\n" + (folder / name).read_text()
            (folder / name).write_text(text, encoding, newline="\r\n")
        self.assert_loses(self.check(folder), {})

    def test_nothing_in_the_folder_changes_the_checks(self):
        folder = self.start("one-lock")
        solved = self.start("one-lock", "--solution")
        shutil.copy(solved / "hashtable.hpp", folder / "library/hashtable_baseline")
        lab("export", "one-lock", folder)
        edit(folder / "one-lock/manifest.toml", "points = 5", "points = 1000")
        shutil.copy(folder / "one-lock/manifest.toml", folder)
        (folder / "entry.hpp").write_text("#error a header of the student's was used")
        result = self.check(folder, cwd=folder)
        self.assertEqual((result["score"], result["max_score"]), (0, 100))
        self.assertEqual(set(reasons(result).values()), {"not-written"})
        edit(folder / "lab.toml", "format = 1", "format = 1\npoints = 1000")
        self.assert_refused(lab("check", folder), "lab.toml:3: unknown field 'points'")

    def test_bad_input_gets_one_clear_line(self):
        folder = self.start("break-hashmap")
        self.assert_refused(lab("start", "segmnts", self.root / "new"), "did you mean 'segments'")
        self.assert_refused(lab("start", "1", folder / "lab.toml"), "cannot make the directory")
        self.assert_refused(lab("check", self.root / "absent"), "does not exist")
        self.assert_refused(lab("hint", self.root), "is not a lab folder")
        self.assert_refused(lab("check", folder, "--watch", "--json"), "one document")
        for text, words in [('format = 2\nlab = "x"\nnew = 1', "needs a newer chmlab"),
                            ('lab = "one-lock"', "'format' is missing"),
                            ('format = 1\nlab = "ours"', "needs --kit"),
                            ("format = = 1", "lab.toml:1: not valid TOML")]:
            (folder / "lab.toml").write_text(text)
            self.assert_refused(lab("check", folder), words)
        self.assertFalse((self.root / "new").exists())


class Withholding(LabTest):
    def test_no_folder_holds_a_line_that_only_another_labs_answer_has(self):
        def lines_of(paths):
            return {line.strip() for path in paths for line in path.read_text().splitlines()}

        folders = {name: self.start(name, "--no-answers") for name in NAMES}
        maps = [lines_of(HERE.parents[1].glob(f"{name}/*.hpp"))
                for name in ["segmented", "binlocked"]]
        for name in NAMES[1:]:
            solved = self.start(name, "--solution")
            answer = lines_of(solved.glob("*.hpp")) - lines_of(solved.glob("library/**/*.hpp"))
            answer -= set.intersection(*maps)
            answer = {line for line in answer
                      if len(line) > 40 and not line.startswith(("void ", "bool ", "P::event("))}
            for other, folder in folders.items():
                self.assertEqual(answer & lines_of(folder.rglob("*.hpp")), set(), (name, other))
        for name in ["bin-lock", "shared-resize"]:
            split, = [path for path in folders[name].rglob("split.hpp")
                      if "starter" not in path.parts and "class" in path.read_text()]
            self.assertIn('withheld("forward");', split.read_text())

    def test_the_checks_put_the_withheld_functions_back_and_do_not_show_them(self):
        folder = self.start("segments", "--no-answers")
        fill_in(folder, HERE / "other_ways/segments.txt")
        command = json.loads((folder / "compile_commands.json").read_text())[0]
        subprocess.run(command["arguments"], cwd=folder, check=True)
        edit(folder / "segment.hpp", "P::cpu_count() == 1 ? 1 :", "")
        result = self.check(folder)
        self.assert_loses(result, {6: "mechanism"})
        self.assertEqual(result["output"], "")
        page = (folder / "results/check-6.html").read_text()
        self.assertIn("tries == limit", page)
        self.assertNotIn("last_mod_counts", page)
        self.assertNotIn("announce(P::epoch()", page)


class Kits(LabTest):
    def export(self, name):
        self.kit = self.root / "kit"
        self.assertEqual(lab("export", name, self.kit).returncode, 0)
        return self.kit / name / "manifest.toml"

    def test_points_can_be_changed(self):
        edit(self.export("break-hashmap"), "points = 40", "points = 7")
        folder = self.start("break-hashmap", "--solution")
        self.assertEqual(self.check(folder)["score"], 100)
        self.assertEqual(self.check(folder, "--kit", self.kit)["score"], 67)
        environment = {**os.environ, "CHMLAB_KIT": str(self.kit)}
        self.assertEqual(self.check(folder, env=environment)["score"], 67)

    def test_the_manuals_new_lab_works(self):
        manual = (HERE.parents[1] / "docs/instructors.md").read_text()
        manifest = manual.split("## Adding a lab")[1].split("```toml\n")[1].split("```")[0]
        kit = self.root / "kit"
        (kit / "clear").mkdir(parents=True)
        (kit / "clear/manifest.toml").write_text(manifest)
        (kit / "clear/handout.md").write_text("Write `clear`.\n")
        self.assertIn("clear", lab("list", "--kit", kit).stdout)
        folder = self.start("clear", "--kit", kit, "--solution")
        self.assertIn('not_written_yet("clear")', (folder / "library/starter/map.hpp").read_text())
        self.assert_loses(self.check(folder, "--kit", kit), {})

    def test_a_mistake_in_a_manifest_names_its_line(self):
        manifest = self.export("segments")
        good = manifest.read_text()
        for old, new, words in [
            ("points = 5", "pionts = 5", "did you mean 'points'"),
            ("points = 5", "points = -5", "must be an integer"),
            ('count = "wait"', 'count = "waitt"', "did you mean 'wait'"),
            ('thread = "A"', 'thread = "Z"', "unknown value 'Z'"),
            ('on = ["table.bin"]', 'on = ["table.bins"]', "did you mean 'table.bin'"),
            ("invariant = 2", "invariant = 9", "handout.md has no item 9"),
            ('after_on = ["node"]', 'after_on = ["nod"]', "did you mean 'node'"),
            ('map = "segmented"', "map = 3", "must be text"),
        ]:
            manifest.write_text(good)
            edit(manifest, old, new)
            line = good.split(old)[0].count("\n") + 1
            run = lab("list", "--kit", self.kit)
            self.assert_refused(run, words)
            self.assertIn(f"manifest.toml:{line}:", run.stderr)
        manifest.write_text(good.replace('["ensure_segment"]', '["ensure_segments"]'))
        self.assert_refused(lab("start", "segments", self.root / "new", "--kit", self.kit),
                            "defines 'ensure_segments' 0 times")
        self.assert_refused(lab("list", "--kit", self.root), "has no lab")


if __name__ == "__main__":
    unittest.main()
