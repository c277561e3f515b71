"""Checks that memory orders come in pairs: check_maps.py ROOT.

A comment `// [tag] Acquire...` has a `// [tag] Release...`, and the reverse. `// [tag] Acquire and
release` is both. The partner is in the same folder or in shared code.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from source_lines import Line, read_lines, report

MAPS = ("hashtable_baseline", "segmented", "binlocked")
SHARED = ("include", "src/runtime")

TAG = re.compile(r"//\s*\[([\w-]+)\] (Acquire and release|Acquire|Release)\b", re.IGNORECASE)


def can_pair(one: Line, other: Line) -> bool:
    same_folder = one.path.parts[0] == other.path.parts[0]
    return same_folder or one.is_under(*SHARED) or other.is_under(*SHARED)


def unpaired_tags(lines: list[Line]) -> Iterator[str]:
    uses = [(line, tag, half.lower()) for line in lines for tag, half in TAG.findall(line.text)]
    if not uses:
        yield "found no memory-order tag at all"
    for line, tag, _ in uses:
        halves = [half for other, name, half in uses if name == tag and can_pair(line, other)]
        for needed in ("acquire", "release"):
            if not any(needed in half for half in halves):
                yield line.fault(f"[{tag}] has no {needed}")


if __name__ == "__main__":
    sys.exit(report(unpaired_tags(list(read_lines(Path(sys.argv[1]), MAPS + SHARED)))))
