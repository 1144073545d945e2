"""A file about to be read, and the user's hints on how to read it."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from gsched.core.errors import InputError
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.account import current_account
from gsched.formats.decoding.characters import decode, read_bytes
from gsched.formats.decoding.hints import Hints
from gsched.formats.decoding.xlsx import Workbook


class Source:
    def __init__(self, path: Path, hints: Hints | None = None, data: bytes | None = None) -> None:
        self.path, self.where, self.name = path, str(path), path.stem
        self.hints = hints or Hints()
        self.data = read_bytes(path) if data is None else data
        self.used_hints = {"problem", "format", "dates"}
        self.account = current_account()

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.where, self.hint("encoding"))

    @cached_property
    def workbook(self) -> Workbook:
        return Workbook(self.data, self.where)

    @property
    def head(self) -> str:
        """Enough of the text to tell its format by."""
        return "" if self.is_workbook else self.text[: 2**16]

    def line(self, number: int) -> str:
        return f"{self.where}, {'row' if self.is_workbook else 'line'} {number}"

    def leave_out(self, what: str, verb: str = "ignored", where: str = "") -> None:
        self.account.left_out.append(what)
        notice(f"{where or self.where}: {verb} {what}")

    def hint(self, name: str, usual: Any = None) -> Any:
        """The value of an option. One that is given and never asked for gets a notice."""
        self.used_hints.add(name)
        return usual if (value := getattr(self.hints, name)) is None else value

    def executors(self) -> int:
        return self.hint("machines", 1)

    def speeds(self) -> Sequence[Time]:
        """One speed for each machine, for a file that gives a single time for each task."""
        machines, speeds = self.hint("machines"), self.hint("speeds")
        if speeds and machines not in (None, len(speeds)):
            raise InputError(f"--machines says {machines}, but --speeds lists {len(speeds)}; give one of them")
        if not (speeds or machines):
            raise InputError("the file names no machines; add --machines N, or --speeds such as 1,1,2.5", self.where)
        return speeds or [1] * (machines or 1)

    def rounding(self, usual: str) -> str:
        return self.hint("rounding", usual)

    def return_to_depot(self, usual: bool = True) -> bool:
        return self.hint("return_to_depot", usual)
