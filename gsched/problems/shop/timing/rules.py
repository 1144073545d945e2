"""A plant's rules as the kernels see them, and the earliest start and end that they allow on a machine.

A shop with none has `None` for its rules. numba then compiles a copy of each kernel without them.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, signed, unsigned
from gsched.problems.shop.model.homes import HOME
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import CALENDARS, SETUPS
from gsched.problems.shop.timing.floor_rules import FloorRules, floor_rules_of
from gsched.problems.shop.timing.open_time import CalendarTables, clock_time, open_time_of, working_time
from gsched.problems.shop.timing.pools import Needs, needs_of


@bundle
class Rules(NamedTuple):
    closes: bool  # whether any machine does
    changes_over: bool
    open_time: CalendarTables
    needs: Needs
    first_lots: Array
    releases: Array  # by option
    waits: Array  # by node, and 0 for "no node"
    pausable: Array  # by operation, as are the next two
    families: Array
    own_setups: Array
    layers: Array  # by machine: its table of set-ups
    setup_tables: Array
    set_up_for: Array
    homes: Array  # by operation, or empty
    floor: FloorRules | None


def rules_of(instance: Shop) -> Rules | None:
    if not instance.rules:
        return None
    needs, lots = needs_of(instance)
    return Rules(
        closes=CALENDARS in instance.rules,
        changes_over=SETUPS in instance.rules,
        open_time=open_time_of(instance.calendars),
        needs=needs,
        first_lots=lots,
        releases=np.array(instance.option_releases, np.int64),
        waits=np.append(instance.waits, np.zeros(len(instance.maintenance) + 1, np.int64)),
        pausable=np.array(instance.pausable, np.bool_),
        families=instance.families.astype(np.uint32),
        own_setups=instance.own_setups.astype(np.int64),
        layers=instance.setups.layers.astype(np.uint32),
        setup_tables=instance.setups.tables.astype(np.int64),
        set_up_for=instance.set_up_for.astype(np.int64),
        homes=np.zeros(0, HOME) if instance.homes is None else instance.homes.copy(),
        floor=floor_rules_of(instance) if instance.has_floor else None,
    )


@inline
def wait_after(rules: Rules | None, node: int) -> int:
    if rules is None:
        return 0
    return rules.waits[node]


@inline
def family_of(rules: Rules | None, node: int) -> int:
    if rules is None:
        return 0
    return signed(rules.families[node])


@inline
def setup_time(rules: Rules | None, machine: int, family: int, node: int) -> int:
    """What a machine that is set up for the family needs before the operation."""
    if rules is None:
        return 0
    time = rules.setup_tables[rules.layers[machine], unsigned(family), rules.families[node]]
    return time if time >= 0 else rules.own_setups[node]


@inline
def has_home(rules: Rules | None, node: int) -> bool:
    if rules is None:
        return False
    return node < len(rules.homes)


@inline
def move_price(rules: Rules | None, node: int, machine: int, start: int, end: int) -> int:
    """For a node that has a home: what it costs to have it there instead."""
    if rules is None:
        return 0
    home = rules.homes[node]
    return home.price * ((machine != home.machine) | (start < home.first) | (start > home.last) | (end > home.until))


@inline
def worked_by(rules: Rules | None, machine: int, time: int) -> int:
    """How long the machine has been open by then."""
    if rules is not None and rules.closes:
        return working_time(rules.open_time, machine, time)
    return time


@inline
def latest_start(rules: Rules | None, machine: int, time: int, end: int) -> int:
    """When that much work must begin on the machine, to be done by `end`. Before time 0 it counts as always open."""
    if rules is not None and rules.closes and end > 0:
        work = working_time(rules.open_time, machine, end) - time
        return clock_time(rules.open_time, machine, work)[0] if work >= 0 else work
    return end - time


@inline
def fit(
    rules: Rules | None, node: int, machine: int, time: int, ready: int, free: int, open_until: int, setup: int
) -> tuple[int, int, int]:
    """The start and end of an operation that is ready, on a machine that is free and needs that set-up.

    The machine is known to be open from `free` to `open_until`, which spares most look-ups. The third result is that
    time for the next operation.
    """
    start = max(ready, free + setup)
    if rules is not None and start + time >= open_until and rules.closes:
        table = rules.open_time
        work = max(working_time(table, machine, free) + setup, working_time(table, machine, ready))
        start, room = clock_time(table, machine, work)
        while time > room and not rules.pausable[node]:
            work += room
            start, room = clock_time(table, machine, work)
        last_tick, room = clock_time(table, machine, work + max(time - 1, 0))
        return start, last_tick + (time > 0), last_tick + room
    return start, start + time, open_until
