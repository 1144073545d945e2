"""A flow shop solution is an array of job indexes, in processing order."""

from collections import defaultdict

import numpy as np

from gsched.core.instance import Array
from gsched.core.schedule import OPERATION, Entry, Schedule
from gsched.problems.flowshop.model.instance import FlowShop


def completions(instance: FlowShop, order: Array) -> Array:
    """When each operation ends: a row per position in the order."""
    times = instance.times[order]
    ends = np.zeros_like(times)
    arrivals = np.zeros(len(order), np.int64)
    for machine in range(times.shape[1]):
        work = np.cumsum(times[:, machine])
        ends[:, machine] = arrivals = work + np.maximum.accumulate(arrivals - work + times[:, machine])
    return ends


def makespan(instance: FlowShop, order: Array) -> int:
    return int(completions(instance, order)[-1, -1])


def to_schedule(instance: FlowShop, order: Array) -> Schedule:
    ends = completions(instance, order)
    starts = ends - instance.times[order]
    units, stages = instance.scale.units, list(enumerate(instance.machines, 1))
    return [
        Entry(OPERATION, instance.jobs[job], number, machine, units(start), units(end))
        for job, job_starts, job_ends in zip(order.tolist(), starts.tolist(), ends.tolist(), strict=True)
        for (number, machine), start, end in zip(stages, job_starts, job_ends, strict=True)
    ]


def from_schedule(instance: FlowShop, schedule: Schedule) -> Array:
    times = defaultdict(list)
    for entry in sorted(schedule, key=lambda entry: entry.operation or 0):
        times[entry.job].append((entry.start, entry.end))
    return np.array(sorted(range(len(instance.jobs)), key=lambda job: times[instance.jobs[job]]), np.uint32)
