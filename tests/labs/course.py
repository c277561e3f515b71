"""What the tests share: running chmlab, and working in a lab folder as a student would.

The path of chmlab comes from the environment variable CHMLAB.
"""

import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import unittest
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from edits import replaced_once  # noqa: E402

CHMLAB = str(Path(os.environ["CHMLAB"]).resolve())
HERE = Path(__file__).resolve().parent
NAMES = ["break-hashmap", "one-lock", "segments", "lock-free-reads", "mod-count", "bin-lock",
         "shared-resize", "counter-cells", "tree-bins", "reclamation", "bug-hunt"]
os.environ.pop("CHMLAB_KIT", None)


def lab(*arguments, **options):
    return subprocess.run([CHMLAB, "lab", *map(str, arguments)], capture_output=True, text=True,
                          timeout=900, **options)


def edit(path, old, new):
    """Fails if the code has changed so that the edit no longer applies."""
    path.write_text(replaced_once(path.read_text(), old, new, path.name))


def fill_in(folder, answers):
    """Writes the bodies that a file under other_ways/ gives into a starter."""
    parts = re.split(r"^=== (\S+) (\S+)\n", answers.read_text(), flags=re.M)[1:]
    for file, function, body in zip(parts[::3], parts[1::3], parts[2::3]):
        edit(folder / file, f'not_written_yet("{function}");', body)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def add_case(suite, title, *arguments):
    setattr(suite, "test_" + title.replace("-", "_"), lambda self: self.case(*arguments))


def reasons(result):
    """Why each failed check failed, by its number from 1."""
    return {number: test["extra_data"]["reason"]
            for number, test in enumerate(result["tests"], 1) if test["status"] != "passed"}


def summary(result):
    return "\n".join(f"{test['name']}: {test['output'][:600]}" for test in result["tests"]
                     if test["status"] != "passed")


class LabTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        # A space and a quote, as people's folders have.
        scratch = tempfile.TemporaryDirectory(prefix="chmlab's test ")
        self.addCleanup(scratch.cleanup)
        self.root = Path(scratch.name).resolve()

    def start(self, name, *options):
        folder = Path(tempfile.mkdtemp(dir=self.root))
        started = lab("start", name, folder, *options)
        self.assertEqual(started.returncode, 0, started.stderr)
        return folder

    def released(self, path):
        """`solved/NAME` or `kit`, as the first release wrote it."""
        with tarfile.open(HERE / "stored/0.1.0.tar.xz") as archive:
            for member in archive:
                if member.isfile() and member.name.startswith(path + "/"):
                    (self.root / member.name).parent.mkdir(parents=True, exist_ok=True)
                    (self.root / member.name).write_bytes(archive.extractfile(member).read())
        return self.root / path

    def check(self, folder, *options, **run_options):
        checked = lab("check", folder, "--json", *options, **run_options)
        self.assertEqual(checked.stderr, "")
        result = json.loads(checked.stdout)
        self.assertEqual(checked.returncode, 1 if reasons(result) else 0)
        self.assertEqual(result["score"], sum(test["max_score"] for test in result["tests"]
                                              if test["status"] == "passed"))
        return result

    def assert_loses(self, result, expected):
        self.assertEqual(reasons(result), expected, summary(result))

    def assert_refused(self, run, words):
        self.assertEqual((run.returncode, run.stdout), (2, ""), run.stderr)
        self.assertEqual(run.stderr.count("\n"), 1, run.stderr)
        self.assertIn(words, run.stderr)
