"""What one run of one algorithm returns."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gsched.core.moves import Move
from gsched.core.progress import Report
from gsched.core.schedule import Marks, Schedule, Stretch
from gsched.core.units import Number

FORMAT = 1


class JobOutcome(NamedTuple):
    name: str
    completion: Number
    due: Number | None
    tardiness: Number


class Changes(NamedTuple):
    """How many of an earlier plan's operations changed machine, and how many their place in a machine's order."""

    machine: int
    order: int


@dataclass(frozen=True)
class Result:
    problem: str
    instance: str
    algorithm: str
    parameters: dict[str, Any]
    seed: int
    objective: Number
    lower_bound: Number
    status: str  # "optimal" only where the bound is met, else "feasible"
    seconds: float
    iterations: int
    metrics: dict[str, Number]
    bounds: dict[str, Number]  # each lower bound that was computed, by name
    interrupted: bool
    trace: list[tuple[float, Number]] = field(repr=False)  # (seconds, objective) at improvements
    schedule: Schedule = field(repr=False)
    jobs: list[JobOutcome] = field(repr=False, default_factory=list)
    now: Number | None = None  # these two only when planning again
    changes: Changes | None = None
    start: str | None = None  # these two only where time 0 has a date, so that the times keep their meaning
    unit: str | None = None
    staffing: list[Stretch] | None = field(repr=False, default=None)  # only where the instance has staff
    moved: list[Move] | None = field(repr=False, default=None)  # only when planning again
    pinned: Schedule | None = field(repr=False, default=None)  # rows that the next plan keeps too
    reported: list[Report] | None = field(repr=False, default=None)  # progress that the next plan must know of

    @property
    def gap(self) -> float:
        """The largest share of the objective that a better schedule could save."""
        return (self.objective - self.lower_bound) / self.objective if self.objective else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The object that `gsched solve --json` prints."""
        content: dict[str, Any] = {"format": FORMAT} | {
            key: value for key, value in vars(self).items() if value is not None
        }
        content |= {"changes": self.changes._asdict()} if self.changes else {}
        tables = (key for key in ("schedule", "jobs", "staffing", "moved") if key in content)
        content |= {key: [row._asdict() for row in getattr(self, key)] for key in tables}
        content |= {"reported": [report.to_dict() for report in self.reported]} if self.reported else {}
        pinned = set(content.pop("pinned", ()))
        for entry, row in zip(self.schedule, content["schedule"], strict=True) if pinned else ():
            row |= {"pinned": True} if entry in pinned else {}
        return content

    @property
    def marks(self) -> Marks:
        return Marks(self.pinned or (), reported=self.reported or ())
