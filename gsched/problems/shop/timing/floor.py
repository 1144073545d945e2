"""The timing rule of a shop with workers, batches or overlap. A shop with none has `None` for its floor.

An operation joins the last load of its oven if that changes nothing about the load. So a load's longest member comes
first in a list, and can be held back for the others. Work that fits only into overtime, of which none is left, is a
misfit: it is timed as if all were free, and the schedule is worse than any without one.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, signed, subroutine, unsigned
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.timing.floor_rules import NONE, FloorRules
from gsched.problems.shop.timing.open_time import open_by, open_stretch
from gsched.problems.shop.timing.pools import units_free
from gsched.problems.shop.timing.precedence import lag
from gsched.problems.shop.timing.roster import Roster, book, idle_steps, new_roster, staff
from gsched.problems.shop.timing.rules import Rules, setup_time

# A search chooses the first two: the marks of the workers to prefer, and a time before which the node does not start.
# The rest follow: when its first pieces pass on, the marks of its workers and of its mode, and its workload.
NODE = np.dtype([(field, np.int64) for field in ("wish", "hold", "passed", "marks", "mode_mark", "work")])
LOAD = np.dtype([(field, np.int64) for field in ("start", "end", "room", "leader", "mode", "setup", "family")])
TOTALS = np.dtype([("busy_until", np.int64), ("misfits", np.int64)])


@bundle
class Floor(NamedTuple):
    rules: FloorRules
    roster: Roster
    loads: Array  # by oven: its last. This and the next two are parts of the partial schedule's state
    surplus: Array  # by machine: its workload, less the times of its options
    totals: Array  # one of TOTALS
    nodes: Array
    plan: Any  # of the operation at hand: when its last transfer arrives, its mode, and its first row in the log


def empty_floor(rules: FloorRules) -> list[Array]:
    """The parts of the state with nothing placed."""
    loads, totals = np.zeros(rules.stations["oven"].max() + 1, LOAD), np.zeros(1, TOTALS)
    loads["start"], totals["busy_until"] = NONE, rules.bookings[:, 1].max(initial=0)
    return [idle_steps(rules.crews, rules.bookings), loads, np.zeros(len(rules.stations), np.int64), totals]


def new_floor(rules: FloorRules, parts: list[Array], nodes: int) -> Floor:
    steps, loads, surplus, totals = parts
    roster = new_roster(rules.crews, steps, rules.most_rows)
    plan = record(supplied=0, family=0, joins=0, mode=0, first_row=0)
    return Floor(rules, roster, loads, surplus, totals, np.zeros(nodes + 1, NODE), plan)


@inline
def ready_on_floor(shop: ShopArrays, partial: Any, node: int, machine: int) -> int:
    """When the operation's job lets it start there. With overlap, this must come right before it is timed."""
    floor, arcs, own = partial.floor, shop.predecessors, partial.floor.rules.operations[node]
    ready, supplied = shop.releases[node], own.until
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        other = arcs.nodes[unsigned(arc)]
        time = partial.ends[other]
        gap = max(lag(arcs, arc, machine, partial.placed_on[other]), partial.rules.waits[other])
        if other == own.giver:
            gap = max(gap, own.wait)
            supplied = time + gap
            time = floor.nodes[other].passed if floor.rules.stations[machine].oven == NONE else time
        ready = max(ready, time + gap)
    floor.plan.supplied = supplied
    return ready


@subroutine
def join_load(floor: Floor, rules: Rules, node: int, option: int, machine: int, ready: int) -> tuple[int, int]:
    """The start and end of the load that the operation can join, or NONE."""
    table, oven = floor.rules, floor.rules.stations[machine].oven
    if max(ready, rules.releases[option], floor.nodes[node].hold) > floor.loads[oven].start:
        return NONE, NONE
    load = floor.loads[oven]
    own, leader, longest = table.operations[node], table.operations[load.leader], table.modes[load.mode]
    if (
        own.size > load.room
        or own.kin != leader.kin
        or setup_time(rules, machine, load.family, node) > load.setup
        or (load.setup and not table.covers[leader.setup_crew, own.setup_crew])
        or (load.end - load.start > longest.time and not rules.pausable[node])
        or not _has_resources_of(rules, load.leader, signed(node))
    ):
        return NONE, NONE
    for mode in table.modes[table.first_mode[option] : table.first_mode[option + 1]]:
        if mode.time <= longest.time and table.covers[longest.crew, mode.crew]:
            floor.plan.joins, floor.roster.state.rows = 1, floor.roster.state.kept
            return load.start, load.end
    return NONE, NONE


@inline
def _has_resources_of(rules: Rules, leader: int, node: int) -> bool:
    needs = rules.needs
    for need in range(needs.first[node], needs.first[node + 1]):
        units = 0
        for other in range(needs.first[leader], needs.first[leader + 1]):
            units += needs.units[other] * (needs.pools[other] == needs.pools[need])
        if units < needs.units[need]:
            return False
    return True


