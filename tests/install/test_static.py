"""The static library. Its programs run with the installation out of their reach."""

import sys
import unittest

from outside import CXX, SOURCE, WARNINGS, OutsideTest, pkg_config_flags, run

PLUGIN = """
#include <chm/detail/platform/platform.hpp>
extern "C" [[gnu::visibility("default")]] void attach() { chm::Native::this_thread(); }
"""

HOST = """
#include <dlfcn.h>
#include <thread>
int main(int, char** argv) {
  std::thread([=] {
    void* plugin = dlopen(argv[1], RTLD_NOW);
    reinterpret_cast<void (*)()>(dlsym(plugin, "attach"))();
    dlclose(plugin);
  }).join();
}
"""


class Static(OutsideTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        build = cls.scratch / "build"
        run("meson", "setup", build, SOURCE, "-Dtool=disabled", "-Dtests=disabled",
            "-Doptimization=0", "-Ddefault_library=static", "--prefix=/usr", "--libdir=lib")
        run("meson", "install", "-C", build, "--destdir", cls.scratch / "static")
        run("meson", "configure", build, "-Ddefault_library=both")
        run("meson", "install", "-C", build, "--destdir", cls.scratch / "both")
        cls.static, cls.both = cls.scratch / "static/usr", cls.scratch / "both/usr"
        cls.main = cls.scratch / "main.o"
        run(*CXX, "-std=c++20", *WARNINGS, f"-I{cls.static}/include", "-c",
            SOURCE / "tests/install/consumer/main.cpp", "-o", cls.main)

    def assert_counts(self, program):
        away = self.both.rename(self.scratch / "away")
        try:
            super().assert_counts(program)
        finally:
            away.rename(self.both)

    def assert_links(self, *flags):
        run(*CXX, self.main, *flags, "-o", self.scratch / "program")
        self.assert_counts(self.scratch / "program")

    def test_the_static_library_is_installed_alone(self):
        self.assertEqual([path.name for path in self.static.rglob("libchm*")], ["libchm.a"])
        self.assert_links(*pkg_config_flags(self.static))
        self.assert_links(*pkg_config_flags(self.static, "--static"))

    @unittest.skipIf(sys.platform == "darwin", "macOS has no wholly static programs")
    def test_a_wholly_static_program_links_with_no_warning(self):
        flags = pkg_config_flags(self.both, "--static")
        self.assert_links("-static", "-Wl,--fatal-warnings", *flags)

    def test_cmake_takes_the_static_one_of_both_when_asked(self):
        self.assert_builds_with_cmake(self.both, "-Dchm_USE_STATIC_LIBS=ON")

    def test_a_thread_outlives_a_plugin_that_holds_the_library(self):
        (self.scratch / "plugin.cpp").write_text(PLUGIN)
        (self.scratch / "host.cpp").write_text(HOST)
        run(*CXX, "-std=c++20", "-shared", "-fPIC", "-fvisibility=hidden", "plugin.cpp",
            *pkg_config_flags(self.static), "-o", "plugin.so", cwd=self.scratch)
        run(*CXX, "-std=c++20", "host.cpp", "-pthread", "-ldl", "-o", "host", cwd=self.scratch)
        run(self.scratch / "host", self.scratch / "plugin.so")


if __name__ == "__main__":
    unittest.main()
