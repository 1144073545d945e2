"""The one form in which every solver answers, and a checker's verdict on it."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from gsched.core.progress import Report
from gsched.core.units import Number

OPERATION, MAINTENANCE, RETURN, SETUP = KINDS = ("operation", "maintenance", "return", "setup")


class Entry(NamedTuple):
    """One row of a schedule, in the user's names and units. Operations count from 1."""

    kind: str
    job: str | None
    operation: int | None
    machine: str | None  # None for a step on no machine
    start: Number
    end: Number


class Stretch(NamedTuple):
    """One row of a schedule's staffing: a worker, or a share of one, at an operation or at its set-up."""

    worker: str
    kind: str
    job: str
    operation: int
    start: Number
    end: Number
    share: Number


Schedule = list[Entry]


class StaffedSchedule(list[Entry]):
    """A schedule that also says who works when."""

    def __init__(self, rows: Iterable[Entry], staffing: Iterable[Stretch]) -> None:
        super().__init__(rows)
        self.staffing = list(staffing)


class Marks(NamedTuple):
    """What a plan tells the one that takes over from it."""

    pinned: Sequence[Entry] = ()
    progress: Sequence[Report] = ()  # as the planner has entered it in the plan
    reported: Sequence[Report] = ()  # what the plan remembers of earlier progress


class MarkedSchedule(StaffedSchedule):
    def __init__(self, schedule: Schedule, marks: Marks) -> None:
        super().__init__(schedule, staffing_of(schedule))
        self.marks = marks


def marks_of(schedule: Schedule) -> Marks:
    return schedule.marks if isinstance(schedule, MarkedSchedule) else Marks()


def marked(schedule: Schedule, marks: Marks) -> Schedule:
    return MarkedSchedule(schedule, marks) if any(marks) else schedule


def staffing_of(schedule: Schedule) -> list[Stretch]:
    return schedule.staffing if isinstance(schedule, StaffedSchedule) else []


def times_in(schedule: Schedule) -> list[Number]:
    return [time for rows in (schedule, staffing_of(schedule)) for row in rows for time in (row.start, row.end)]


def staffed(rows: Schedule, staffing: list[Stretch] | None) -> Schedule:
    return StaffedSchedule(rows, staffing) if staffing else rows


def with_ties_as_in(stated: Iterable[Entry], rows: Iterable[Entry]) -> Schedule:
    """The rows, with those of no length at one instant on one machine in the order that they have in `stated`.

    Their times cannot tell which runs first, so their order in a schedule does, and sorting must keep it.
    """
    ties: dict[tuple[str | None, Number], deque[Entry]] = defaultdict(deque)
    for row in stated:
        if row.start == row.end:
            ties[row.machine, row.start].append(row)
    return [ties[row.machine, row.start].popleft() if row.start == row.end else row for row in rows]


@dataclass(frozen=True)
class Verdict:
    """What a checker found. The objective is the instance's."""

    violations: list[str]
    objective: Number
    metrics: dict[str, Number]
    exact: Fraction = field(repr=False, compare=False)  # the objective, before it became a float

    @property
    def valid(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        """The object that `gsched check --json` prints."""
        return {
            "valid": self.valid,
            "violations": self.violations,
            "objective": self.objective,
            "metrics": self.metrics,
        }

    def __bool__(self) -> bool:
        return self.valid
