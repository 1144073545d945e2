"""Finds an order for each machine's maintenance tasks that keeps every window, or names those that cannot fit."""

from collections.abc import Iterator

from gsched.core.clock import off_the_clock
from gsched.core.errors import InfeasibleError, abridged
from gsched.problems.shop.model.instance import Shop

MOST_TASKS_TO_NARROW = 30  # each step of narrowing a conflict may call CP-SAT


def maintenance_order(instance: Shop) -> list[int]:
    """The indexes of all tasks, machine by machine in a feasible order."""
    order = []
    for group in _independent_groups(instance):
        if (ordered := _sequence(instance, group)) is None:
            raise InfeasibleError(_conflict(instance, group))
        order += ordered
    return order


def _independent_groups(instance: Shop) -> Iterator[list[int]]:
    """Tasks of one machine whose windows overlap, directly or through others."""
    group: list[int] = []
    reach = (-1, 0)
    for index, task in sorted(
        enumerate(instance.maintenance), key=lambda item: (item[1].machine, item[1].earliest_start)
    ):
        if group and (task.machine, task.earliest_start) >= reach:
            yield group
            group = []
        group.append(index)
        reach = max(reach, (task.machine, task.latest_end))
    if group:
        yield group


def _sequence(instance: Shop, group: list[int]) -> list[int] | None:
    """Earliest deadline first nearly always works. The problem is NP-hard, so CP-SAT decides the rest."""
    tasks = instance.maintenance
    if any(tasks[index].latest_start < 0 for index in group):
        return None
    order, free = sorted(group, key=lambda index: (tasks[index].latest_end, tasks[index].earliest_start)), 0
    for index in order:
        free = max(free, tasks[index].earliest_start) + tasks[index].duration
        if free > tasks[index].latest_end:
            return _sequence_exactly(instance, group)
    return order


def _sequence_exactly(instance: Shop, group: list[int]) -> list[int] | None:
    with off_the_clock():
        from ortools.sat.python import cp_model

    tasks, model, solver = instance.maintenance, cp_model.CpModel(), cp_model.CpSolver()
    starts = {index: model.new_int_var(tasks[index].earliest_start, tasks[index].latest_start, "") for index in group}
    model.add_no_overlap(model.new_fixed_size_interval_var(starts[index], tasks[index].duration, "") for index in group)
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    if solver.solve(model) == cp_model.INFEASIBLE:
        return None
    return sorted(group, key=lambda index: (solver.value(starts[index]), tasks[index].duration))


def _conflict(instance: Shop, group: list[int]) -> str:
    for index in list(group) if len(group) <= MOST_TASKS_TO_NARROW else []:
        if (rest := [other for other in group if other != index]) and _sequence(instance, rest) is None:
            group = rest
    units, tasks = instance.scale.units, instance.maintenance
    described = abridged(
        f"task {index + 1} (length {units(tasks[index].duration)}, ending between "
        f"{units(tasks[index].earliest_end)} and {units(tasks[index].latest_end)})"
        for index in sorted(group)
    )
    fault = "would have to start before time 0" if len(group) == 1 else "cannot all end inside their windows"
    machine = instance.machines[tasks[group[0]].machine]
    return (
        f"{instance.name}: no schedule exists: on {machine}, maintenance {described} {fault}; "
        "widen a window or shorten a task"
    )
