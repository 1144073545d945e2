"""What one run of one algorithm returns."""

from dataclasses import dataclass, field
from typing import Any

from gsched.core.schedule import Schedule
from gsched.core.units import Number

FORMAT = 1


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

    @property
    def gap(self) -> float:
        """The largest share of the objective that a better schedule could save."""
        return (self.objective - self.lower_bound) / self.objective if self.objective else 0.0

    def to_dict(self) -> dict[str, Any]:
        """The object that `gsched solve --json` prints."""
        return {"format": FORMAT, **vars(self), "schedule": [entry._asdict() for entry in self.schedule]}
