"""Validates a shop as a reader found it, and packs it into arrays. Kernels rely on every check made here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from gsched.core import limits
from gsched.core.errors import InputError, abridged
from gsched.core.instance import require_names
from gsched.core.units import Scale, Time, require_in_range
from gsched.problems.shop.model.instance import Maintenance, Shop

Place = object  # anything whose str() names a place in a file; finding a line is costly, so it may be lazy


@dataclass
class OperationDraft:
    job: str
    number: int  # within the job, from 1; it follows the draft before it if that is above 1
    times: dict[int, Time]  # by machine index
    after: dict[int, Time] = field(default_factory=dict)  # index of a predecessor: delay between machines
    release: Time = 0
    where: Place = ""


class MaintenanceDraft(NamedTuple):
    machine: int
    duration: Time
    earliest_end: Time
    latest_end: Time
    where: Place = ""


def build_shop(
    name: str,
    problem: str,
    machines: Sequence[str],
    operations: Sequence[OperationDraft],
    maintenance: Sequence[MaintenanceDraft] = (),
    where: str = "",
) -> Shop:
    where = where or name
    require_names(machines, "machine", where)
    require_names(
        [draft.job for draft in operations if draft.number == 1], "task" if problem == "tasks" else "job", where
    )
    limits.require_at_most(len(machines), limits.MACHINES, "machines", where)
    limits.require_at_most(len(operations) + len(maintenance), limits.OPERATIONS, "operations", where)
    limits.require_at_most(sum(len(draft.times) for draft in operations), limits.OPTIONS, "processing times", where)
    labels = [draft.job if problem == "tasks" else f"{draft.job} operation {draft.number}" for draft in operations]
    for draft, label in zip(operations, labels, strict=True):
        if not draft.times:
            raise InputError(f"no machine can run {label}; give it a time on at least one", str(draft.where or where))
    for task in maintenance:
        if task.earliest_end > task.latest_end:
            cause = f"earliest_end {task.earliest_end} is after latest_end {task.latest_end}; correct the window"
            raise InputError(cause, str(task.where or where))
    predecessors = [
        {index - 1: 0, **draft.after} if draft.number > 1 else draft.after for index, draft in enumerate(operations)
    ]
    try:
        order = list(TopologicalSorter(dict(enumerate(predecessors))).static_order())
    except CycleError as error:
        cycle = error.args[1]
        path = abridged(labels[index] for index in cycle).replace(", ", " -> ")
        place = str(operations[max(cycle)].where or where)
        raise InputError(f"the precedences form a cycle: {path}; remove one of them", place) from None
    scale = Scale.fitting(_all_times(operations, maintenance), where)
    ticks = scale.ticks
    options = [sorted(draft.times.items()) for draft in operations]
    arcs = [
        (before, after, ticks(delay)) for after, row in enumerate(predecessors) for before, delay in sorted(row.items())
    ]
    shop = Shop(
        name=name,
        problem=problem,
        scale=scale,
        machines=tuple(machines),
        operations=tuple((draft.job, draft.number) for draft in operations),
        releases=np.array([ticks(draft.release) for draft in operations], np.int64),
        first_option=np.cumsum([0, *map(len, options)], dtype=np.int64),
        option_machines=np.array([machine for row in options for machine, _ in row], np.int64),
        option_times=np.array([ticks(time) for row in options for _, time in row], np.int64),
        arcs=np.array(arcs, np.int64).reshape(-1, 3),
        order=np.array(order, np.int64),
        maintenance=tuple(Maintenance(task.machine, *map(ticks, task[1:4])) for task in maintenance),
    )
    require_in_range(shop.horizon, scale, where)
    return shop


def _all_times(operations: Sequence[OperationDraft], maintenance: Sequence[MaintenanceDraft]) -> Iterator[Time]:
    for draft in operations:
        yield from draft.times.values()
        yield from draft.after.values()
        yield draft.release
    for task in maintenance:
        yield from task[1:4]
