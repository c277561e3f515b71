"""`lab pack`: the archive is unpacked and run under a temporary root, laid out as Gradescope's."""

import json
import os
import platform
import resource
import shutil
import signal
import subprocess
import time
import unittest
import zipfile
from pathlib import Path

from course import CHMLAB, NAMES, LabTest, add_case, edit, lab, reasons

# From Gradescope's autograder specification.
TOP_FIELDS = {"score", "execution_time", "output", "output_format", "test_output_format",
              "test_name_format", "visibility", "stdout_visibility", "extra_data", "tests",
              "leaderboard"}
TEST_FIELDS = {"score", "max_score", "status", "name", "name_format", "number", "output",
               "output_format", "tags", "visibility", "extra_data"}

PRIVATE_CHECK = """
[[check]]
name = "Private"
points = 11
visibility = "after_due_date"
scenario = "private.toml"
"""

CAP_BYTES, CAP_SECONDS = 768 * 10**6, 600
HASH = "const std::uint32_t hash = this->hash_code(update.key);"


def resident_bytes(process):
    """Of the process and all below it."""
    try:
        pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
        children = Path(f"/proc/{process}/task/{process}/children").read_text().split()
    except OSError:
        return 0
    return pages * resource.getpagesize() + sum(map(resident_bytes, children))


