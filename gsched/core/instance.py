"""What the rest of the program knows about an instance of any problem."""

import dataclasses
import hashlib
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from fractions import Fraction
from typing import Any, ClassVar, Self

import numpy as np

from gsched.core.arrays import Array as Array
from gsched.core.dates import YEARS, WallClock, iso_text
from gsched.core.errors import InputError
from gsched.core.objective import MAKESPAN, Measure, Objective
from gsched.core.units import Number, Scale, Ticks


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Instance(ABC):
    """Validated, immutable problem data. Times are in ticks of `scale`."""

    name: str
    problem: str
    scale: Scale
    machines: tuple[str, ...]
    objective: Objective = dataclasses.field(default=MAKESPAN, kw_only=True)
    start: datetime | None = dataclasses.field(default=None, kw_only=True, compare=False)  # the date of time 0
    unit: str | None = dataclasses.field(default=None, kw_only=True, compare=False)

    measures: ClassVar[Mapping[str, Measure]] = {"makespan": Measure("when the last operation ends")}
    job_weight_divisor = 1  # a field of the models whose jobs have weights
    change_cost = Fraction()  # and of the one that can be planned again

    def __post_init__(self) -> None:
        # Kernels trust what was validated, so nobody may change it afterwards.
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @property
    @abstractmethod
    def size(self) -> dict[str, int]:
        """The numbers of jobs, machines and operations."""

    @property
    @abstractmethod
    def job_names(self) -> tuple[str, ...]:
        """What a schedule's `job` column can hold."""

    @abstractmethod
    def describe(self) -> str:
        """The problem and its size, in words."""

    @property
    def wall_clock(self) -> WallClock | None:
        return WallClock(self.start, self.unit) if self.start and self.unit else None

    def moment(self, ticks: Ticks) -> str | Number:
        """A point in time as the user reads it: an ISO date where one can stand for it, or else a number."""
        with suppress(OverflowError):
            if (clock := self.wall_clock) and (moment := clock.date_of(self.scale.exact_units(ticks))).year in YEARS:
                return iso_text(moment)
        return self.scale.units(ticks)

    @property
    def is_textbook(self) -> bool:
        """Whether it has the problem's usual objective, and nothing in its keyword-only fields."""
        return self.objective == type(self).objective

    @property
    def bound_names(self) -> tuple[str, ...]:
        """The lower bounds that a run on it may report."""
        return tuple(bound for measure in self.measures.values() for bound in measure.bounds)

    def with_objective(self, objective: Any, where: object = "") -> Self:
        """The same instance with the objective `NAME`, `NAME=W,NAME=W`, or a map from name to weight."""
        return dataclasses.replace(self, objective=Objective.parse(objective, self.measures, where))

    def whole_weights(self) -> tuple[dict[str, int], int]:
        """A whole weight for each measure, and the divisor that turns a solver's weighted sum into ticks."""
        return self.objective.whole_weights(self.measures, self.scale.ticks_per_unit, self.job_weight_divisor)

    def solvers_by_need(self) -> dict[str, tuple[str, ...] | None]:
        """Each measure and rule in use, in words, with the algorithms that can serve it; None for all."""
        return {f"the objective {name}": self.measures[name].solvers for name in self.objective.weights}

    @property
    def checking_seconds(self) -> float:
        """About what it takes to write out and check a schedule. A solve sets that aside from its time limit."""
        return 4e-6 * self.size["operations"]

    def due_dates(self) -> list[int | None]:
        """By job."""
        return [None] * self.size["jobs"]

    @property
    def has_due_dates(self) -> bool:
        return any(due is not None for due in self.due_dates())

    @property
    def has_progress(self) -> bool:
        return False

    def require_exact_objective(self) -> None:  # noqa: B027
        """Refuses an instance whose objective could pass what the solvers' numbers hold."""

    def fingerprint(self, *more: object) -> str:
        """A hash of all that bears on the answer. Stored runs are keyed by it, so a textbook instance's is fixed."""
        digest, textbook = hashlib.sha256(), self.is_textbook
        for field in dataclasses.fields(self):
            if field.name != "name" and field.compare and not (field.kw_only and textbook):
                _digest(digest, getattr(self, field.name))
        for value in more:
            _digest(digest, value)
        return digest.hexdigest()[:24]

    def __repr__(self) -> str:
        return f"<{self.name}: {self.describe()}>"


def _digest(digest: Any, value: Any) -> None:
    if isinstance(value, np.ndarray):
        digest.update(np.ascontiguousarray(value, "<f8").data)
        value = value.shape
    elif dataclasses.is_dataclass(value) and not isinstance(value, Scale):
        for field in dataclasses.fields(value):
            if field.compare:
                _digest(digest, getattr(value, field.name))
        return
    digest.update(repr(value).encode())


def numbered(prefix: str, count: int) -> tuple[str, ...]:
    """The names of unnamed things: J1, J2 and so on."""
    return tuple(f"{prefix}{number}" for number in range(1, count + 1))


def require_names(names: Sequence[str], thing: str, where: str) -> None:
    """There is at least one name, and no two are equal."""
    if not names:
        raise InputError(f"there is no {thing}; add at least one", where)
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"the {thing} name '{name}' is used {count} times; give each its own name", where)
