"""Running the programs under test. Meson names them in the environment."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

CHMLAB = os.path.abspath(os.environ["CHMLAB"])
MAPS = ["hashtable", "segmented", "binlocked"]


class ToolTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, content, name="text"):
        (self.folder / name).write_bytes(content)
        return name

    def chmlab(self, *arguments, **options):
        return subprocess.run([CHMLAB, *arguments], cwd=self.folder, capture_output=True,
                              encoding="utf-8", timeout=300, **options)

    def text(self, *arguments, **options):
        done = self.chmlab("compare", "--quick", *arguments, **options)
        self.assertEqual((done.returncode, done.stderr), (0, ""), done.stdout)
        return done.stdout

    def json(self, *arguments, **options):
        return json.loads(self.text("--json", *arguments, **options))

    def assert_refused(self, arguments, *causes, **options):
        done = self.chmlab(*arguments, **options)
        self.assertEqual((done.returncode, done.stdout), (2, ""), arguments)
        self.assertEqual(len(done.stderr.splitlines()), 1, done.stderr)
        for cause in causes:
            self.assertIn(cause, done.stderr)
