"""Schedules that grow at the end of each machine, with maintenance placed when an operation would block it."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import fill, inline, routine
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.timing.precedence import end_after


@bundle
class Floor(NamedTuple):
    """What the nodes placed so far leave to the next."""

    free: Array  # by machine: the end of its last node
    next_stop: Array  # by machine: the place in `shop.stops` of its first maintenance still to come
    ends: Array  # by node, and 0 for "no node"
    machines: Array  # by node


def new_floor(shop: ShopArrays) -> Floor:
    nodes, machines = len(shop.releases), machine_count(shop)
    return Floor(*np.zeros((2, machines), np.int64), np.zeros(nodes + 1, np.int64), np.zeros(nodes + 1, np.uint32))


@routine
def clear(shop: ShopArrays, floor: Floor) -> None:
    fill(floor.free, 0)
    for machine in range(len(floor.free)):
        floor.next_stop[machine] = shop.first_stop[machine]


@inline
def _stop_end(shop: ShopArrays, stop: int, free: int) -> int:
    node = shop.stops[stop]
    return end_after(shop.releases[node], free, shop.times[shop.first_option[node]])


@inline
def earliest(shop: ShopArrays, floor: Floor, option: int, ready: int) -> tuple[int, int, int]:
    """The operation's start and end, and the first maintenance stop of the machine that would still follow it.

    A stop goes first if the operation would make it late, or if it fits into the wait.
    """
    machine, time = shop.machines[option], shop.times[option]
    free, stop = floor.free[machine], floor.next_stop[machine]
    while stop < shop.first_stop[machine + 1]:
        stop_end = _stop_end(shop, stop, free)
        if stop_end > ready and end_after(ready, free, time) <= shop.latest_starts[stop]:
            break
        free, stop = stop_end, stop + 1
    end = end_after(ready, free, time)
    return end - time, end, stop


@routine
def place_stops(shop: ShopArrays, floor: Floor, machine: int, until: int) -> None:
    for stop in range(floor.next_stop[machine], until):
        floor.ends[shop.stops[stop]] = floor.free[machine] = _stop_end(shop, stop, floor.free[machine])
        floor.next_stop[machine] = stop + 1


@inline
def place(shop: ShopArrays, floor: Floor, node: int, option: int, ready: int) -> int:
    """Puts the operation behind all that is on the floor, and returns its start."""
    machine = shop.machines[option]
    start, end, stop = earliest(shop, floor, option, ready)
    if stop > floor.next_stop[machine]:
        place_stops(shop, floor, machine, stop)
    floor.ends[node] = floor.free[machine] = end
    floor.machines[node] = machine
    return start
