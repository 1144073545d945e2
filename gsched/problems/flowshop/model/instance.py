"""The data of a permutation flow shop."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from gsched.core import limits
from gsched.core.errors import InputError, counted
from gsched.core.instance import Array, Instance, numbered, require_names
from gsched.core.units import Scale, Time, require_in_range


@dataclass(frozen=True, eq=False, repr=False)
class FlowShop(Instance):
    jobs: tuple[str, ...]
    times: Array  # a row per job, a column per machine

    @property
    def size(self) -> dict[str, int]:
        return {"jobs": len(self.jobs), "machines": len(self.machines), "operations": self.times.size}

    @property
    def job_names(self) -> tuple[str, ...]:
        return self.jobs

    def describe(self) -> str:
        return f"flow shop, {counted(len(self.jobs), 'job')}, {counted(len(self.machines), 'machine')}"


def build_flow_shop(
    name: str,
    rows: Sequence[Sequence[Time]],
    jobs: Sequence[str] | None = None,
    machines: Sequence[str] | None = None,
    where: str = "",
) -> FlowShop:
    """Validates a row of times per job."""
    where = where or name
    jobs = numbered("J", len(rows)) if jobs is None else jobs
    require_names(jobs, "job", where)
    if len(jobs) != len(rows):
        raise InputError(f"{counted(len(jobs), 'job name')} for {counted(len(rows), 'row')}; give one for each", where)
    machines = numbered("M", len(rows[0])) if machines is None else machines
    require_names(machines, "machine", where)
    limits.require_at_most(len(jobs) * len(machines), limits.OPERATIONS, "operations", where)
    for job, row in zip(jobs, rows, strict=True):
        if len(row) != len(machines):
            raise InputError(
                f"{job} has {counted(len(row), 'time')}; give one for each of {len(machines)} machines", where
            )
    scale = Scale.fitting(chain.from_iterable(rows), where)
    ticks = [[scale.ticks(time) for time in row] for row in rows]
    require_in_range(sum(map(sum, ticks)), scale, where)
    return FlowShop(name, "flowshop", scale, tuple(machines), tuple(jobs), np.array(ticks, np.int64))