@unittest.skipUnless((platform.system(), platform.machine()) == ("Linux", "x86_64"), "cannot pack")
class Server(LabTest):
    def unpack(self, name, *options):
        archive = self.root / "autograder.zip"
        packed = lab("pack", name, archive, *options)
        self.assertEqual(packed.returncode, 0, packed.stderr)
        self.server = self.root / "autograder"
        with zipfile.ZipFile(archive) as opened:
            for script in ["setup.sh", "run_autograder"]:
                self.assertEqual(opened.getinfo(script).external_attr >> 16 & 0o777, 0o755)
            opened.extractall(self.server / "source")
        shutil.copy(self.server / "source/run_autograder", self.server)
        (self.server / "run_autograder").chmod(0o755)

    def begin(self, files):
        submission = self.server / "submission"
        shutil.rmtree(submission, ignore_errors=True)
        for name, source in files.items():
            (submission / name).parent.mkdir(parents=True, exist_ok=True)
            (shutil.copytree if source.is_dir() else shutil.copy)(source, submission / name)
        environment = {name: os.environ[name] for name in ["PATH", "CXX"] if name in os.environ}
        return subprocess.Popen(["./run_autograder"], cwd=self.server, env=environment,
                                stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    def submit(self, files):
        self.begin(files).wait(timeout=900)
        return self.results()

    def results(self):
        result = json.loads((self.server / "results/results.json").read_text())
        self.assertLessEqual(set(result), TOP_FIELDS)
        for test in result["tests"]:
            self.assertLessEqual(set(test), TEST_FIELDS)
            self.assertIn(test["status"], ["passed", "failed"])
        return result


class Container(Server):
    """An imitation of the default container: its caps are measured here, and not imposed."""

    def submit_within_caps(self, folder):
        before, started, peak = os.times(), time.monotonic(), 0
        grader = self.begin({"lab": folder})
        while grader.poll() is None:
            peak = max(peak, resident_bytes(grader.pid))
            time.sleep(0.02)
        cpu = sum(os.times()[2:4]) - sum(before[2:4])
        # With half a CPU, each second of work takes one more.
        seconds = time.monotonic() - started + cpu
        print(f"{self.id().split('.')[-1]}: {peak / 1e6:.0f} MB, {cpu:.0f} CPU-seconds")
        self.assertTrue(10**7 < peak < CAP_BYTES, peak)
        self.assertLess(seconds, CAP_SECONDS)
        return self.results()


class Solutions(Container):
    def case(self, name):
        self.unpack(name)
        self.assertEqual(self.submit_within_caps(self.start(name, "--solution"))["score"], 100)


class Greed(Container):
    def one_lock_with(self, code):
        self.unpack("one-lock")
        folder = self.start("one-lock", "--solution")
        edit(folder / "hashtable.hpp", "#pragma once\n", "#pragma once\n#include <unistd.h>\n")
        edit(folder / "hashtable.hpp", HASH, HASH + code)
        return folder

    def test_checks_that_never_end_leave_time_for_the_others(self):
        folder = self.one_lock_with("if (hash == 56 || hash == 22) for (;;) pause();")
        edit(self.server / "run_autograder", "--seconds 540", "--seconds 40")
        self.assert_loses(self.submit_within_caps(folder), {2: "out-of-time", 4: "out-of-time"})

    def test_a_greedy_check_and_a_greedy_compile_are_stopped(self):
        folder = self.one_lock_with("while (hash == 56) memset(new char[1 << 20], 1, 1 << 20);")
        self.assert_loses(self.submit_within_caps(folder), {2: "out-of-memory"})
        edit(folder / "hashtable.hpp", "#include <unistd.h>", '#include "/dev/zero"')
        self.assertEqual(set(reasons(self.submit_within_caps(folder)).values()), {"compile-error"})

    def test_a_grader_that_is_stopped_leaves_the_marks_so_far(self):
        folder = self.one_lock_with("if (hash == 56) for (;;) pause();")
        grader = self.begin({"lab": folder})
        results = self.server / "results/results.json"
        while not (results.exists() and '"passed"' in results.read_text()):
            self.assertIsNone(grader.poll())
            time.sleep(0.05)
        grader.terminate()
        self.assertEqual(grader.wait(), -signal.SIGTERM)
        self.assert_loses(self.results(), dict.fromkeys(range(2, 9), "out-of-time"))


class Autograder(Server):
    def test_a_pack_for_another_processor_is_refused(self):
        archive = self.root / "autograder.zip"
        run = subprocess.run(["setarch", "i686", CHMLAB, "lab", "pack", "one-lock", archive],
                             capture_output=True, text=True)
        self.assert_refused(run, "runs on i686, and Gradescope's machines are x86_64")
        self.assertFalse(archive.exists())

    def test_it_scores_as_the_local_check_does(self):
        kit = self.root / "kit"
        lab("export", "one-lock", kit)
        with open(kit / "one-lock/manifest.toml", "a") as manifest:
            manifest.write(PRIVATE_CHECK)
        (kit / "one-lock/private.toml").write_text('[threads]\nA = ["put 1 1"]\nB = ["put 1 2"]\n')
        self.unpack("one-lock", "--kit", kit)
        folder = self.start("one-lock", "--solution")
        edit(folder / "hashtable.hpp", "count_ >= threshold_", "count_ > threshold_")
        local = self.check(folder, "--kit", kit)

        served = self.submit({"zipped/lab2": folder})
        self.assertEqual((served["score"], local["score"]), (86, 86))
        self.assertEqual([test["output"] for test in served["tests"]],
                         [test["output"] for test in local["tests"]])
        self.assertEqual(served["tests"][-1]["visibility"], "after_due_date")

        # A server whose own libraries are too old for chmlab.
        edit(self.server / "source/chmlab.sh", "--version", "--no-such-flag")
        self.assertEqual(self.submit({"hashtable.hpp": folder / "hashtable.hpp"}), served)

        edit(folder / "hashtable.hpp", "count_ > threshold_", "count_ >")
        broken = self.submit({"hashtable.hpp": folder / "hashtable.hpp"})
        self.assertEqual((broken["score"], set(reasons(broken).values())), (0, {"compile-error"}))

    def test_there_is_always_a_result(self):
        self.unpack("break-hashmap")
        setup = subprocess.run(["bash", self.server / "source/setup.sh"], capture_output=True,
                               text=True, timeout=900)
        self.assertIn("Score: 100/100", setup.stdout, setup.stderr)

        missing = self.submit({})
        self.assertEqual((missing["score"], len(missing["tests"])), (0, 3))
        self.assertIn("loop.toml is missing", missing["output"])
        self.assertEqual(self.submit({"lab": self.start("one-lock", "--solution")})["score"], 0)
        solved = self.start("break-hashmap", "--solution")
        self.assertEqual(self.submit({"loop.toml": solved / "loop.toml"})["score"], 40)

        (self.server / "source/bin/chmlab").unlink()
        self.assertIn("did not finish", self.submit({"lab": solved})["output"])

    def test_pack_replaces_only_an_autograder(self):
        archive = self.root / "thesis.zip"
        archive.write_text("years of work")
        self.assert_refused(lab("pack", "one-lock", archive), "is not an autograder")
        self.assertEqual(archive.read_text(), "years of work")
        self.assert_refused(lab("pack", "one-lock", self.root), "name a file")
        archive.unlink()
        for name in ["one-lock", "segments"]:
            self.assertEqual(lab("pack", name, archive).returncode, 0)
        with zipfile.ZipFile(archive) as opened:
            self.assertIn("kit/segments/manifest.toml", opened.namelist())
            self.assertNotIn("kit/one-lock/manifest.toml", opened.namelist())


for each in NAMES:
    add_case(Solutions, each, each)

if __name__ == "__main__":
    unittest.main()
