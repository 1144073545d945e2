"""Trials on the time windows: assume something of an operation, propagate, and undo it.

Shaving (Carlier and Pinson 1994; Martin and Shmoys 1996) removes an end of a window if propagation refutes it. An
operation with a choice of machines is tried on each instead, and keeps what holds on all that are not refuted.
Branching splits on an operation's machine, or else on the halves of its window, and picks the operation by trials.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, halted, routine, scalar_kernel, signed
from gsched.problems.shop.bounds.propagation import (
    CELLS,
    HEAD,
    MACHINE,
    TAIL,
    TIME,
    UNDECIDED,
    TimeWindows,
    lift,
    propagate,
    restore,
    slack,
    touch,
)
from gsched.problems.shop.model.arrays import ShopArrays

SLICES = 128  # of a window. Thicker ones seldom fall, and thinner ones cost more than they remove
MOST_WORK = 2_000_000  # for one trial; with fine ticks two operations can push each other along for very long


@bundle
class Shaving(NamedTuple):
    before: Array  # the cells outside any trial
    common: Array  # the least of each cell over the machines that survive
    yields: Array  # by operation: the slack that its last shave removed from all windows, for each unit of work


def new_razor(network: TimeWindows) -> Shaving:
    before, common = np.zeros((2, len(network.cells)), np.int64)
    return Shaving(before, common, np.zeros(len(before) // CELLS))


@scalar_kernel
def shave(shop: ShopArrays, network: TimeWindows, razor: Shaving, nodes: Array, work: int) -> int:
    """Shaves operations in turn until the target is refuted or the work is spent, and returns how many."""
    state, done = network.state, 0
    limit = state.work + work
    while done < len(nodes) and state.work < limit and not state.failed and not halted(network.halt):
        node, began, taken = signed(nodes[done]), state.work, time_taken(network)
        if network.cells[CELLS * node + MACHINE] == UNDECIDED:
            _try_machines(shop, network, razor, node)
        else:
            for side in range(2):
                _shave_end(network, razor, CELLS * node, side)
        razor.yields[node] = (time_taken(network) - taken) / (state.work - began)
        done += 1
    return done


@routine
def _shave_end(network: TimeWindows, razor: Shaving, operation: int, side: int) -> None:
    """Confines the operation to a slice at one end of its window. Each slice that falls doubles the next."""
    cells, own, opposite = network.cells, operation + side, operation + 1 - side
    width = slack(network, operation) // SLICES + 1
    while not network.state.failed and slack(network, operation):
        width = min(width, slack(network, operation))
        copy(cells, razor.before)
        lift(network, opposite, cells[opposite] + slack(network, operation) + 1 - width)
        survives = propagate(network, MOST_WORK)
        restore(network, razor.before)
        if survives:
            return
        lift(network, own, cells[own] + width)
        propagate(network, MOST_WORK)
        width *= 2


@routine
def _try_machines(shop: ShopArrays, network: TimeWindows, razor: Shaving, node: int) -> None:
    cells, common, operation, survivors = network.cells, razor.common, CELLS * node, 0
    copy(cells, razor.before)
    for case in range(case_count(shop, network, node)):
        take_case(shop, network, node, case)
        if propagate(network, MOST_WORK):
            for cell in range(len(cells)):
                common[cell] = min(common[cell], cells[cell]) if survivors else cells[cell]
            survivors += 1
        restore(network, razor.before)
    if not survivors:
        network.state.failed = 1
        return
    if survivors > 1:
        common[operation + MACHINE] = UNDECIDED
    for cell in range(len(cells)):
        if common[cell] > cells[cell]:
            cells[cell] = common[cell]
            touch(network, cell & -CELLS)
    propagate(network, MOST_WORK)


@scalar_kernel
def best_split(shop: ShopArrays, network: TimeWindows, before: Array) -> tuple[int, int]:
    """The operation whose cases all remove most slack, and their number: 0 if nothing is left to decide."""
    best, best_count, least, taken = 0, 0, 0.0, time_taken(network)
    copy(network.cells, before)
    for node in range(shop.operations):
        count, remains = case_count(shop, network, node), 0.0
        for case in range(0 if halted(network.halt) else count):
            take_case(shop, network, node, case)
            if propagate(network, MOST_WORK):
                remains += 1 / (1 + time_taken(network) - taken)
            restore(network, before)
        if count and (remains < least or not best_count):
            best, best_count, least = node, count, remains
    return best, best_count


@scalar_kernel
def enter_case(shop: ShopArrays, network: TimeWindows, cells: Array, node: int, case: int) -> None:
    restore(network, cells)
    take_case(shop, network, node, case)


@routine
def case_count(shop: ShopArrays, network: TimeWindows, node: int) -> int:
    if network.cells[CELLS * node + MACHINE] == UNDECIDED:
        return signed(shop.first_option[node + 1]) - signed(shop.first_option[node])
    return 2 if slack(network, CELLS * node) else 0


@routine
def take_case(shop: ShopArrays, network: TimeWindows, node: int, case: int) -> None:
    cells, operation = network.cells, CELLS * node
    if cells[operation + MACHINE] == UNDECIDED:
        option = shop.first_option[node] + case
        cells[operation + MACHINE], cells[operation + TIME] = signed(shop.machines[option]), shop.times[option]
    else:  # the cases are the sides, and the rounding leaves each start to exactly one
        cells[operation + case] += (slack(network, operation) + 1 + case) // 2
    touch(network, operation)


@routine
def time_taken(network: TimeWindows) -> float:
    """The sum of all heads, tails and times, which grows as slack is removed."""
    cells, total = network.cells, 0.0
    for operation in range(0, len(cells), CELLS):
        total += cells[operation + HEAD] + cells[operation + TAIL] + cells[operation + TIME]
    network.state.work += len(cells) // 8 + 1
    return total
