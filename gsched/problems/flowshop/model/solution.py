"""A flow shop solution is an array of job indexes, in processing order."""

import numpy as np

from gsched.core.checking import Audit
from gsched.core.instance import Array
from gsched.core.schedule import OPERATION, SETUP, Entry, Schedule
from gsched.problems.flowshop.model.checker import passes_of
from gsched.problems.flowshop.model.instance import FlowShop


def completions(instance: FlowShop, order: Array) -> Array:
    """When each operation ends, with no needless waiting: a row per position in the order."""
    times, setups, arrivals = instance.times[order], _setups_before(instance, order), instance.arrivals[order]
    if instance.no_wait:
        ends = np.cumsum(times, axis=1)
        delays = (ends[:-1] + setups[1:] - (ends - times)[1:]).max(axis=1)
        starts = np.append(0, np.cumsum(delays))
        return ends + (starts + np.maximum.accumulate(arrivals - starts))[:, None]
    if instance.blocking:
        return _blocked_completions(times, setups, arrivals)
    ends = np.zeros_like(times)
    for machine in range(times.shape[1]):
        work = np.cumsum(times[:, machine] + setups[:, machine])
        ends[:, machine] = arrivals = work + np.maximum.accumulate(arrivals - work + times[:, machine])
    return ends


def _blocked_completions(times: Array, setups: Array, arrivals: Array) -> Array:
    ends, left = [], [0] * times.shape[1]  # when the last job left each machine
    for own_times, own_setups, arrival in zip(times.tolist(), setups.tolist(), arrivals.tolist(), strict=True):
        end, starts = arrival, []
        for time, setup, free in zip(own_times, own_setups, left, strict=True):
            starts.append(start := max(end, free + setup))
            ends.append(end := start + time)
        left = [*starts[1:], end]
    return np.array(ends, np.int64).reshape(times.shape)


def _setups_before(instance: FlowShop, order: Array) -> Array:
    setups = np.zeros((len(order), len(instance.machines)), np.int64)
    if instance.setups is not None:
        setups[1:] = instance.setups[order[:-1], order[1:]]
    return setups


def value_of(instance: FlowShop, order: Array) -> int:
    """The objective, in the solvers' whole numbers."""
    costs, ends = instance.costs, completions(instance, order)[:, -1]
    lateness = np.maximum(ends - costs.dues[order], 0)
    by_job = int(costs.flow[order] @ ends + costs.lateness[order] @ lateness)
    return costs.offset + costs.makespan * int(ends[-1]) + by_job


def to_schedule(instance: FlowShop, order: Array) -> Schedule:
    ends = completions(instance, order)
    starts = ends - instance.times[order]
    units, stages = instance.scale.units, list(enumerate(instance.machines, 1))
    schedule = []
    for job, *rows in zip(
        order.tolist(), _setups_before(instance, order).tolist(), starts.tolist(), ends.tolist(), strict=True
    ):
        name = instance.jobs[job]
        for (number, machine), setup, start, end in zip(stages, *rows, strict=True):
            if setup:
                schedule.append(Entry(SETUP, name, number, machine, units(start - setup), units(start)))
            schedule.append(Entry(OPERATION, name, number, machine, units(start), units(end)))
    return schedule


def from_schedule(instance: FlowShop, schedule: Schedule) -> Array:
    return np.array([job for job, _ in passes_of(instance, schedule, Audit(instance))], np.uint32)
