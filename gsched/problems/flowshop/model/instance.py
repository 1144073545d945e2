"""The data of a permutation flow shop."""

from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gsched.core import limits
from gsched.core.errors import InputError, counted
from gsched.core.instance import Array, Instance
from gsched.core.objective import Measure

NO_DUE = 2**60  # so that a job without a due date is never late


class Costs(NamedTuple):
    """The objective as the solvers take it: whole prices for each tick."""

    makespan: int
    flow: Array  # by job, until it is complete
    lateness: Array  # by job, past its due date
    dues: Array
    offset: int  # what every order adds, since flow time counts from the releases


@dataclass(frozen=True, eq=False, repr=False)
class FlowShop(Instance):
    """Built by `builder.build_flow_shop`."""

    jobs: tuple[str, ...]
    times: Array  # a row per job, a column per machine
    _: KW_ONLY
    dues: Array  # by job; it may be negative, or NO_DUE
    job_weights: Array  # whole numbers: the user's weights times `job_weight_divisor`
    job_weight_divisor: int = 1
    setups: Array | None = None  # [job before, job after, machine]
    no_wait: bool = False
    blocking: bool = False  # it adds nothing to `no_wait`
    releases: Array = field(compare=False)  # by job; 0 for none, and it may be negative. See `fingerprint`

    measures = {
        "makespan": Measure(
            "when the last operation ends", bounds=("taillard", "blocking", "assignment", "branching", "beam")
        ),
        "flow_time": Measure(
            "the sum of weight x time from release to completion", bounds=("one_machine", "beam"), by_job_weight=True
        ),
        "tardiness": Measure(
            "the sum of weight x time past the due date",
            bounds=("one_machine", "beam"),
            by_job_weight=True,
            needs_due_dates=True,
        ),
    }

    @property
    def size(self) -> dict[str, int]:
        return {"jobs": len(self.jobs), "machines": len(self.machines), "operations": self.times.size}

    @property
    def job_names(self) -> tuple[str, ...]:
        return self.jobs

    @property
    def rules(self) -> tuple[str, ...]:
        """The names of the rules in use that bear on when an operation may start."""
        used = {"set-ups": self.setups is not None, "no-wait": self.no_wait, "blocking": self.blocking}
        used["releases"] = self.last_release > 0
        return tuple(rule for rule in used if used[rule])

    @property
    def has_releases(self) -> bool:
        return bool(self.releases.any())

    @property
    def arrivals(self) -> Array:
        """When each job may start. A release before time 0 holds nothing back."""
        return np.maximum(self.releases, 0)

    @property
    def last_release(self) -> int:
        return int(self.releases.max(initial=0))

    @property
    def weights(self) -> list[Fraction]:
        """The jobs' weights, as the user gave them."""
        return [Fraction(weight, self.job_weight_divisor) for weight in self.job_weights.tolist()]

    @property
    def is_weighted(self) -> bool:
        return bool((self.job_weights != self.job_weight_divisor).any())

    @property
    def is_textbook(self) -> bool:
        return super().is_textbook and not (self.rules or self.has_due_dates or self.has_releases or self.is_weighted)

    @property
    def checking_seconds(self) -> float:
        """Decimal times are slower to check, and a set-up is one more row."""
        return super().checking_seconds * (2.5 + (self.scale.ticks_per_unit > 1) + (self.setups is not None))

    def due_dates(self) -> list[int | None]:
        return [None if due == NO_DUE else due for due in self.dues.tolist()]

    @property
    def bound_names(self) -> tuple[str, ...]:
        return ("taillard", "beam") if self.is_textbook else super().bound_names

    @property
    def costs(self) -> Costs:
        weights, by_job = self.whole_weights()[0], self.job_weights
        lateness = np.where(self.dues == NO_DUE, 0, weights["tardiness"] * by_job)
        flow = weights["flow_time"] * by_job
        return Costs(weights["makespan"], flow, lateness, self.dues, -int(flow @ self.releases))

    @property
    def ceiling(self) -> int:
        """No order of any of the jobs takes longer.

        A critical path leaves each job at most once, by a set-up, and takes each operation at most once. With buffers,
        each of its steps enters a new job or a new machine. With blocking it may step back one machine for each new
        job, so it has fewer operations than there are jobs and machines. It begins by the last release.
        """
        times = self.times
        if self.no_wait:
            work = times.sum()
        elif self.blocking:
            work = np.sort(times, axis=None)[1 - sum(times.shape) :].sum()
        else:
            work = min(times.sum(), times.max(axis=1).sum() + times.max(axis=0).sum())
        setups = 0 if self.setups is None else sum(self.setups.max(axis=(0, 2)).tolist())
        return self.last_release + int(work) + setups

    @property
    def cost_ceiling(self) -> int:
        """No order of any of the jobs costs more, in the solvers' whole numbers."""
        weights, end = self.whole_weights()[0], self.ceiling
        by_job = self.job_weights.tolist()
        late = sum(weight * max(0, end - due) for weight, due in zip(by_job, self.dues.tolist(), strict=True))
        flow = sum(by_job) * (end - int(self.releases.min(initial=0)))
        return weights["makespan"] * end + weights["flow_time"] * flow + weights["tardiness"] * late

    def require_exact_objective(self) -> None:
        heaviest = max(self.whole_weights()[0].values()) * max(1, sum(self.job_weights.tolist()))
        if self.objective.single != "makespan" and max(self.cost_ceiling, heaviest) > limits.OBJECTIVE:
            cause = "the objective could grow too large to be exact"
            raise InputError(f"{cause}; use a coarser unit, fewer decimal places or smaller weights", self.name)

    def fingerprint(self, *more: object) -> str:
        """Releases enter it only where there are some, so that the stored runs of other instances keep their keys."""
        return super().fingerprint(*more, *[self.releases] * self.has_releases)

    def describe(self) -> str:
        sizes = counted(len(self.jobs), "job"), counted(len(self.machines), "machine")
        past = self.has_releases and not self.last_release  # they are no rule then, but count for flow time
        return ", ".join(["flow shop", *sizes, *["due dates"] * self.has_due_dates, *self.rules, *["releases"] * past])
