"""The data of a task graph or a job shop. A job shop is a task graph whose arcs form chains."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gsched.core.errors import counted
from gsched.core.instance import Array, Instance
from gsched.problems.shop.model.measures import MEASURES, Weights


class Maintenance(NamedTuple):
    machine: int
    duration: int
    earliest_end: int
    latest_end: int

    @property
    def earliest_start(self) -> int:
        return max(0, self.earliest_end - self.duration)

    @property
    def latest_start(self) -> int:
        return self.latest_end - self.duration


@dataclass(frozen=True, eq=False, repr=False)
class Shop(Instance):
    """Built by `builder.build_shop`. An option is one eligible machine of one operation."""

    operations: tuple[tuple[str, int], ...]  # job name, and number within the job from 1
    releases: Array
    first_option: Array  # operation i owns options first_option[i] to first_option[i + 1] - 1
    option_machines: Array
    option_times: Array
    arcs: Array  # rows of (before, after, delay); the delay applies only between different machines
    order: Array  # the operations, each after all its predecessors
    maintenance: tuple[Maintenance, ...]

    measures = MEASURES

    @property
    def weights(self) -> Weights:
        return Weights(**self.whole_weights()[0])

    @cached_property
    def size(self) -> dict[str, int]:
        return {"jobs": len(self.job_names), "machines": len(self.machines), "operations": len(self.operations)}

    @property
    def option_operations(self) -> Array:
        return np.repeat(np.arange(len(self.operations)), np.diff(self.first_option))

    @property
    def shortest_times(self) -> Array:
        return np.minimum.reduceat(self.option_times, self.first_option[:-1])

    @property
    def maintenance_loads(self) -> Array:
        loads = np.zeros(len(self.machines), np.int64)
        for task in self.maintenance:
            loads[task.machine] += task.duration
        return loads

    @property
    def horizon(self) -> int:
        """Every schedule without needless waiting is over by this time."""
        longest = np.maximum.reduceat(self.option_times, self.first_option[:-1])
        free = max([int(self.releases.max()), *(task.earliest_end for task in self.maintenance)])
        return free + sum(longest.tolist() + self.arcs[:, 2].tolist() + [task.duration for task in self.maintenance])

    def times_by_machine(self) -> list[dict[int, int]]:
        """For each operation, its time on each eligible machine."""
        options = list(zip(self.option_machines.tolist(), self.option_times.tolist(), strict=True))
        return [dict(options[first:end]) for first, end in pairwise(self.first_option.tolist())]

    @property
    def job_names(self) -> tuple[str, ...]:
        return tuple(job for job, number in self.operations if number == 1)

    def describe(self) -> str:
        size = self.size
        if self.problem == "tasks":
            parts = ["task graph", counted(size["jobs"], "task"), counted(len(self.arcs), "arc")]
        else:
            kind = "flexible job shop" if len(self.option_times) > size["operations"] else "job shop"
            parts = [kind, counted(size["jobs"], "job"), counted(size["operations"], "operation")]
        parts.append(counted(size["machines"], "machine"))
        if self.maintenance:
            parts.append(counted(len(self.maintenance), "maintenance task"))
        return ", ".join(parts)