@subroutine
def fit_floor(
    shop: ShopArrays, partial: Any, node: int, option: int, ready: int, free: int, family: int
) -> tuple[int, int]:
    """The start and end on a machine that is free and set up for that family.

    The set-up is staffed as early as it can be. Of the modes wished for, or else of all, the first to end wins.
    """
    floor, rules, machine = partial.floor, partial.rules, signed(shop.machines[option])
    table, plan, log, wish = floor.rules, floor.plan, floor.roster.state, floor.nodes[node].wish
    setup, crew = setup_time(rules, shop.machines[option], family, node), table.operations[node].setup_crew
    log.rows, plan.family, plan.mode, set_up = log.kept, family, NONE, free
    if setup and crew:
        set_up = _staff(partial, node, machine, crew, free, setup, True)[1]
    elif setup:
        set_up = open_stretch(rules.open_time, machine, free, setup)[0]
    ready, plan.first_row, first = max(ready, floor.nodes[node].hold, set_up), log.rows, table.first_mode[option]
    last, wished, tried, start, end = table.first_mode[option + 1] if set_up != NONE else first, 0, NONE, NONE, FOREVER
    for index in range(first, last if wish else first):
        wished |= table.modes[unsigned(index)].mark & wish
    for index in range(first, last):
        if ready + table.modes[unsigned(index)].time >= end:
            break
        if table.modes[unsigned(index)].mark & wished or not wished:
            tried, times = index, _run(partial, node, machine, index, ready)
            if NONE < times[1] < end:
                plan.mode, (start, end) = tried, times
    if plan.mode == NONE:
        log.rows = log.kept
        return ready, ready + shop.times[option]
    if plan.mode != tried:
        _run(partial, node, machine, plan.mode, ready)
    return start, end


@subroutine
def _run(partial: Any, node: int, machine: int, index: int, ready: int) -> tuple[int, int]:
    """The start and end in one mode. It starts so late that the work on its last transfer is left when that arrives."""
    floor, rules, supplied = partial.floor, partial.rules, partial.floor.plan.supplied
    mode, last_open = floor.rules.modes[index], floor.rules.stations[machine].last_open
    ready = max(ready, units_free(rules.needs, partial.lots, node) if mode.time else supplied)
    while True:
        floor.roster.state.rows = floor.plan.first_row
        if mode.time and (mode.crew or not rules.pausable[node]):
            start, end = _staff(partial, node, machine, mode.crew, ready, mode.time, False)
        else:
            start, closes = open_stretch(rules.open_time, machine, ready, 0)
            end = start + mode.time
            end = _when_done(floor, rules, machine, start, mode.time) if end > closes else end
        if start == NONE or max(start + 1, end) > last_open:
            return NONE, NONE
        done = _done_by(floor, rules, machine, start, min(end, supplied)) if start < supplied else 0
        excess = done - (mode.time - mode.last_part)
        if excess <= 0:
            return start, end
        ready = _when_done(floor, rules, machine, start, excess)


@inline
def _staff(partial: Any, node: int, machine: int, crew: int, ready: int, time: int, is_setup: bool) -> tuple[int, int]:
    floor, pausable = partial.floor, is_setup or partial.rules.pausable[node]
    task = signed(node), signed(is_setup), crew, floor.nodes[node].wish
    limits = floor.rules.stations[machine].last_open, floor.totals[0].busy_until, pausable
    return staff(floor.roster, partial.rules.open_time, machine, task, ready, time, limits)


@subroutine
def _done_by(floor: Floor, rules: Rules, machine: int, start: int, time: int) -> int:
    """How much of the operation at hand is done by then."""
    rows, done, last = floor.roster.log[floor.plan.first_row : floor.roster.state.rows], 0, NONE
    if not len(rows):
        return open_by(rules.open_time, machine, time) - open_by(rules.open_time, machine, start)
    for row in rows:
        done, last = done + max(0, min(row.end, time) - row.start) * (row.start > last), row.start
    return done


@subroutine
def _when_done(floor: Floor, rules: Rules, machine: int, start: int, work: int) -> int:
    """When so much of the operation at hand is done."""
    last = NONE
    for row in floor.roster.log[floor.plan.first_row : floor.roster.state.rows]:
        work, last = work - (row.end - row.start) * (row.start > last), row.start
        if work <= 0:
            return row.end + work
    return open_stretch(rules.open_time, machine, start, work - 1)[0] + 1


@subroutine
def settle(shop: ShopArrays, partial: Any, node: int, option: int, start: int, end: int, setup: int) -> None:
    """Makes the last timing a fact: books its workers, and fills or opens a load."""
    floor, machine = partial.floor, signed(shop.machines[option])
    plan, own, station, totals = floor.plan, floor.nodes[node], floor.rules.stations[machine], floor.totals[0]
    own.passed, own.marks, own.mode_mark, own.work, size = end, 0, 0, 0, floor.rules.operations[node].size
    if plan.joins:
        floor.loads[station.oven].room -= size
    elif plan.mode == NONE:
        own.work = NONE
        totals.misfits += 1
    else:
        mode = floor.rules.modes[plan.mode]
        if station.oven == NONE and mode.first_part < mode.time:
            own.passed = _when_done(floor, partial.rules, machine, start, mode.first_part)
        elif station.oven != NONE and start < end:
            load = floor.loads[station.oven]
            load.start, load.end, load.room, load.leader = start, end, station.capacity - size, node
            load.mode, load.setup, load.family = plan.mode, setup, plan.family
        busy_until, own.marks = book(floor.roster) if floor.roster.state.rows > floor.roster.state.kept else (0, 0)
        totals.busy_until, own.mode_mark, own.work = max(totals.busy_until, busy_until), mode.mark, mode.time
    floor.surplus[machine] += own.work - shop.times[option]
