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
    mark_changed,
    propagate,
    restore,
    slack,
)
from gsched.problems.shop.model.arrays import ShopArrays

SLICES = 128  # of a window. Thicker ones are seldom refuted, and thinner ones cost more than they remove
MOST_TRIAL_WORK = 2_000_000  # for one trial; with fine ticks two operations can push each other along for very long


@bundle
class Shaving(NamedTuple):
    before: Array  # the cells outside any trial
    common: Array  # the least of each cell over the machines that survive
    yields: Array  # by operation: the slack that its last shave removed from all windows, for each unit of work


def new_shaving(windows: TimeWindows) -> Shaving:
    before, common = np.zeros((2, len(windows.cells)), np.int64)
    return Shaving(before, common, np.zeros(len(before) // CELLS))


@scalar_kernel
def shave(shop: ShopArrays, windows: TimeWindows, shaving: Shaving, nodes: Array, work: int) -> int:
    """Shaves operations in turn until the target is refuted or the work is spent, and returns how many."""
    state, done = windows.state, 0
    limit = state.work + work
    while done < len(nodes) and state.work < limit and not state.failed and not halted(windows.halt):
        node, began, taken = signed(nodes[done]), state.work, _tightness(windows)
        if windows.cells[CELLS * node + MACHINE] == UNDECIDED:
            _try_machines(shop, windows, shaving, node)
        else:
            for side in range(2):
                _shave_end(windows, shaving, CELLS * node, side)
        shaving.yields[node] = (_tightness(windows) - taken) / (state.work - began)
        done += 1
    return done


@routine
def _shave_end(windows: TimeWindows, shaving: Shaving, operation: int, side: int) -> None:
    """Confines the operation to a slice at one end of its window. A refuted slice is cut off, and the next doubled."""
    cells, own, opposite = windows.cells, operation + side, operation + 1 - side
    width = slack(windows, operation) // SLICES + 1
    while not windows.state.failed and slack(windows, operation):
        width = min(width, slack(windows, operation))
        copy(cells, shaving.before)
        lift(windows, opposite, cells[opposite] + slack(windows, operation) + 1 - width)
        survives = propagate(windows, MOST_TRIAL_WORK)
        restore(windows, shaving.before)
        if survives:
            return
        lift(windows, own, cells[own] + width)
        propagate(windows, MOST_TRIAL_WORK)
        width *= 2


@routine
def _try_machines(shop: ShopArrays, windows: TimeWindows, shaving: Shaving, node: int) -> None:
    cells, common, operation, survivors = windows.cells, shaving.common, CELLS * node, 0
    copy(cells, shaving.before)
    for branch in range(_branch_count(shop, windows, node)):
        _take_branch(shop, windows, node, branch)
        if propagate(windows, MOST_TRIAL_WORK):
            for cell in range(len(cells)):
                common[cell] = min(common[cell], cells[cell]) if survivors else cells[cell]
            survivors += 1
        restore(windows, shaving.before)
    if not survivors:
        windows.state.failed = 1
        return
    if survivors > 1:
        common[operation + MACHINE] = UNDECIDED
    for cell in range(len(cells)):
        if common[cell] > cells[cell]:
            cells[cell] = common[cell]
            mark_changed(windows, cell & -CELLS)
    propagate(windows, MOST_TRIAL_WORK)


@scalar_kernel
def choose_branching(shop: ShopArrays, windows: TimeWindows, before: Array) -> tuple[int, int]:
    """The operation whose branches all remove most slack, and their number: 0 if nothing is left to decide."""
    best, best_count, least, taken = 0, 0, 0.0, _tightness(windows)
    copy(windows.cells, before)
    for node in range(shop.operations):
        count, remains = _branch_count(shop, windows, node), 0.0
        for branch in range(0 if halted(windows.halt) else count):
            _take_branch(shop, windows, node, branch)
            if propagate(windows, MOST_TRIAL_WORK):
                remains += 1 / (1 + _tightness(windows) - taken)
            restore(windows, before)
        if count and (remains < least or not best_count):
            best, best_count, least = node, count, remains
    return best, best_count


@scalar_kernel
def enter_branch(shop: ShopArrays, windows: TimeWindows, cells: Array, node: int, branch: int) -> None:
    restore(windows, cells)
    _take_branch(shop, windows, node, branch)


@routine
def _branch_count(shop: ShopArrays, windows: TimeWindows, node: int) -> int:
    if windows.cells[CELLS * node + MACHINE] == UNDECIDED:
        return signed(shop.first_option[node + 1]) - signed(shop.first_option[node])
    return 2 if slack(windows, CELLS * node) else 0


@routine
def _take_branch(shop: ShopArrays, windows: TimeWindows, node: int, branch: int) -> None:
    cells, operation = windows.cells, CELLS * node
    if cells[operation + MACHINE] == UNDECIDED:
        option = shop.first_option[node] + branch
        cells[operation + MACHINE], cells[operation + TIME] = signed(shop.machines[option]), shop.times[option]
    else:  # the branches are the sides, and the rounding leaves each start to exactly one
        cells[operation + branch] += (slack(windows, operation) + 1 + branch) // 2
    mark_changed(windows, operation)


@routine
def _tightness(windows: TimeWindows) -> float:
    """The sum of all heads, tails and times, which grows as slack is removed."""
    cells, total = windows.cells, 0.0
    for operation in range(0, len(cells), CELLS):
        total += cells[operation + HEAD] + cells[operation + TAIL] + cells[operation + TIME]
    windows.state.work += len(cells) // 8 + 1
    return total
