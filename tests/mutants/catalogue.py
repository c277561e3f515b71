"""The planted bugs and the experiments, as their TOML files describe them."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))
from edits import replaced_once  # noqa: E402

try:
    import tomllib
except ImportError:  # before Python 3.11
    import tomli as tomllib

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


class Broken(Exception):
    """A mutant that cannot be tried at all."""


@dataclass(frozen=True)
class Plant:
    file: str
    find: str
    replace: str


@dataclass(frozen=True, kw_only=True)
class Change:
    name: str
    teaches: str
    map: str
    plants: list[Plant]
    ci: bool = False

    def edited_files(self) -> dict[str, str]:
        """The text of each file that the change touches, by its path from the root."""
        texts: dict[str, str] = {}
        for plant in self.plants:
            if not (ROOT / plant.file).is_file():
                raise Broken(f"no longer applies: there is no {plant.file}")
            text = texts.get(plant.file) or (ROOT / plant.file).read_text(encoding="utf-8")
            try:
                texts[plant.file] = replaced_once(text, plant.find, plant.replace, plant.file)
            except ValueError as error:
                raise Broken(f"no longer applies: {error}") from error
        return texts


@dataclass(frozen=True, kw_only=True)
class Mutant(Change):
    scenario: str
    fault: str
    memory: str = "sequential"


@dataclass(frozen=True)
class Trial:
    failed_allocations: int
    faults: list[str]


@dataclass(frozen=True, kw_only=True)
class Experiment(Change):
    scenarios: list[str]
    trials: list[Trial]


def read_toml(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text(encoding="utf-8-sig"))


def read_change(kind: str, fields: dict[str, Any]) -> Mutant | Experiment:
    plants = [Plant(**plant) for plant in fields.pop("plant")]
    teaches = " ".join(fields.pop("teaches").split())
    if kind == "mutant":
        return Mutant(plants=plants, teaches=teaches, **fields)
    if kind == "experiment":
        trials = [Trial(**trial) for trial in fields.pop("trials")]
        return Experiment(plants=plants, teaches=teaches, trials=trials, **fields)
    raise TypeError(f"[[{kind}]] is neither [[mutant]] nor [[experiment]]")


def read_file(path: Path) -> list[Mutant | Experiment]:
    try:
        document = read_toml(path)
        return [read_change(kind, fields) for kind in document for fields in document[kind]]
    except KeyError as error:
        raise Broken(f"{path}: an entry has no {error}") from error
    except (TypeError, ValueError, AttributeError) as error:
        raise Broken(f"{path}: {error}") from error


def read_all() -> list[Mutant | Experiment]:
    paths = [*sorted(HERE.glob("bugs/*.toml")), HERE / "experiments.toml"]
    changes = [change for path in paths for change in read_file(path)]
    names = [change.name for change in changes]
    if repeated := sorted({name for name in names if names.count(name) > 1}):
        raise Broken("more than one entry is called " + ", ".join(repeated))
    return changes
