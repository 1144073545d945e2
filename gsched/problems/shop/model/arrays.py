"""The shop as the kernels see it: maintenance tasks become nodes with one option, a release and a deadline.

Indexes are unsigned, which spares numba's test for negative ones. The index `len(releases)` stands for no node.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline
from gsched.problems.shop.model.instance import Maintenance, Shop
from gsched.problems.shop.model.maintenance import maintenance_order
from gsched.problems.shop.model.measures import Weights

JOB = np.dtype([(field, np.int64) for field in ("last", "release", "due", "weight")])


@bundle
class Arcs(NamedTuple):
    """Each node's predecessors, or its successors."""

    first: Array  # node i owns entries first[i] to first[i + 1] - 1
    nodes: Array
    delays: Array
    only: Array  # the one neighbour, or none: valid, and quicker, where the arcs form chains without delays


@bundle
class ShopArrays(NamedTuple):
    operations: int
    chains: bool
    weights: Weights
    jobs: Array  # of JOB
    initial_loads: Array  # by machine
    releases: Array
    deadlines: Array  # of the maintenance nodes
    first_option: Array
    machines: Array  # by option
    times: Array  # by option
    predecessors: Arcs
    successors: Arcs
    first_slot: Array  # by machine: where its sequence starts in an array with a slot for each option
    first_stop: Array  # by machine: where its maintenance starts in `stops`
    stops: Array  # the maintenance nodes, machine by machine in a feasible order
    latest_starts: Array  # by stop: the latest that leaves room for the following ones


def latest_starts_of(tasks: Sequence[Maintenance], order: list[int], horizon: int) -> Array:
    """For each task of the order: the latest start that leaves room for those after it on its machine."""
    latest_starts = [min(tasks[index].latest_start, horizon) for index in order]
    for place in reversed(range(len(order) - 1)):
        if (task := tasks[order[place]]).machine == tasks[order[place + 1]].machine:
            latest_starts[place] = min(latest_starts[place], latest_starts[place + 1] - task.duration)
    return np.array(latest_starts, np.int64)


def prepare(instance: Shop, run: Run, order: list[int] | None = None) -> ShopArrays:
    """`order` is that of the maintenance tasks, machine by machine. Without it, one that keeps the windows is found."""
    weights = instance.weights
    count, tasks = len(instance.operations), instance.maintenance
    nodes, horizon = count + len(tasks), instance.horizon
    order = maintenance_order(instance, run) if order is None else order
    stop_machines, durations, _, latest_ends = np.array(tasks, np.int64).reshape(-1, 4).T
    machines = np.concatenate([instance.option_machines, stop_machines])
    releases = np.concatenate([instance.releases, np.array([task.earliest_start for task in tasks], np.int64)])
    before, after, delays = instance.arcs.T
    predecessors, successors = _arcs(after, before, delays, nodes), _arcs(before, after, delays, nodes)
    return ShopArrays(
        operations=count,
        chains=not delays.any() and all(int(np.diff(arcs.first).max()) <= 1 for arcs in (predecessors, successors)),
        weights=weights,
        jobs=_jobs(instance),
        initial_loads=instance.initial_loads,
        releases=releases,
        deadlines=np.concatenate([np.zeros(count, np.int64), np.minimum(latest_ends, horizon + durations)]),
        first_option=np.append(instance.first_option, np.arange(len(instance.option_times), len(machines)) + 1).astype(
            np.uint32
        ),
        machines=machines.astype(np.uint32),
        times=np.concatenate([instance.option_times, durations]),
        predecessors=predecessors,
        successors=successors,
        first_slot=_offsets(machines, len(instance.machines)),
        first_stop=_offsets(stop_machines, len(instance.machines)),
        stops=np.array(order, np.uint32) + np.uint32(count),
        latest_starts=latest_starts_of(tasks, order, horizon),
    )


def _jobs(instance: Shop) -> Array:
    columns = instance.first_operation[1:] - 1, instance.job_releases, instance.dues, instance.job_weights
    return np.column_stack(columns).view(JOB)[:, 0].copy()


def _offsets(owners: Array, count: int) -> Array:
    return np.append(0, np.cumsum(np.bincount(owners, minlength=count))).astype(np.uint32)


def _arcs(owners: Array, others: Array, delays: Array, nodes: int) -> Arcs:
    order = np.argsort(owners, kind="stable")
    only = np.full(nodes, nodes, np.uint32)
    only[owners] = others
    return Arcs(_offsets(owners, nodes), others[order].astype(np.uint32), delays[order], only)


def machine_count(shop: ShopArrays) -> int:
    return len(shop.first_slot) - 1


@inline
def weigh(weights: Weights, total_workload: int, max_workload: int, makespan: int) -> int:
    return weights.total_workload * total_workload + weights.max_workload * max_workload + weights.makespan * makespan
