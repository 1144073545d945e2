"""A shop solution gives each node (the operations, then the maintenance tasks) an option and a start."""

import numpy as np

from gsched.core.instance import Array
from gsched.core.schedule import MAINTENANCE, OPERATION, Entry, Schedule
from gsched.problems.shop.model.instance import Shop

OPTION, START = 0, 1  # the rows of a solution


def to_schedule(instance: Shop, solution: Array) -> Schedule:
    units, count = instance.scale.units, len(instance.operations)
    options, starts = solution[OPTION, :count], solution[START].tolist()
    machines, times = instance.option_machines[options].tolist(), instance.option_times[options].tolist()
    schedule = [
        Entry(OPERATION, job, number, instance.machines[machine], units(start), units(start + time))
        for (job, number), machine, start, time in zip(instance.operations, machines, starts, times, strict=False)
    ]
    return schedule + [
        Entry(MAINTENANCE, None, None, instance.machines[task.machine], units(start), units(start + task.duration))
        for task, start in zip(instance.maintenance, starts[count:], strict=True)
    ]


def from_schedule(instance: Shop, schedule: Schedule) -> Array:
    """The solution of a valid schedule. Times finer than the instance's are rounded down, which keeps it valid."""
    ticks, count = instance.scale.exact_ticks, len(instance.operations)
    indexes = {machine: index for index, machine in enumerate(instance.machines)}
    entries = {(entry.job, entry.operation): entry for entry in schedule if entry.kind == OPERATION}
    solution = np.zeros((2, count + len(instance.maintenance)), np.int64)
    for node, (key, times) in enumerate(zip(instance.operations, instance.times_by_machine(), strict=True)):
        option = instance.first_option[node] + list(times).index(indexes[entries[key].machine])
        solution[:, node] = option, int(ticks(entries[key].start))
    pending = sorted(enumerate(instance.maintenance), key=lambda item: item[1].latest_end)
    for entry in sorted((entry for entry in schedule if entry.kind == MAINTENANCE), key=lambda entry: entry.end):
        start, end = ticks(entry.start), ticks(entry.end)
        index, task = next(
            (index, task)
            for index, task in pending
            if task[:2] == (indexes[entry.machine], end - start) and task.earliest_end <= end <= task.latest_end
        )
        pending.remove((index, task))
        solution[:, count + index] = len(instance.option_times) + index, int(start)
    return solution
