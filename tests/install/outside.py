"""What the install tests share: a user's shell, outside the checkout."""

import os
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ["CHM_TEST_BUILD"])
CXX = shlex.split(os.environ["CXX"])
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]

# `meson test` points the loader into the build directory, which would hide a missing rpath.
USER_ENV = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("LD_LIBRARY", "DYLD_", "PKG_CONFIG", "GIT_", "DESTDIR", "MESON_"))
}


def run(*command, cwd=None, **env):
    """Returns the command's stdout; fails the test, with all its output, unless it exits 0."""
    words = [str(word) for word in command]
    result = subprocess.run(
        words,
        cwd=cwd or tempfile.gettempdir(),
        env=USER_ENV | {name: str(value) for name, value in env.items()},
        capture_output=True,
        text=True,
    )
    if result.returncode != 0:
        raise AssertionError(
            f"{shlex.join(words)} exited {result.returncode}\n{result.stdout}{result.stderr}"
        )
    return result.stdout


def pkg_config_flags(prefix, *options, package="chm"):
    (description,) = prefix.rglob("chm.pc")
    # With this as the only search path, a dependency on any other package would fail.
    command = ["pkg-config", *options, "--cflags", "--libs", package]
    return shlex.split(run(*command, PKG_CONFIG_LIBDIR=description.parent))


def install_this_build(destination):
    """Installs what is already built, away from its configured prefix, and returns where."""
    run("meson", "install", "-C", BUILD, "--no-rebuild", "--destdir", destination)
    return destination / os.environ["CHM_TEST_PREFIX"].lstrip("/")


class OutsideTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.scratch = Path(tempfile.mkdtemp(prefix="chm-install-"))
        cls.addClassCleanup(shutil.rmtree, cls.scratch)

    def new_consumer(self):
        folder = self.scratch / self._testMethodName
        return shutil.copytree(SOURCE / "tests/install/consumer", folder)

    def assert_counts(self, program):
        self.assertEqual(run(program), "2000\n")

    def assert_builds_with_pkg_config(self, prefix):
        consumer = self.new_consumer()
        flags = pkg_config_flags(prefix)
        run(*CXX, "-std=c++20", *WARNINGS, "main.cpp", *flags, "-o", "consumer", cwd=consumer)
        self.assert_counts(consumer / "consumer")

    def assert_builds_with_cmake(self, prefix, *options):
        consumer = self.new_consumer()
        run("cmake", "-GNinja", "-Bbuild", f"-DCMAKE_PREFIX_PATH={prefix}", *options, cwd=consumer)
        run("cmake", "--build", "build", cwd=consumer)
        self.assert_counts(consumer / "build/consumer")
