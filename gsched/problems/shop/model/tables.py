"""A shop as a reader found it: in the user's units, with dates and names, and nothing validated yet."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from types import MappingProxyType
from typing import Any, NamedTuple

from gsched.core.dates import Moment
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Array
from gsched.core.objective import MAKESPAN, Objective
from gsched.core.units import Time

Place = object  # anything whose str() names a place in a file; finding a line is costly, so it may be lazy
NOTHING: Mapping[Any, Any] = MappingProxyType({})


@dataclass(slots=True)
class OperationRow:
    job: str
    number: int  # within the job, from 1; it follows the draft before it if that is above 1
    times: dict[int, Time]  # by machine index
    after: dict[int, Time] = field(default_factory=dict)  # index of a predecessor: delay between machines
    release: Moment = 0
    where: Place = ""
    family: str | None = None  # None: the job's
    setup: Time = 0
    wait: Time = 0
    pause: bool = True
    needs: Mapping[str, int] | None = None  # by resource
    step: str = ""  # the planner's own label
    details: Mapping[str, str] | None = None  # the planner's own columns

    def name_in(self, problem: str) -> str:
        return self.job if problem == "tasks" else f"{self.job} operation {self.number}"


class JobRow(NamedTuple):
    due: Moment | None = None
    weight: Time = 1
    family: str | None = None
    release: Moment | None = None  # None: that of its first operation
    details: Mapping[str, str] | None = None
    where: Place = ""


class MaintenanceRow(NamedTuple):
    machine: int
    duration: Time
    earliest_end: Moment
    latest_end: Moment
    where: Place = ""


class SetupRow(NamedTuple):
    """One rule. None stands for a key that it leaves out."""

    machine: int | None
    before: str | None
    after: str | None
    time: Time
    where: Place = ""


class SetupMatrix(NamedTuple):
    """A rule for each cell of `times`, whose row is the family before and whose column is the family after."""

    machine: int | None
    before: Sequence[str | None]
    after: Sequence[str | None]
    times: Array | Sequence[Sequence[Time | None]]  # no rule where None, or -1 in an array of whole numbers
    where: Place = ""


class CalendarRow(NamedTuple):
    machines: Sequence[int] = ()  # none: all of them
    shifts: Sequence[str] | None = None  # such as "Mon-Fri 06:00-14:00"; an empty list never opens
    closed: Sequence[tuple[Moment, Moment] | date] = ()
    where: Place = ""


class PlantTables(NamedTuple):
    """All that a plant has beyond its machines, operations and maintenance."""

    objective: Objective = MAKESPAN
    start: date | None = None
    unit: str | None = None
    jobs: Mapping[str, JobRow] = NOTHING  # by name
    resources: Mapping[str, int] = NOTHING  # the capacity of each
    setups: Sequence[SetupRow | SetupMatrix] = ()
    set_up_for: Mapping[int, str] = NOTHING  # by machine index
    calendars: Sequence[CalendarRow] = ()


def index_of(name: str, indexes: Mapping[str, int], thing: str, place: Place) -> int:
    if name not in indexes:
        raise InputError(f"unknown {thing} '{name}'; {suggestion(name, indexes)}", str(place))
    return indexes[name]


def indexed(names: Iterable[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(names)}
