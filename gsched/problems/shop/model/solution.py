"""A shop solution gives each node (the operations, then the maintenance tasks) an option and a start.

Where there are set-ups it also gives each a turn, which orders the nodes of no length at one instant on one machine.
"""

from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from gsched.core.instance import Array
from gsched.core.schedule import MAINTENANCE, OPERATION, SETUP, Entry, Schedule, with_ties_as_in
from gsched.problems.shop.model.checker.changeovers import Changeovers, timelines_of
from gsched.problems.shop.model.checker.ties import untied
from gsched.problems.shop.model.instance import STAND_IN, Shop, Visit
from gsched.problems.shop.model.measures import SETUPS
from gsched.problems.shop.model.working_time import WorkingTime, working_times

OPTION, START, TURN = 0, 1, 2  # the rows of a solution


def to_schedule(instance: Shop, solution: Array) -> Schedule:
    """The operations, the maintenance, and then the set-ups. Stand-ins are left out."""
    starts, ends, machines = _columns(instance, solution)
    if instance.scale.ticks_per_unit > 1:
        starts, ends = list(map(instance.scale.units, starts)), list(map(instance.scale.units, ends))
    rows = zip([instance.machines[m] or None for m in machines], starts, ends, strict=True)
    schedule = [Entry._make((OPERATION, *key, *row)) for key, row in zip(instance.operations, rows, strict=False)]
    schedule += [Entry(MAINTENANCE, None, None, *row) for row in rows]
    if SETUPS in instance.rules:
        visits = visits_of(instance, solution)
        schedule = with_ties_as_in((schedule[visit.node] for visit in visits), schedule) + _setup_rows(instance, visits)
    return [row for row in schedule if row.job != STAND_IN] if instance.lanes else schedule


def _setup_rows(instance: Shop, visits: list[Visit]) -> Schedule:
    """Each set-up that takes time, as late as it can lie."""
    units, changeovers, rows = instance.scale.units, Changeovers(instance), []
    for (start, _, node, machine), _, time, room in changeovers.of(untied(changeovers, visits)):
        if 0 < time <= room:
            open_time = changeovers.open_times[machine]
            work = open_time.until(start)
            span = units(open_time.resumes(work - time)), units(open_time.done(work))
            rows.append(Entry(SETUP, *instance.operations[node], instance.machines[machine], *span))
    return rows


def ends_of(instance: Shop, solution: Array) -> Array:
    """When each operation's work is done, pauses included."""
    options, starts = solution[:TURN, : len(instance.operations)]
    times, machines = instance.option_times[options], instance.option_machines[options]
    ends = starts + times
    working = np.flatnonzero(times > 0)
    for calendar, own in instance.by_calendar(machines[working]).items():
        if not calendar.always_open and len(own := working[own]):
            clock = WorkingTime(calendar)
            ends[own] = clock.time(clock.work(starts[own]) + times[own] - 1) + 1
    return ends


def running_order(instance: Shop, solution: Array) -> Array:
    """The nodes of a valid solution by start, each after its predecessors and in the order that its set-ups assume."""
    return np.array(in_running_order(instance, visits_of(instance, solution)), np.int64)


def in_running_order(instance: Shop, visits: list[Visit]) -> list[int]:
    ranks = {node: rank for rank, node in enumerate(instance.order.tolist())}
    if instants := {visit.node: visit.start for visit in visits if visit.start == visit.end}:
        timelines = timelines_of(visits) if SETUPS in instance.rules else []
        arcs = [(first.node, second.node) for timeline in timelines for first, second in pairwise(timeline)]
        tied: TopologicalSorter[int] = TopologicalSorter()
        for before, after in arcs + instance.arcs[:, :2].tolist():
            if before in instants and instants[before] == instants.get(after):
                tied.add(after, before)
        with suppress(CycleError):  # ties on several machines may each assume an order that another's rules out
            ranks |= {node: rank for rank, node in enumerate(list(tied.static_order()))}
    return [visit.node for visit in sorted(visits, key=lambda visit: (visit[:2], ranks.get(visit.node, len(ranks))))]


def visits_of(instance: Shop, solution: Array) -> list[Visit]:
    """In turn, if the solution has turns."""
    starts, ends, machines = _columns(instance, solution)
    visits = list(map(Visit, starts, ends, range(len(starts)), machines))
    return [visits[node] for node in np.argsort(solution[TURN]).tolist()] if len(solution) > TURN else visits


def _columns(instance: Shop, solution: Array) -> tuple[list[Any], list[Any], list[int]]:
    """Each node's start, end and machine."""
    count, tasks, starts = len(instance.operations), instance.maintenance, solution[START].tolist()
    machines = instance.option_machines[solution[OPTION, :count]].tolist() + [task.machine for task in tasks]
    ends = ends_of(instance, solution).tolist()
    ends += [start + task.duration for task, start in zip(tasks, starts[count:], strict=True)]
    return starts, ends, machines


def from_schedule(instance: Shop, schedule: Schedule) -> Array:
    """The solution of a valid schedule. Times finer than the instance's are rounded down, which keeps it valid."""
    ticks, count = instance.scale.exact_ticks, len(instance.operations)
    indexes: dict[str | None, int] = {machine: index for index, machine in enumerate(instance.machines)}
    nodes: dict[object, int] = {key: node for node, key in enumerate(instance.operations)}
    times, solution = instance.times_by_machine(), np.zeros((3, count + len(instance.maintenance)), np.int64)
    pending = sorted(enumerate(instance.maintenance), key=lambda item: item[1].latest_end)
    for turn, entry in enumerate(sorted(schedule, key=lambda entry: (entry.end, entry.start))):
        machine, start, end = indexes.get(entry.machine, -1), ticks(entry.start), ticks(entry.end)
        if entry.kind == OPERATION:
            node = nodes[entry[1:3]]
            choice = list(times[node]).index(machine) if entry.machine else 0
            solution[:, node] = instance.first_option[node] + choice, int(start), turn
        elif entry.kind == MAINTENANCE:
            index, task = next(
                (index, task)
                for index, task in pending
                if task[:2] == (machine, end - start) and task.earliest_end <= end <= task.latest_end
            )
            pending.remove((index, task))
            solution[:, count + index] = len(instance.option_times) + index, int(start), turn
    if STAND_IN in instance.job_names:
        _start_stand_ins(instance, solution)
    if SETUPS in instance.rules:
        order = [visit.node for visit in untied(Changeovers(instance), visits_of(instance, solution))]
        solution[TURN] = np.argsort(order)
    return solution


def _start_stand_ins(instance: Shop, solution: Array) -> None:
    """Each lag begins at the first open time after the end of its predecessor."""
    ends, clocks = ends_of(instance, solution), working_times(instance.calendars)
    for before, node, _ in instance.arcs.tolist():
        if instance.operations[node][0] == STAND_IN:
            clock = clocks[instance.option_machines[option := instance.first_option[node]]]
            solution[:TURN, node] = option, clock.time(clock.work(int(ends[before])))
