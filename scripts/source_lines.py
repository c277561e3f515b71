"""What the checks of the source share: reading it line by line, and reporting faults."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

PRODUCT = ("include", "hashtable_baseline", "segmented", "binlocked", "src", "bench", "course")
CPP = (".cpp", ".hpp")


@dataclass(frozen=True)
class Line:
    path: Path  # from the root
    number: int
    text: str

    def is_under(self, *folders: str) -> bool:
        return any(self.path.is_relative_to(folder) for folder in folders)

    def fault(self, message: str) -> str:
        return f"{self.path}:{self.number}: {message}"


def read_lines(
    root: Path, folders: Iterable[str], suffixes: tuple[str, ...] = CPP
) -> Iterator[Line]:
    for folder in folders:
        for path in sorted((root / folder).rglob("*")):
            if path.suffix in suffixes and path.is_file():
                for number, text in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
                    yield Line(path.relative_to(root), number, text)


def report(faults: Iterable[str]) -> int:
    """Prints the faults, and gives the exit status."""
    status = 0
    for fault in faults:
        print(fault)
        status = 1
    return status
