"""Validates a flow shop as a reader found it, and packs it into arrays. Kernels rely on every check made here."""

from collections.abc import Sequence, Sized
from datetime import date
from itertools import chain
from typing import NamedTuple

import numpy as np

from gsched.core import limits
from gsched.core.dates import Moment, clock_from, time_at, unit_named
from gsched.core.errors import InputError, counted
from gsched.core.instance import Array, numbered, require_names
from gsched.core.objective import MAKESPAN, Objective, whole_job_weights
from gsched.core.units import Scale, Time, require_in_range
from gsched.problems.flowshop.model.instance import NO_DUE, FlowShop

Setups = Sequence[Sequence[Sequence[Time]]]  # [machine][job before][job after]; the diagonals mean nothing


class Variant(NamedTuple):
    """All that a flow shop has beyond its times, in the user's units."""

    objective: Objective = MAKESPAN
    dues: Sequence[Moment | None] | None = None
    weights: Sequence[Time] | None = None
    setups: Setups | None = None
    no_wait: bool = False
    blocking: bool = False
    start: date | None = None
    unit: str | None = None
    releases: Sequence[Moment | None] | None = None


PLAIN = Variant()


def build_flow_shop(
    name: str,
    rows: Sequence[Sequence[Time]],
    jobs: Sequence[str] | None = None,
    machines: Sequence[str] | None = None,
    where: str = "",
    variant: Variant = PLAIN,
) -> FlowShop:
    """Builds a flow shop from a row of times for each job."""
    where = where or name
    jobs = numbered("J", len(rows)) if jobs is None else jobs
    require_names(jobs, "job", where)
    require_one_each(jobs, "job name", len(rows), "row", where)
    machines = numbered("M", len(rows[0])) if machines is None else machines
    require_names(machines, "machine", where)
    limits.require_at_most(len(jobs) * len(machines), limits.OPERATIONS, "operations", where)
    for job, row in zip(jobs, rows, strict=True):
        if len(row) != len(machines):
            raise InputError(
                f"{job} has {counted(len(row), 'time')}; give one for each of {len(machines)} machines", where
            )
    unit = None if variant.unit is None else unit_named(variant.unit, where)
    clock = clock_from(variant.start, unit, where)
    moments = [None] * len(jobs) if variant.dues is None else variant.dues
    dues = [None if due is None else time_at(due, clock, where, end_of_day=True) for due in moments]
    moments = [None] * len(jobs) if variant.releases is None else variant.releases
    releases = [0 if release is None else time_at(release, clock, where) for release in moments]
    weights = [1] * len(jobs) if variant.weights is None else variant.weights
    require_one_each(dues, "due date", len(jobs), "job", where)
    require_one_each(releases, "release", len(jobs), "job", where)
    require_one_each(weights, "weight", len(jobs), "job", where)
    setups = [] if variant.setups is None else _setup_times(variant.setups, len(jobs), machines, where)
    points = (-time if time < 0 else time for time in chain(dues, releases) if time)
    scale = Scale.fitting(chain(*rows, {*setups}, points), where)
    release_ticks = [scale.ticks(release) for release in releases]
    ticks = [[scale.ticks(time) for time in row] for row in rows]
    setup_ticks = _setup_ticks(setups, len(jobs), scale)
    longest_setups = [] if setup_ticks is None else setup_ticks.max(axis=(0, 2)).tolist()
    require_in_range(max(0, *release_ticks) + sum(map(sum, ticks)) + sum(longest_setups), scale, where)
    job_weights, divisor = whole_job_weights(weights, lambda job: f"{where}, {jobs[job]}")
    return FlowShop(
        name=name,
        problem="flowshop",
        scale=scale,
        machines=tuple(machines),
        jobs=tuple(jobs),
        times=np.array(ticks, np.int64),
        objective=variant.objective,
        start=clock.start if clock else None,
        unit=unit,
        dues=np.array([NO_DUE if due is None else scale.ticks(due) for due in dues], np.int64),
        job_weights=np.array(job_weights, np.int64),
        job_weight_divisor=divisor,
        setups=setup_ticks,
        no_wait=variant.no_wait,
        blocking=variant.blocking,
        releases=np.array(release_ticks, np.int64),
    )


def require_one_each(items: Sized, item: str, count: int, owner: str, where: object) -> None:
    if len(items) != count:
        raise InputError(f"{counted(len(items), item)} for {counted(count, owner)}; give one for each", str(where))


def _setup_times(matrices: Setups, jobs: int, machines: Sequence[str], where: str) -> list[Time]:
    """All set-up times in one flat list, with 0 on the diagonals."""
    require_one_each(matrices, "set-up table", len(machines), "machine", where)
    limits.require_at_most(jobs**2 * len(machines), limits.SETUP_TIMES, "set-up times", where)
    times: list[Time] = []
    for machine, matrix in zip(machines, matrices, strict=True):
        if len(matrix) != jobs or any(len(row) != jobs for row in matrix):
            raise InputError(f"the set-ups of {machine} must have {jobs} rows of {jobs} times, one for each job", where)
        for job, row in enumerate(matrix):
            times += [*row[:job], 0, *row[job + 1 :]]
    return times


def _setup_ticks(times: list[Time], jobs: int, scale: Scale) -> Array | None:
    ticks = {time: scale.ticks(time) for time in {*times}}
    if not any(ticks.values()):
        return None
    by_machine = np.fromiter(map(ticks.__getitem__, times), np.int64, len(times)).reshape(-1, jobs, jobs)
    return np.ascontiguousarray(by_machine.transpose(1, 2, 0))
