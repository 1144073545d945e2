"""A shop solution gives each node (the operations, then the maintenance tasks) an option and a start.

Where there are set-ups it also gives each a turn, which orders the nodes of no length at one instant on one machine.
A shop with a floor (`Shop.has_floor`) needs more: each operation's end and work, and then the staffing.
"""

from collections.abc import Container
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

import numpy as np

from gsched.core import limits
from gsched.core.checking import Audit, Slot
from gsched.core.errors import UndecidedError
from gsched.core.instance import Array
from gsched.core.schedule import (
    MAINTENANCE,
    OPERATION,
    SETUP,
    Entry,
    Schedule,
    StaffedSchedule,
    staffing_of,
    with_ties_as_in,
)
from gsched.problems.shop.model.checker.changeovers import Changeovers, timelines_of
from gsched.problems.shop.model.checker.ties import untied
from gsched.problems.shop.model.checker.work import Bookings, Work, bookings_of, stretches_of
from gsched.problems.shop.model.instance import STAND_IN, Shop, Visit
from gsched.problems.shop.model.measures import SETUPS, WORKERS
from gsched.problems.shop.model.people import Booking
from gsched.problems.shop.model.working_time import WorkingTime, working_times

# The rows of a solution. A load's work stands under one of its members. The staffing fills as many rows as it needs.
# If it came from a list, PLACE, WISH and HOLD give that back; the places count from 1.
OPTION, START, TURN, END, WORK, PLACE, WISH, HOLD, STAFFING = range(9)
MISFIT = limits.OBJECTIVE // 2  # the value, and more, of a solution in which some work is -1 since it found no time
STRETCH = np.dtype([(field, np.int64) for field in ("node", "is_setup", *Booking._fields)])


