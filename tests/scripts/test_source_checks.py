"""The checks of the source in scripts/, on small trees that break each of their rules."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
SOUND = {
    "include/chm/chm.hpp": '#include "binlocked/map.hpp"',
    "include/chm/hash.hpp": "// [epoch] Release: shared code pairs with any map.",
    "binlocked/map.hpp": "#include <chm/hash.hpp>\n// [epoch] Acquire: so.",
    "segmented/map.hpp": "// [segment] Acquire and release: its own partner.",
    "src/runtime/pages.hpp": "",
}


def faults(check, files):
    with tempfile.TemporaryDirectory() as root:
        for name, text in files.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(text)
        command = [sys.executable, "-B", SCRIPTS / f"check_{check}.py", root]
        result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == (1 if result.stdout else 0), result.stderr
    return result.stdout.splitlines()


class CheckMaps(unittest.TestCase):
    def test_a_sound_tree_passes(self):
        self.assertEqual(faults("maps", SOUND), [])

    def test_a_tree_with_no_tags_fails(self):
        self.assertEqual(faults("maps", {}), ["found no memory-order tag at all"])

    def test_a_partner_in_another_map_does_not_count(self):
        halves = {"binlocked/a.hpp": "// [head] Acquire", "segmented/b.hpp": "\n// [head] Release"}
        self.assertCountEqual(
            faults("maps", SOUND | halves),
            [
                "binlocked/a.hpp:1: [head] has no release",
                "segmented/b.hpp:2: [head] has no acquire",
            ],
        )


class CheckLayers(unittest.TestCase):
    TREE = SOUND | dict.fromkeys(
        ["src/base/text.hpp", "src/cli/command.hpp", "src/compare/plan.hpp", "bench/core/a.hpp",
         "src/simulate/page.js", "src/web/dom.js", "course/exhibits/a.hpp",
         "include/chm/explore.hpp"], "")

    def refused(self, path, name, line='#include "{}"'):
        return faults("layers", self.TREE | {path: line.format(name)}) != []

    def test_a_folder_may_use_itself_and_those_above(self):
        for path, name in [("src/cli/a.cpp", "compare/plan.hpp"), ("tests/a.cpp", "core/a.hpp"),
                           ("bench/a.cpp", "chm/chm.hpp"), ("src/base/a.cpp", "text.hpp"),
                           ("include/chm/explore/a.hpp", "base/text.hpp"),
                           ("src/base/a.cpp", "vector")]:
            self.assertFalse(self.refused(path, name), path)

    def test_no_spelling_takes_a_map_to_src_or_to_another_map(self):
        names = ["../segmented/map.hpp", "segmented/map.hpp", "chm/segmented/map.hpp"]
        names += ["src/runtime/pages.hpp", "runtime/pages.hpp", "../src/runtime/pages.hpp"]
        for name in names + ["chm/chm.hpp"]:
            self.assertEqual(
                faults("layers", SOUND | {"binlocked/a.hpp": f'#include "{name}"'}),
                [f"binlocked/a.hpp:1: binlocked must not use {name}"],
            )

    def test_nothing_uses_a_later_folder_or_a_neighbour(self):
        for path, name in [("include/chm/a.hpp", "binlocked/map.hpp"),
                           ("include/chm/a.hpp", "chm/explore.hpp"),
                           ("src/base/a.cpp", "cli/command.hpp"),
                           ("bench/a.cpp", "compare/plan.hpp"),
                           ("src/simulate/a.cpp", "compare/plan.hpp"),
                           ("src/explorer/a.cpp", "core/a.hpp"),
                           ("src/explorer/a.cpp", "exhibits/a.hpp"),
                           ("src/explorer/a.cpp", "segmented/map.hpp"),
                           ("src/explorer/a.cpp", "chm/chm.hpp")]:
            self.assertTrue(self.refused(path, name), (path, name))

    def test_scripts_of_pages_follow_the_same_order(self):
        line = 'import {{ a }} from "{}";'
        self.assertFalse(self.refused("src/compare/a.js", "../web/dom.js", line))
        self.assertTrue(self.refused("src/compare/a.js", "../simulate/page.js", line))

    def test_a_new_folder_must_be_given_a_place(self):
        self.assertIn("in no layer", faults("layers", {"src/new/a.cpp": "\n"})[0])


class CheckSeam(unittest.TestCase):
    GUARDED = "#ifdef __linux__\n#if A\n#endif\nprctl(1);\n#endif\n"

    def test_linux_is_refused_outside_the_seam_even_behind_a_guard(self):
        for text in ["#include <sys/prctl.h>", 'open("/proc/self/exe")', "f(SOCK_CLOEXEC)",
                     "sched_getaffinity(0)", "exec(environ)", self.GUARDED]:
            for path in ["src/labs/a.cpp", "bench/a.hpp", "binlocked/a.hpp"]:
                self.assertNotEqual(faults("seam", {path: text}), [], (path, text))

    def test_inside_it_linux_needs_a_guard_or_a_file_of_its_own(self):
        files = {"src/base/a.cpp": self.GUARDED, "src/runtime/system/linux.cpp": "prctl(1);",
                 "src/cli/a.cpp": "// prctl(1) is Linux's\nint environment;"}
        self.assertEqual(faults("seam", files), [])
        for text in ["#ifdef __linux__\n#else\nprctl(1);", "#ifdef __linux__\n#endif\nprctl(1);",
                     "\n#ifndef __linux__\nprctl(1);"]:
            self.assertEqual(faults("seam", {"src/base/a.cpp": text}),
                             ["src/base/a.cpp:3: prctl is Linux's: put it under #ifdef __linux__"])


if __name__ == "__main__":
    unittest.main()
