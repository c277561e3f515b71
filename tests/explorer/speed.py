"""The explorer's speed in CPU time: each memory model on each map, and a litmus test."""

import argparse
import json
import resource
import subprocess
from pathlib import Path
from statistics import median

MAPS = ["hashtable", "segmented", "binlocked"]


def timed(*command: str | Path) -> tuple[str, float]:
    def children_seconds() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = children_seconds()
    output = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return output, children_seconds() - before


def rate(chmlab: Path, map_name: str, *options: str) -> float:
    search = ["explore", "one-bin", "--map", map_name, "--random", "40000", "--json"]
    output, seconds = timed(chmlab, *search, *options)
    return int(json.loads(output)["results"][0]["schedules"]) / seconds


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run explorer-speed", description=__doc__)
    parser.add_argument("--against", type=Path, metavar="CHMLAB", help="another build, to compare")
    parser.add_argument("--rounds", type=int, default=3, choices=range(1, 100), metavar="N")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    chmlab = options.build / "chmlab"

    print("Schedules a second on one-bin")
    for name in MAPS:
        sequential, weak, other = [], [], []
        for _ in range(options.rounds):
            sequential.append(rate(chmlab, name))
            weak.append(rate(chmlab, name, "--memory", "weak"))
            if options.against:
                other.append(rate(options.against, name))
        usual = median(sequential)
        line = f"  {name:10} sequential {usual:7,.0f}"
        line += f" ({usual / median(other):.2f} of the other build)" if other else ""
        print(f"{line}   weak {median(weak):7,.0f} ({median(weak) / usual:.2f} of sequential)")

    schedules, seconds = timed(options.build / "tests/explorer/iriw")
    print(f"Four threads, weak memory, no bound: {int(schedules):,} schedules in {seconds:.2f} s")


if __name__ == "__main__":
    main()
