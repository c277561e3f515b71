"""Weakens each acquire, release and fence in the maps, one at a time, and explores the result.

Each must be caught, or have its reason in the comment above it: "Why acquire: ...".
"""

import argparse
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from catalogue import ROOT, Broken
from workbench import Search, Workbench, describe, scenarios_for

# The maps that use each folder, the likeliest to show a fault first.
FOLDERS = {
    "binlocked": ["binlocked"],
    "segmented": ["segmented"],
    "hashtable_baseline": ["hashtable"],
    "include/chm/detail": ["binlocked", "segmented"],
}
# The real machine's own code, which the explorer replaces.
NATIVE = {"platform.hpp", "runtime.hpp", "pool.hpp"}

SITE = re.compile(r"std::memory_order_(acquire|release|acq_rel|seq_cst)\b|P::\w+_fence\(\w*\)")
# What can be taken from each order, and what that leaves.
WEAKER = {
    "acquire": {"acquire": "relaxed"},
    "release": {"release": "relaxed"},
    "acq_rel": {"acquire": "release", "release": "acquire"},
    "seq_cst": {"seq_cst": "acq_rel"},
}
# Each map is compiled once, with every weakening behind this switch.
SWITCH = """#include <cstdlib>
inline const int chm_weakened = std::atoi(std::getenv("CHM_WEAKENED"));
"""
# Most are caught at once. Only one with no reason is worth the longer searches, of which the last
# is there for C++20's shorter release sequences.
QUICK = [("weak", 100_000)]
LONGER = [("weak", 2_000_000), ("sequential", 2_000_000)]


@dataclass(frozen=True)
class Weakening:
    number: int
    file: str
    line: int
    takes: str  # "acquire", "release", "seq_cst" or "fence"
    maps: list[str]
    has_reason: bool

    @property
    def name(self) -> str:
        return f"{self.file}:{self.line} {self.takes}"


def comment_above(before: str) -> str:
    """The nearest comment, unless a blank line or the end of a block comes first."""
    lines: list[str] = []
    for line in map(str.strip, reversed(before.split("\n")[:-1])):
        if line.startswith("//"):
            lines.insert(0, line[2:].strip())
        elif lines or line in ("", "}") or SITE.search(line):
            break
    return " ".join(lines)


def with_switches(path: Path, maps: list[str], found: list[Weakening]) -> str:
    text = path.read_text(encoding="utf-8")

    def switch(site: re.Match[str]) -> str:
        before = text[: site.start()]
        if "//" in before.rpartition("\n")[2]:
            return site[0]
        code = site[0]
        for takes, leaves in WEAKER.get(site[1], {"fence": ""}).items():
            weaker = f"std::memory_order_{leaves}" if leaves else "void()"
            code = f"(::chm_weakened == {len(found)} ? {weaker} : {code})"
            file, line = path.relative_to(ROOT).as_posix(), before.count("\n") + 1
            has_reason = bool(re.search(rf"Why [a-z ]*{takes}[a-z ]*:", comment_above(before)))
            found.append(Weakening(len(found), file, line, takes, maps, has_reason))
        return code

    return SITE.sub(switch, text)


def read_sources() -> tuple[dict[str, str], list[Weakening]]:
    found: list[Weakening] = []
    files = {
        path.relative_to(ROOT).as_posix(): with_switches(path, maps, found)
        for folder, maps in FOLDERS.items()
        for path in sorted((ROOT / folder).rglob("*.hpp"))
        if path.name not in NATIVE
    }
    return files | {"switch.hpp": SWITCH}, found


def faults(weakening: Weakening, benches: dict[str, Workbench], quick: bool) -> Iterator[Search]:
    for memory, steps in QUICK if quick or weakening.has_reason else QUICK + LONGER:
        options = ["--memory", memory, "--steps", str(steps), "--until-fault"]
        for name in weakening.maps:
            searches = benches[name].explore(
                scenarios_for(name), options, CHM_WEAKENED=str(weakening.number)
            )
            yield from (search for search in searches if search.fault)


def try_all(files: dict[str, str], chosen: list[Weakening], options: argparse.Namespace) -> bool:
    with tempfile.TemporaryDirectory(prefix="chm-orders-") as scratch:
        maps = {name for weakening in chosen for name in weakening.maps}
        benches = {name: Workbench(options.build, Path(scratch, name), name) for name in maps}
        for bench in benches.values():
            # Boxed values can go wrong in every way that inline ones can.
            bench.build(files, ["-DCHMLAB_ONLY_BOXED", "-include", "switch.hpp"])
        verdicts = []
        with ThreadPoolExecutor(options.jobs) as pool:
            results = pool.map(
                lambda each: next(faults(each, benches, options.quick), None), chosen
            )
            for weakening, fault in zip(chosen, results):
                verdict = "caught" if fault else "kept" if weakening.has_reason else "SURVIVED"
                verdicts.append(verdict)
                details = f": {describe(fault)}" if fault else ""
                print(f"{weakening.name:58} {verdict}{details}", flush=True)
    caught, kept = verdicts.count("caught"), verdicts.count("kept")
    print(f"\n{caught} of {len(chosen)} caught; {kept} kept for the reason given beside them")
    return caught + kept == len(chosen)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run orders", description=__doc__)
    parser.add_argument("places", nargs="*", metavar="PLACE", help="only these: table.hpp:42")
    parser.add_argument("--quick", action="store_true", help="leave out the longer searches")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), choices=range(1, 257),
                        metavar="N")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args()
    files, found = read_sources()
    try:
        for place in options.places:
            if not any(place in weakening.name for weakening in found):
                raise Broken(f"there is no acquire, release or fence at {place!r}")
        chosen = [each for each in found if any(p in each.name for p in options.places or [""])]
        return 0 if try_all(files, chosen, options) else 1
    except Broken as error:
        print(f"orders: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
