"""A file about to be read, and the user's hints on how to read it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from gsched.core.errors import InputError
from gsched.core.units import Time
from gsched.formats.decoding.characters import decode, read_bytes


@dataclass(frozen=True)
class Hints:
    problem: str | None = None
    format: str | None = None
    machines: int | None = None  # identical machines or executors, where the file names none
    speeds: Sequence[Time] | None = None  # or machines of these relative speeds
    rounding: str | None = None  # of Euclidean distances
    return_to_depot: bool | None = None


class Source:
    def __init__(self, path: Path, hints: Hints | None = None, data: bytes | None = None) -> None:
        self.path, self.where, self.name = path, str(path), path.stem
        self.hints = hints or Hints()
        self.data = read_bytes(path) if data is None else data
        self.used_hints = {"problem", "format"}

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.where)

    def line(self, number: int) -> str:
        return f"{self.where}, {'row' if self.is_workbook else 'line'} {number}"

    def executors(self) -> int:
        self.used_hints.add("machines")
        return self.hints.machines or 1

    def speeds(self) -> Sequence[Time]:
        """One speed for each machine, for a file that gives a single time for each task."""
        self.used_hints |= {"machines", "speeds"}
        machines, speeds = self.hints.machines, self.hints.speeds
        if speeds and machines not in (None, len(speeds)):
            raise InputError(f"--machines says {machines}, but --speeds lists {len(speeds)}; give one of them")
        if not (speeds or machines):
            raise InputError("the file names no machines; add --machines N, or --speeds such as 1,1,2.5", self.where)
        return speeds or [1] * (machines or 1)

    def rounding(self, usual: str) -> str:
        self.used_hints.add("rounding")
        return self.hints.rounding or usual

    def return_to_depot(self, usual: bool = True) -> bool:
        self.used_hints.add("return_to_depot")
        return usual if self.hints.return_to_depot is None else self.hints.return_to_depot
