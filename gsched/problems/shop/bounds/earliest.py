"""How soon each operation could run if it had the machines to itself, and how much must follow it."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.bounds.setups import LeastSetups
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import CALENDARS
from gsched.problems.shop.model.working_time import WorkingTime, working_times

MOST_OPTIONS_TO_WALK = 4000  # in Python; beyond, the paths take no account of calendars
MOST_SHIFTS_TO_TRY = 8  # for an operation that may not pause; to give up only weakens the bound


class Earliest(NamedTuple):
    """The heads and tails of the operations, which hold in every schedule."""

    heads: Array  # no start is earlier
    ends: Array  # no end is earlier
    tails: Array  # the least time from its end to the makespan
    job_tails: Array  # likewise, to the completion of its job


def earliest_times(shop: Shop, arrays: ShopArrays, setups: LeastSetups) -> Earliest:
    shortest, waits = shop.shortest_times, np.zeros_like(shop.waits)
    waits[shop.arcs[:, 0]] = shop.waits[shop.arcs[:, 0]]  # a wait counts only before a successor
    if CALENDARS in shop.rules and len(shop.option_times) <= MOST_OPTIONS_TO_WALK:
        heads, ends = _through_calendars(shop, setups)
    else:
        releases = np.minimum.reduceat(np.maximum(shop.option_releases, setups.anywhere), shop.first_option[:-1])
        heads = longest_paths.heads(shop, arrays, shortest + waits, releases)
        ends = heads + shortest
    tails = waits + longest_paths.tails(shop, arrays, shortest + waits)
    chained = np.cumsum(shortest + waits) - waits
    job_tails = chained[shop.first_operation[1:] - 1][shop.operation_jobs] - chained
    return Earliest(heads, ends, tails, job_tails)


def _through_calendars(shop: Shop, setups: LeastSetups) -> tuple[Array, Array]:
    clocks, first, waits = working_times(shop.calendars), shop.first_option.tolist(), shop.waits.tolist()
    columns = (shop.option_machines, shop.option_times, shop.option_releases, setups.anywhere)
    options, pausable = list(zip(*(column.tolist() for column in columns), strict=True)), shop.pausable.tolist()
    predecessors: list[list[int]] = [[] for _ in waits]
    for before, after, _ in shop.arcs.tolist():
        predecessors[after].append(before)
    heads, ends = [0] * len(waits), [0] * len(waits)
    for node in shop.order.tolist():
        ready = max([ends[before] + waits[before] for before in predecessors[node]], default=0)
        slots = [
            _first_slot(clocks[machine], max(ready, release), setup, time, pausable[node])
            for machine, time, release, setup in options[first[node] : first[node + 1]]
        ]
        heads[node], ends[node] = map(min, zip(*slots, strict=True))
    return np.array(heads, np.int64), np.array(ends, np.int64)


def _first_slot(clock: WorkingTime, ready: int, setup: int, length: int, pausable: bool) -> tuple[int, int]:
    for _ in range(MOST_SHIFTS_TO_TRY):
        work = max(clock.work(ready), setup)
        start, end = clock.time(work), clock.end(work, length)
        if pausable or end == start + length:
            break
        ready = end - length
    return start, end
