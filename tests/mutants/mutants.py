"""Builds each planted bug, and checks that the explorer catches it."""

import argparse
import difflib
import os
import sys
import tempfile
import textwrap
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from catalogue import ROOT, Broken, Change, Experiment, Mutant, read_all
from workbench import Workbench, describe, read_scenario, scenarios_for, value_flags


@dataclass(frozen=True)
class Verdict:
    ok: bool
    text: str


def try_mutant(mutant: Mutant, bench: Workbench) -> Verdict:
    options = ["--memory", mutant.memory]
    bench.build(mutant.edited_files(), value_flags([mutant.scenario]))
    [search] = bench.explore([mutant.scenario], options)
    if search.fault == mutant.fault:
        return Verdict(True, f"caught: {describe(search)}\n\n{search.story}")
    if search.fault:
        return Verdict(False, f"EXPECTED {mutant.fault}, but found {describe(search)}")

    others = scenarios_for(mutant.map)
    bench.build(mutant.edited_files(), value_flags(others))
    catches = [describe(other) for other in bench.explore(others, options) if other.fault]
    advice = "\n".join(["These catch it:", *catches]) if catches else "No scenario catches it."
    return Verdict(False, f"SURVIVED {search.schedules:,} schedules of {mutant.scenario}\n{advice}")


def try_experiment(experiment: Experiment, bench: Workbench) -> Verdict:
    bench.build(experiment.edited_files(), value_flags(experiment.scenarios))
    lines = ["an experiment"]
    ok = True
    for trial in experiment.trials:
        options = ["--failed-allocations", str(trial.failed_allocations)]
        searches = bench.explore(experiment.scenarios, options)
        failures = [search for search in searches if search.fault]
        schedules = sum(search.schedules for search in searches)
        bound = "all" if all(search.exhaustive for search in searches) else "NOT all"
        found = "; ".join(describe(search) for search in failures)
        found = found or f"no fault in {schedules:,} schedules, {bound} within the bounds"
        lines.append(f"failed allocations {trial.failed_allocations}: {found}")
        lines += [f"\n{search.story}" for search in failures[:1] if search.story]
        if {search.fault for search in failures} != set(trial.faults):
            lines.append(f"EXPECTED {', '.join(trial.faults) or 'no fault'}")
            ok = False
    return Verdict(ok, "\n".join(lines))


def try_change(change: Mutant | Experiment, options: argparse.Namespace) -> Verdict:
    with tempfile.TemporaryDirectory(prefix="chm-mutant-") as folder:
        bench = Workbench(options.build, Path(folder), change.map, options.show)
        try:
            if options.check:
                change.edited_files()
                for name in [change.scenario] if isinstance(change, Mutant) else change.scenarios:
                    read_scenario(name)
                return Verdict(True, "applies")
            if isinstance(change, Mutant):
                return try_mutant(change, bench)
            return try_experiment(change, bench)
        except Broken as error:
            return Verdict(False, f"BROKEN: {error}")


def lesson(change: Change) -> str:
    return textwrap.fill(change.teaches, 100, initial_indent="    ", subsequent_indent="    ")


def diff(change: Change) -> str:
    lines: list[str] = []
    for name, text in change.edited_files().items():
        before = (ROOT / name).read_text(encoding="utf-8").splitlines()
        lines += difflib.unified_diff(before, text.splitlines(), name, name, lineterm="")
    return "\n".join(lines)


def report(change: Change, verdict: Verdict, show: bool) -> None:
    headline, _, details = verdict.text.strip().partition("\n")
    print(f"{change.name:32} {headline}")
    if show and verdict.ok:
        print(f"{lesson(change)}\n\n{diff(change)}\n\n{details.strip(os.linesep)}\n")
    elif details:
        print(textwrap.indent(details, "    "))
    sys.stdout.flush()


def choose(options: argparse.Namespace) -> list[Mutant | Experiment]:
    changes = {change.name: change for change in read_all()}
    for name in options.names:
        if name not in changes:
            [nearest] = difflib.get_close_matches(name, changes, n=1, cutoff=0)
            raise Broken(f"there is no mutant {name!r}; did you mean {nearest!r}?")
    chosen = [changes[name] for name in options.names or changes]
    return [change for change in chosen if change.ci or not options.ci]


def try_all(changes: list[Mutant | Experiment], options: argparse.Namespace) -> bool:
    outcomes: dict[type, list[bool]] = {Mutant: [], Experiment: []}
    with ThreadPoolExecutor(options.jobs) as pool:
        verdicts = pool.map(lambda change: try_change(change, options), changes)
        for change, verdict in zip(changes, verdicts):
            report(change, verdict, options.show)
            outcomes[type(change)].append(verdict.ok)
    mutants, experiments = outcomes[Mutant], outcomes[Experiment]
    passed = ("apply", "apply") if options.check else ("caught", "as expected")
    print(
        f"\n{sum(mutants)} of {len(mutants)} mutants {passed[0]}; "
        f"{sum(experiments)} of {len(experiments)} experiments {passed[1]}"
    )
    return bool(changes) and all(mutants + experiments)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run mutants", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only these")
    parser.add_argument("--list", action="store_true", help="say what each one teaches")
    parser.add_argument("--show", action="store_true", help="print each edit and its schedule")
    parser.add_argument("--check", action="store_true", help="only check that the edits apply")
    parser.add_argument("--ci", action="store_true", help="only those that CI has time for")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), metavar="N")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args()
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    try:
        changes = choose(options)
    except Broken as error:
        print(f"mutants: {error}", file=sys.stderr)
        return 2
    if options.list:
        print("\n".join(f"{change.name}\n{lesson(change)}" for change in changes))
        return 0
    return 0 if try_all(changes, options) else 1


if __name__ == "__main__":
    sys.exit(main())
