"""The one form in which every solver answers, and a checker's verdict on it."""

from dataclasses import dataclass
from typing import NamedTuple

from gsched.core.units import Number

OPERATION, MAINTENANCE, RETURN = KINDS = ("operation", "maintenance", "return")


class Entry(NamedTuple):
    """One row of a schedule, in the user's names and units. Operations count from 1."""

    kind: str
    job: str | None
    operation: int | None
    machine: str
    start: Number
    end: Number


Schedule = list[Entry]


@dataclass(frozen=True)
class Verdict:
    """What a checker found. The objective is the makespan, or in routing the sum of completion times."""

    violations: list[str]
    objective: Number
    metrics: dict[str, Number]

    @property
    def valid(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.valid
