"""Builds a changed copy of a map as a shared library, and explores scenarios on it."""

import json
import os
import shlex
import shutil
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from catalogue import ROOT, Broken, read_toml

MAP_SOURCES = ["include", "hashtable_baseline", "segmented", "binlocked", "course/exhibits"]
SCENARIOS = ROOT / "course/scenarios"


@dataclass(frozen=True)
class Search:
    """What came of one scenario."""

    scenario: str
    schedules: int
    exhaustive: bool
    events: list[str]
    fault: str  # its kind; empty if there was none
    preemptions: int
    story: str


@cache
def read_scenario(name: str) -> dict[str, Any]:
    path = SCENARIOS / f"{name}.toml"
    if not path.is_file():
        raise Broken(f"there is no built-in scenario {name}")
    return read_toml(path)


def scenarios_for(map_name: str) -> list[str]:
    names = sorted(path.stem for path in SCENARIOS.glob("*.toml"))
    return [name for name in names if map_name in read_scenario(name).get("maps", [map_name])]


def value_flags(scenarios: list[str]) -> list[str]:
    """One kind of value compiles in half the time of both."""
    kinds = {read_scenario(name).get("values", "inline") for name in scenarios}
    return [f"-DCHMLAB_ONLY_{kinds.pop().upper()}"] if len(kinds) == 1 else []


def read_search(result: dict[str, Any]) -> Search:
    fault = result.get("fault", {})
    if fault and not result["real_map_ok"]:
        raise Broken(f"the real map fails {result['scenario']} too")
    return Search(
        scenario=result["scenario"],
        schedules=result["schedules"],
        exhaustive=result["exhaustive"],
        events=result["events"],
        fault=fault.get("kind", ""),
        preemptions=fault.get("preemptions", 0),
        story=f"{result['columns']}\n{fault['message']}\n" if "columns" in result else "",
    )


def describe(search: Search) -> str:
    plural = "" if search.preemptions == 1 else "s"
    return f"{search.fault} in {search.scenario}, {search.preemptions} preemption{plural}"


class Workbench:
    """One changed map, in a scratch folder of its own."""

    def __init__(self, build: Path, folder: Path, map_name: str, with_steps: bool = False) -> None:
        self.tools = build.resolve() / "tests/mutants"
        self.folder = folder
        self.map = map_name
        self.with_steps = with_steps

    def build(self, edited: dict[str, str], more_flags: list[str]) -> None:
        # Whole folders, because a map's headers include their neighbours by relative path.
        for name in MAP_SOURCES:
            shutil.copytree(ROOT / name, self.folder / name, dirs_exist_ok=True)
        for name, text in edited.items():
            (self.folder / name).write_text(text, encoding="utf-8")

        settings = json.loads((self.tools / "compiler.json").read_text())
        compiler = shlex.split(settings["compiler"])
        flags = ["-std=c++20", "-fPIC", "-fvisibility=hidden", "-w", *more_flags]
        if self.with_steps:
            flags += shlex.split(settings["trace_flags"])
        flags += ["-Iinclude", "-I.", f"-I{ROOT / 'src'}"]
        unit = ROOT / f"src/scenario/maps/{self.map}.cpp"
        self.run("does not compile", [*compiler, *flags, "-c", str(unit), "-o", "map.o"])
        self.run("does not link", [*compiler, "-shared", "map.o", "-o", "map.so"])

    def explore(self, scenarios: list[str], options: list[str], **env: str) -> list[Search]:
        command = [str(self.tools / "explore_library"), "explore", "./map.so", self.map, *options]
        if self.with_steps:
            command.append("--trace")
        output = self.run("stops the explorer", command + scenarios, **env)
        return [read_search(result) for result in json.loads(output)]

    def run(self, otherwise: str, command: list[str], **env: str) -> str:
        done = subprocess.run(
            command, cwd=self.folder, env=os.environ | env, capture_output=True, text=True
        )
        if done.returncode != 0:
            raise Broken(f"{otherwise} (status {done.returncode}):\n{done.stderr}")
        return done.stdout
