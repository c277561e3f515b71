"""The installed library and tool, used from outside the checkout."""

import json
import os
import subprocess
import unittest

from outside import BUILD, SOURCE, OutsideTest, install_this_build, run

# Runs a command for which the checkout and its build are empty folders. The mounts are private
# to that command. Deleting a checkout for real would cost a second build of the whole tool.
WITHOUT_CHECKOUT = [
    *("unshare", "--map-root-user", "--mount", "sh", "-ec"),
    'mount -t tmpfs none "$1"; mount -t tmpfs none "$2"; shift 2; exec "$@"',
    *("sh", *sorted([BUILD, SOURCE], key=lambda path: -len(path.parts))),
]


def can_hide_checkout():
    try:
        return subprocess.run([*WITHOUT_CHECKOUT, "true"], capture_output=True).returncode == 0
    except FileNotFoundError:
        return False


class Installed(OutsideTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.prefix = install_this_build(cls.scratch / "installed here")

    def test_pkg_config_builds_a_program_that_finds_the_library(self):
        self.assert_builds_with_pkg_config(self.prefix)

    def test_cmake_finds_the_package(self):
        self.assert_builds_with_cmake(self.prefix)

    def test_every_header_of_the_library_is_installed(self):
        folders = ["include", "hashtable_baseline", "segmented", "binlocked"]
        written = [path.name for folder in folders for path in (SOURCE / folder).rglob("*.hpp")]
        installed = [path.name for path in (self.prefix / "include/chm").rglob("*.hpp")]
        self.assertCountEqual(installed, written)

    @unittest.skipUnless(os.environ.get("CHM_TEST_TOOL"), "the tool is not built")
    def test_chmlab_works_without_the_checkout(self):
        if not can_hide_checkout():
            self.skipTest("this system allows no private mounts")
        work = self.scratch / "work"
        work.mkdir()
        self.assertEqual(run(*WITHOUT_CHECKOUT, "ls", "-A", SOURCE), "")

        def chmlab(*arguments):
            return run(*WITHOUT_CHECKOUT, self.prefix / "bin/chmlab", *arguments, cwd=work)

        (work / "words.txt").write_text("to be or not to be\n")
        counted = json.loads(chmlab("compare", "words.txt", "--json", "--out", "report"))
        self.assertEqual({(r["words"], r["distinct"]) for r in counted["results"]}, {(6, 4)})
        self.assertIn("</html>", (work / "report/index.html").read_text())

        explored = json.loads(chmlab("explore", "hashmap7-cycle", "--map", "binlocked", "--json"))
        self.assertEqual([result["ok"] for result in explored["results"]], [True])
        chmlab("show", "hashmap7-cycle", "--out", "cycle.html")
        self.assertIn("</html>", (work / "cycle.html").read_text())
        chmlab("tour", "--out", "tour")
        self.assertIn("</html>", (work / "tour/index.html").read_text())

        name = json.loads(chmlab("lab", "list", "--json"))["labs"][1]["name"]
        chmlab("lab", "start", name, "lab", "--solution")
        grade = json.loads(chmlab("lab", "check", "lab", "--json"))
        self.assertEqual(grade["score"], grade["max_score"])


if __name__ == "__main__":
    unittest.main()
