"""The installed chm-explore, and the examples of its manual."""

import re
import shlex
import unittest

from outside import CXX, SOURCE, WARNINGS, OutsideTest, install_this_build, pkg_config_flags, run

PAGE = (SOURCE / "docs/explore-library.md").read_text(encoding="utf-8")

MAIN = """#include <chm/explore.hpp>
#include <cstdio>
int main() { std::puts(chm::explore::check([] { chm::explore::expect(false); }).kind.c_str()); }
"""
CMAKE = """cmake_minimum_required(VERSION 3.16)
project(user CXX)
find_package(chm REQUIRED)
add_executable(user main.cpp)
target_link_libraries(user chm::explore)
"""
MESON = """project('user', 'cpp', default_options: ['cpp_std=c++20'])
executable('user', 'main.cpp', dependencies: dependency('chm-explore'))
"""


def blocks(language):
    return re.findall(f"^```{language}\n(.*?)^```$", PAGE, re.M | re.S)


class Explore(OutsideTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.prefix = install_this_build(cls.scratch / "installed")

    def new_project(self, files):
        folder = self.scratch / self._testMethodName
        folder.mkdir()
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
        return folder

    def test_the_manuals_examples_pass_and_print_what_it_shows(self):
        folder = self.new_project({"lock_test.cpp": "\n".join(blocks("cpp"))})
        flags = pkg_config_flags(self.prefix, package="chm-explore")
        flags += shlex.split(run("pkg-config", "--cflags", "--libs", "gtest_main"))
        run(*CXX, "-std=c++20", *WARNINGS, "lock_test.cpp", *flags, cwd=folder)
        output = run(folder / "a.out")
        self.assertEqual(len(blocks("text")), 2)
        for shown in blocks("text"):
            self.assertIn(shown, output)

    def test_cmake_finds_it(self):
        folder = self.new_project({"main.cpp": MAIN, "CMakeLists.txt": CMAKE})
        run("cmake", "-GNinja", "-Bbuild", f"-DCMAKE_PREFIX_PATH={self.prefix}", cwd=folder)
        run("ninja", "-Cbuild", cwd=folder)
        self.assertEqual(run(folder / "build/user"), "expectation\n")

    def test_meson_finds_it(self):
        folder = self.new_project({"main.cpp": MAIN, "meson.build": MESON})
        (description,) = self.prefix.rglob("chm-explore.pc")
        run("meson", "setup", "build", f"-Dpkg_config_path={description.parent}", cwd=folder)
        run("ninja", "-Cbuild", cwd=folder)
        self.assertEqual(run(folder / "build/user"), "expectation\n")


if __name__ == "__main__":
    unittest.main()
