"""Checks that every #include and import points one way: check_layers.py ROOT."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from source_lines import CPP, PRODUCT, Line, read_lines, report

MAPS = ("hashtable_baseline", "segmented", "binlocked")
UMBRELLA = "include/chm/chm.hpp"  # The one header whose job is to include every map.

# A folder may use those on earlier lines, and none on its own.
LAYERS = (
    ("include",),
    ("src/runtime",),
    MAPS,
    (UMBRELLA,),
    ("src/base",),
    ("src/explorer",),
    ("src/web",),
    ("bench",),
    ("course",),
    ("src/scenario",),
    ("src/compare", "src/simulate", "src/viewer"),
    ("src/labs",),
    ("src/cli",),
    ("tests",),
)
DEPTH = {folder: depth for depth, layer in enumerate(LAYERS) for folder in layer}

# Though they come earlier. The maps are installed without src/, and the explorer knows no map.
FORBIDDEN: dict[str, tuple[str, ...]] = {
    **{folder: ("src/runtime",) for folder in (*MAPS, UMBRELLA)},
    "src/explorer": (*MAPS, UMBRELLA),
}

INCLUDE_PATHS = ("include", ".", "src", "bench", "course", "tests")
USE = re.compile(r"""(?:\s*#\s*include\s*[<"]|.*\b(?:from |import[ (])"(?=\.))([^>"]+)[>"]""")


def folder_of(path: Path) -> str | None:
    if path.as_posix().startswith("include/chm/explore"):  # the explorer's public headers
        return "src/explorer"
    holders = [folder for folder in DEPTH if path.is_relative_to(folder)]
    return max(holders, key=len) if holders else None


def file_named(root: Path, line: Line, name: str) -> Path | None:
    for base in (line.path.parent, *map(Path, INCLUDE_PATHS)):
        for spelling in (name, name.removeprefix("chm/")):
            if (root / base / spelling).is_file():
                return Path(os.path.normpath(base / spelling))
    return None


def may_use(user: str, used: str) -> bool:
    return user == used or (DEPTH[used] < DEPTH[user] and used not in FORBIDDEN.get(user, ()))


def wrong_ways(root: Path) -> Iterator[str]:
    for line in read_lines(root, PRODUCT, (*CPP, ".js", ".mjs")):
        if line.number == 1 and folder_of(line.path) is None:
            yield line.fault("this file is in no layer of scripts/check_layers.py")
        if (match := USE.match(line.text)) and (reached := file_named(root, line, match[1])):
            user, used = folder_of(line.path), folder_of(reached)
            if user and used and not may_use(user, used):
                yield line.fault(f"{user} must not use {match[1]}")


if __name__ == "__main__":
    sys.exit(report(wrong_ways(Path(sys.argv[1]))))
