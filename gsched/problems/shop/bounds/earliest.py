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
    firsts, lasts = _least_parts(shop)
    if CALENDARS in shop.rules and len(shop.option_times) <= MOST_OPTIONS_TO_WALK:
        heads, ends = _through_calendars(shop, setups, firsts.tolist())
    else:
        releases = np.minimum.reduceat(np.maximum(shop.option_releases, setups.anywhere), shop.first_option[:-1])
        heads = longest_paths.heads(shop, arrays, firsts + waits, releases)
        ends = heads + shortest
    if len(shop.transfers):
        ends = longest_paths.heads(shop, arrays, lasts + waits, ends - lasts) + lasts
    tails = waits + longest_paths.tails(shop, arrays, lasts + waits)
    chained = np.cumsum(lasts + waits) - waits
    job_tails = chained[shop.first_operation[1:] - 1][shop.operation_jobs] - chained
    return Earliest(heads, ends, tails, job_tails)


def _least_parts(shop: Shop) -> tuple[Array, Array]:
    """By operation: the least work before a successor starts, and after all predecessors end. All, but for overlap."""
    firsts, lasts = shop.shortest_times, shop.shortest_times
    for node, pieces, quantity, _, _ in shop.transfers.tolist():
        lasts[node] = shop.part_of(lasts.item(node), pieces, quantity)
        if shop.operations[node][1] > 1:
            firsts[node - 1] = shop.part_of(firsts.item(node - 1), pieces, quantity)
    return firsts, lasts


def _through_calendars(shop: Shop, setups: LeastSetups, firsts: list[int]) -> tuple[Array, Array]:
    clocks, first, waits = working_times(shop.calendars), shop.first_option.tolist(), shop.waits.tolist()
    columns = (shop.option_machines, shop.option_times, shop.option_releases, setups.anywhere)
    options, pausable = list(zip(*(column.tolist() for column in columns), strict=True)), shop.pausable.tolist()
    predecessors: list[list[int]] = [[] for _ in waits]
    for before, after, _ in shop.arcs.tolist():
        predecessors[after].append(before)
    heads, ends, passed, gives = [0] * len(waits), [0] * len(waits), [0] * len(waits), set(shop.transfers[:, 0] - 1)
    for node in shop.order.tolist():
        ready = max([passed[before] + waits[before] for before in predecessors[node]], default=0)
        slots = [
            _first_slot(clocks[machine], max(ready, release), setup, time, pausable[node])
            for machine, time, release, setup in options[first[node] : first[node + 1]]
        ]
        heads[node], ends[node] = map(min, zip(*slots, strict=True))
        passed[node] = min(heads[node] + firsts[node], ends[node]) if node in gives else ends[node]
    return np.array(heads, np.int64), np.array(ends, np.int64)


def _first_slot(clock: WorkingTime, ready: int, setup: int, length: int, pausable: bool) -> tuple[int, int]:
    for _ in range(MOST_SHIFTS_TO_TRY):
        work = max(clock.work(ready), setup)
        start, end = clock.time(work), clock.end(work, length)
        if pausable or end == start + length:
            break
        ready = end - length
    return start, end
