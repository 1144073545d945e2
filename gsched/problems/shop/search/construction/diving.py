"""A construction for shops so tight that propagation at the lower bound settles most of their orders.

If every operation can start at its head, that is a schedule within the target. Where two cannot, the more urgent is
fixed there, and the windows are narrowed again; if that fails it has to wait. Local search is at its worst on such
shops, since nearly every path is critical.
"""

from collections import deque

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.jit import scalar_kernel, signed
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.bounds.propagation import CELLS, HEAD, TAIL, TIME, TimeWindows, lift, restore, slack, slacks
from gsched.problems.shop.bounds.refutation import DestructiveBound, WorkBudget
from gsched.problems.shop.search.construction.list_scheduling import list_schedule
from gsched.problems.shop.search.context import Context

# A dive is blind unless propagation leaves at most this share of the slack, or else an operation's mean time.
NARROWED = 0.5
SPELL, FRUITFUL = 0.03, 0.005  # until then, each such part of the dive's share must remove this much of the slack
ALLOWANCES = (0, 0.0002, 0.001, 0.004, 0.015)  # of the bound: the targets to try
MOST_FAILURES = 200  # with no step further in time
MOST_CHOICES, MOST_CELLS = 64, 8_000_000  # kept for backtracking
WORK_OF_A_CHOICE = 2  # for each operation: to find the clash and copy the cells
NO_CLASH = -1


def dive(context: Context, refuter: DestructiveBound, share: float) -> None:
    """Offers schedules, in at most that share of the budget. It does little unless the shop proves to be tight."""
    shop, network = context.instance, refuter.network
    if network is None or context.is_plant or len(shop.option_times) > len(shop.operations):
        return
    effort = refuter.effort(share)
    for target in sorted({refuter.bound + int(allowance * refuter.bound) for allowance in ALLOWANCES}):
        gains = context.bounds.objective({"makespan": target}) < context.run.value
        if not (gains and effort.left and refuter.aim(target) and _proves_tight(context, refuter, effort, share)):
            return
        if not network.state.failed:
            cells, complete = _descend(effort)
            heads, tails, times = (cells[cell::CELLS] for cell in (HEAD, TAIL, TIME))
            offer_starts(context, heads if complete else (heads + target - tails - times) // 2)
            if complete:
                return


def offer_starts(context: Context, starts: Array) -> None:
    """A list schedule in the order of these starts, which may clash and may break arcs."""
    if context.run.going():
        starts = longest_paths.heads(context.instance, context.arrays, context.instance.shortest_times, starts)
        context.offer(list_schedule(context, -starts, np.zeros(len(context.arrays.times))))


def _proves_tight(context: Context, refuter: DestructiveBound, effort: WorkBudget, share: float) -> bool:
    """Propagates for as long as that keeps removing slack, and says whether little is left, or none at all."""
    network, earliest = effort.network, context.bounds.earliest
    widest = network.state.target - (earliest.ends + earliest.tails).mean()
    while True:
        before = slacks(network).mean()
        settled = refuter.effort(share * SPELL).settle()
        left = slacks(network).mean()
        if network.state.failed or left <= max(NARROWED * widest, context.instance.option_times.mean()):
            return True
        if settled or before - left < FRUITFUL * widest or not effort.left:
            return False


def _descend(effort: WorkBudget) -> tuple[Array, bool]:
    """The cells that were free of clashes for longest, and whether they have none at all."""
    network = effort.network
    choices: deque[tuple[Array, int, int]] = deque(maxlen=min(MOST_CHOICES, 1 + MOST_CELLS // len(network.cells)))
    best, furthest, failures = network.cells.copy(), -1, 0
    while effort.left and effort.settle():
        if network.state.failed:
            failures += 1
            if not choices or failures > MOST_FAILURES:
                break
            _postpone(network, *choices.pop())
            continue
        (time, first, end), cells = _first_clash(network), network.cells.copy()
        if first == NO_CLASH:
            return cells, True
        if time > furthest:
            best, furthest, failures = cells, time, 0
        choices.append((cells, *_fix_most_urgent(network, network.orders[HEAD, first:end])))
    return best, False


@scalar_kernel
def _first_clash(network: TimeWindows) -> tuple[int, int, int]:
    """The earliest head of an operation that overlaps the next, its slot, and the slot that ends its machine's."""
    cells, order, slots = network.cells, network.orders[HEAD], network.first_slot
    network.state.work += WORK_OF_A_CHOICE * len(order)
    time, first, end = network.state.target + 1, NO_CLASH, 0
    for machine in range(len(slots) - 1):
        running = start = free = 0
        for slot in range(slots[machine], slots[machine + 1]):
            head, length = cells[order[slot] + HEAD], cells[order[slot] + TIME]
            if start >= time:
                break
            if length and head < free:
                time, first, end = start, running, slots[machine + 1]
            elif length:
                running, start, free = slot, head, head + length
    return time, first, end


@scalar_kernel
def _fix_most_urgent(network: TimeWindows, queue: Array) -> tuple[int, int]:
    """Of the operations that can start before any can end. Returns it, and its head if another goes first instead."""
    cells, urgent = network.cells, signed(queue[0])
    soonest = later = network.state.target
    for operation in queue:
        if cells[operation + TIME] and cells[operation + HEAD] < soonest:
            soonest = min(soonest, cells[operation + HEAD] + cells[operation + TIME])
            if cells[operation + TAIL] + cells[operation + TIME] > cells[urgent + TAIL] + cells[urgent + TIME]:
                urgent = signed(operation)
    for operation in queue:
        if cells[operation + TIME] and operation != urgent:
            later = min(later, cells[operation + HEAD] + cells[operation + TIME])
    lift(network, urgent + TAIL, cells[urgent + TAIL] + slack(network, urgent))
    return urgent, max(later, cells[urgent + HEAD] + 1)


@scalar_kernel
def _postpone(network: TimeWindows, cells: Array, operation: int, head: int) -> None:
    restore(network, cells)
    lift(network, operation + HEAD, head)
