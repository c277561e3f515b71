"""Every C++ block in the README and the docs is either a quotation from the source, or compiles
against the installed library. One with a main() also runs."""

import re
import unittest

from outside import CXX, SOURCE, WARNINGS, OutsideTest, install_this_build, pkg_config_flags, run

BLOCK = re.compile(r"^ *```(?:cpp|c\+\+)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
GAP = re.compile(r"^ *(?:// *)?(?:\.\.\.|…) *$", re.MULTILINE)
CODE_FOLDERS = ["include", "hashtable_baseline", "segmented", "binlocked", "src", "bench", "course",
                "tests"]


def blocks():
    for page in sorted([*SOURCE.glob("*.md"), *SOURCE.glob("docs/**/*.md")]):
        if page.name == "explore-library.md":  # One program in parts: see test_explore.py.
            continue
        text = page.read_text(encoding="utf-8")
        for block in BLOCK.finditer(text):
            line = text.count("\n", 0, block.start()) + 1
            yield f"{page.relative_to(SOURCE)}:{line}", block[1]


def squeeze(code):
    return " ".join(code.split())


def is_quoted_from(block, code):
    position = 0
    for piece in map(squeeze, GAP.split(block)):
        position = code.find(piece, position)
        if position < 0:
            return False
        position += len(piece)
    return True


class Examples(OutsideTest):
    def test_each_block_is_a_quotation_or_compiles_and_runs(self):
        flags = pkg_config_flags(install_this_build(self.scratch / "installed"))
        paths = [path for name in CODE_FOLDERS for path in (SOURCE / name).rglob("*.[ch]pp")]
        sources = [squeeze(path.read_text(encoding="utf-8")) for path in paths]
        compile_example = [*CXX, "-std=c++20", *WARNINGS, "example.cpp", *flags]
        programs = 0
        for place, block in blocks():
            with self.subTest(place):
                (self.scratch / "example.cpp").write_text(block, encoding="utf-8")
                if "int main(" in block:
                    run(*compile_example, "-o", "example", cwd=self.scratch)
                    run(self.scratch / "example", cwd=self.scratch)
                    programs += 1
                elif not any(is_quoted_from(block, source) for source in sources):
                    run(*compile_example, "-fsyntax-only", cwd=self.scratch)
        self.assertGreater(programs, 0)


if __name__ == "__main__":
    unittest.main()