def with_floor(solution: Array, ends: Array, work: Array, stretches: Array) -> Array:
    """`stretches` is an array of STRETCH."""
    nodes, words = solution.shape[1], stretches.view(np.int64)
    whole = np.zeros((STAFFING - -len(words) // nodes, nodes), np.int64)
    whole[:END], whole[END, : len(ends)], whole[WORK, : len(work)] = solution[:END], ends, work
    whole[STAFFING:].reshape(-1)[: len(words)] = words
    return whole


def stretches_in(solution: Array) -> Array:
    words = solution[STAFFING:].reshape(-1)
    stretches = words[: len(words) - len(words) % (STRETCH.itemsize // 8)].view(STRETCH)
    return stretches[stretches["share"] > 0]


def _bookings(solution: Array) -> Bookings:
    bookings: Bookings = {}
    for node, is_setup, *booking in stretches_in(solution).tolist():
        bookings.setdefault((SETUP if is_setup else OPERATION, node), []).append(Booking(*booking))
    return bookings


def to_schedule(instance: Shop, solution: Array) -> Schedule:
    """The operations, the maintenance, and then the set-ups. Stand-ins are left out."""
    for node in np.argwhere(solution[WORK:PLACE] < 0)[:1, 1].tolist():
        raise UndecidedError(
            f"{instance.name}: found no schedule: {instance.operation_name(node)} or its set-up fits only at "
            "times that other work needs too, such as overtime; add overtime or a shift, or let it pause"
        )
    starts, ends, machines = _columns(instance, solution)
    if instance.scale.ticks_per_unit > 1:
        starts, ends = list(map(instance.scale.units, starts)), list(map(instance.scale.units, ends))
    rows = zip([instance.machines[m] or None for m in machines], starts, ends, strict=True)
    schedule = [Entry._make((OPERATION, *key, *row)) for key, row in zip(instance.operations, rows, strict=False)]
    schedule += [Entry(MAINTENANCE, None, None, *row) for row in rows]
    bookings = _bookings(solution)
    if SETUPS in instance.rules:
        visits = visits_of(instance, solution)
        schedule = with_ties_as_in((schedule[visit.node] for visit in visits), schedule)
        schedule += _setup_rows(instance, visits, bookings)
    schedule = [row for row in schedule if row.job != STAND_IN] if instance.lanes else schedule
    return StaffedSchedule(schedule, stretches_of(instance, bookings)) if WORKERS in instance.rules else schedule


def _setup_rows(instance: Shop, visits: list[Visit], bookings: Bookings) -> Schedule:
    """Each set-up that takes time: when its staff do it, or else as late as it can lie."""
    units, changeovers, rows = instance.scale.units, Changeovers(instance), []
    staffed = {
        (machine, start, end): node for start, end, node, machine in visits if start < end and (SETUP, node) in bookings
    }
    for (start, end, node, machine), _, time, room, _ in changeovers.of(untied(changeovers, visits)):
        node = staffed.get((machine, start, end), node)  # a load's stands under the member that has the staffing
        if own := bookings.get((SETUP, node)):
            span = min(row.start for row in own), max(row.end for row in own)
        elif 0 < time <= room:
            open_time = changeovers.open_times[machine]
            span = open_time.resumes(open_time.until(start) - time), open_time.done(open_time.until(start))
        else:
            continue
        rows.append(Entry(SETUP, *instance.operations[node], instance.machines[machine], *map(units, span)))
    return rows


def ends_of(instance: Shop, solution: Array) -> Array:
    """When each operation's work is done, pauses included."""
    if len(solution) > END:
        return solution[END, : len(instance.operations)]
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
    followers = np.flatnonzero(solution[WORK] == 0).tolist() if instance.batches and len(solution) > WORK else ()
    return np.array(in_running_order(instance, visits_of(instance, solution), set(followers)), np.int64)


def in_running_order(instance: Shop, visits: list[Visit], followers: Container[int] = ()) -> list[int]:
    """The `followers` come after the member that leads their load."""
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

    def key(visit: Visit) -> tuple[Any, ...]:
        return visit[:2], visit.start < visit.end and visit.node in followers, ranks.get(visit.node, len(ranks))

    return [visit.node for visit in sorted(visits, key=key)]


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
    if instance.has_floor:
        solution = _floor_of(instance, schedule, solution)
    if STAND_IN in instance.job_names:
        _start_stand_ins(instance, solution)
    if SETUPS in instance.rules:
        order = [visit.node for visit in untied(Changeovers(instance), visits_of(instance, solution))]
        solution[TURN] = np.argsort(order)
    return solution


def _floor_of(instance: Shop, schedule: Schedule, solution: Array) -> Array:
    """Adds the ends, the work and the staffing that the schedule states."""
    nodes, ticks = {key: node for node, key in enumerate(instance.operations)}, instance.scale.exact_ticks
    rows = (row for row in schedule if row.kind == OPERATION)
    slots = {nodes[str(row.job), row.operation or 0]: Slot(ticks(row.start), ticks(row.end), row) for row in rows}
    work = Work(instance, slots, bookings_of(instance, staffing_of(schedule), Audit(instance)))
    ends, stretches = np.zeros(len(instance.operations), np.int64), []
    times = instance.option_times[solution[OPTION, : len(ends)]]
    for node, slot in slots.items():
        ends[node] = int(slot.end)
        if slot.entry.machine:
            times[node] = int(work.time(node)) * work.leads(node)
        for kind in (OPERATION, SETUP) if work.leads(node) else ():
            stretches += [(node, kind == SETUP, *map(int, row)) for row in work.staffing(node, kind)]
    return with_floor(solution, ends, times, np.array(stretches, STRETCH))


def _start_stand_ins(instance: Shop, solution: Array) -> None:
    """Each begins at the first open time after its release, and a lag after the end of its predecessor."""
    ends, clocks = ends_of(instance, solution), working_times(instance.calendars)
    befores = dict(instance.arcs[:, 1::-1].tolist())
    for node in (node for node, (job, _) in enumerate(instance.operations) if job == STAND_IN):
        clock = clocks[instance.option_machines[option := instance.first_option[node]]]
        work = clock.work(int(ends[befores[node]] if node in befores else instance.releases[node]))
        solution[:TURN, node] = option, clock.time(work)
        if len(solution) > END:
            solution[END:PLACE, node] = clock.end(work, time := instance.option_times[option]), time
