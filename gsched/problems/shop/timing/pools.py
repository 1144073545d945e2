"""Resources in a schedule that grows at its end: each pool is a list of lots, by the time from which they are free.

An operation takes the units that have been free for the shortest time, and gaps are never filled afterwards. That
loses no schedule: placed in the order of their starts, the operations of any valid one start no later.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, signed, unsigned
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.instance import Shop

LOT = np.dtype([("free", np.int64), ("units", np.int64)])


@bundle
class Needs(NamedTuple):
    first: Array  # node i owns entries first[i] to first[i + 1] - 1
    pools: Array
    units: Array
    first_lot: Array  # by pool; its lots are followed by at least two that are never free


def needs_of(instance: Shop) -> tuple[Needs, Array]:
    """The needs on the resources that could run short, and the lots of those at time 0."""
    held = instance.past.held.tolist() if instance.past else []
    machines, scarce, lots = len(instance.machines), [], []
    first_lot = [0]
    for resource, capacity in enumerate(instance.capacities.tolist()):
        taken = sorted((until, units) for owner, units, until in held if owner == resource and units)
        left = capacity - sum(units for _, units in taken)
        if np.sort(instance.needs[:, resource])[-machines:].sum() > left:
            own = [(0, left)] * bool(left) + taken
            lots += own + [(FOREVER, 0)] * (min(capacity, machines + len(own)) + 2 - len(own))
            scarce.append(resource)
            first_lot.append(len(lots))
    needs = instance.needs[:, scarce]
    nodes, pools = np.nonzero(needs)
    first = np.searchsorted(nodes, np.arange(len(needs) + len(instance.maintenance) + 1))
    units = needs[nodes, pools].astype(np.int64)
    return Needs(first.astype(np.uint32), pools.astype(np.uint32), units, np.array(first_lot)), np.array(lots, LOT)


@inline
def units_free(needs: Needs, lots: Array, node: int) -> int:
    """When all that the operation needs is free."""
    free = 0
    for need in range(needs.first[node], needs.first[node + 1]):
        lot = unsigned(needs.first_lot[needs.pools[unsigned(need)]])
        missing = needs.units[unsigned(need)] - lots[lot].units
        while missing > 0:
            lot += unsigned(1)
            missing -= lots[lot].units
        free = max(free, lots[lot].free)
    return free


@inline
def hold(needs: Needs, lots: Array, node: int, start: int, end: int) -> None:
    for need in range(needs.first[node], needs.first[node + 1]):
        pool, units = needs.pools[unsigned(need)], needs.units[unsigned(need)]
        lot, one = unsigned(needs.first_lot[pool]), unsigned(1)
        while lots[lot + one].free <= start:
            lot += one
        uneven = lots[lot].units != units
        if uneven:
            lot = unsigned(_gather(lots, signed(lot), needs.first_lot[pool + 1], units))
        while lots[lot + one].free < end:
            lots[lot] = lots[lot + one]
            lot += one
        lots[lot].free, lots[lot].units = end, units
        # With more lots than machines, the two oldest lie in the past and need not be told apart.
        if uneven and lots[needs.first_lot[pool + 1] - 2].units:
            _join(lots, needs.first_lot[pool], needs.first_lot[pool + 1])


@routine
def _gather(lots: Array, lot: int, end: int, units: int) -> int:
    """Makes one lot of exactly that many units from `lot` and those before it, and returns its place."""
    while lots[lot].units < units:
        lot -= 1
        _join(lots, lot, end)
    if lots[lot].units == units:
        return lot
    for later in range(end - 2, lot, -1):
        lots[later] = lots[later - 1]
    lots[lot].units, lots[lot + 1].units = lots[lot].units - units, units
    return lot + 1


@routine
def _join(lots: Array, lot: int, end: int) -> None:
    """Merges a lot with the next, as free from the later time."""
    lots[lot + 1].units += lots[lot].units
    for later in range(lot, end - 1):
        lots[later] = lots[later + 1]
