"""Narrows each operation's window of time, on the assumption that the makespan is at most some target.

A window is a head, the least time before the operation, and a tail, the least after it. The two sides are mirror
images, so one code serves both. What holds for one target holds for every lower one.

Only releases, arcs and machines count. Maintenance and a plant's rules just remove schedules, so what is refuted
without them is refuted with them.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import halted, inline, routine, scalar_kernel, signed, unsigned, unsigned32
from gsched.problems.shop.bounds.earliest import Earliest
from gsched.problems.shop.bounds.edge_finding import OVERLOADED, MachineTasks, find_earliest_starts, new_machine_tasks
from gsched.problems.shop.model.instance import Shop

# An operation has four cells in a row. While it has a choice of machines, its time is the least that it can take.
HEAD, TAIL, TIME, MACHINE, CELLS = 0, 1, 2, 3, 4
UNDECIDED = -1
MOST_ON_A_MACHINE = 3000  # options; the time to narrow one machine's windows grows with their square
LARGEST_TARGET = 2**60
WORK_OF_A_CALL, WORK_OF_AN_OPERATION = 20, 2  # beside the steps of edge finding; a unit is a few nanoseconds


@bundle
class ChangeQueue(NamedTuple):
    """A queue that holds no item twice."""

    ring: Array  # its length is a power of two
    holds: Array  # by item
    state: Any


@bundle
class TimeWindows(NamedTuple):
    cells: Array  # all that a trial changes, so a copy of it can undo one
    first_arc: Array  # by cell
    arc_cells: Array  # the head of a successor, or the tail of a predecessor
    arc_lags: Array
    first_slot: Array  # by machine
    orders: Array  # [side, slot]: the first cells of the operations that may use each machine, as last sorted
    keys: Array  # scratch, by place on one machine, as is the next
    members: Array
    tasks: MachineTasks
    changed_cells: ChangeQueue  # of cells
    changed_machines: ChangeQueue  # of machines
    halt: Array
    state: Any


def can_propagate(shop: Shop, highest_target: int) -> bool:
    busiest = int(np.bincount(shop.option_machines).max())
    return busiest <= MOST_ON_A_MACHINE and highest_target + busiest * int(shop.option_times.max()) <= LARGEST_TARGET


def new_windows(shop: Shop, earliest: Earliest, highest_target: int, halt: Array) -> TimeWindows:
    """Time windows from the arcs alone, with no target yet: `set_target` gives them one."""
    decided = np.diff(shop.first_option) == 1
    machines = np.where(decided, shop.option_machines[shop.first_option[:-1]], UNDECIDED)
    cells = np.column_stack([earliest.heads, earliest.tails, shop.shortest_times, machines]).ravel()
    before, after, delays = shop.arcs.T
    apart = decided[before] & decided[after] & (machines[before] != machines[after])
    lags = np.maximum(shop.waits[before], delays * apart)
    sources = np.concatenate([CELLS * before + HEAD, CELLS * after + TAIL])
    by_source, owners = np.argsort(sources, kind="stable"), CELLS * shop.option_operations
    orders = [owners[np.lexsort((cells[owners + side], shop.option_machines))] for side in (HEAD, TAIL)]
    option_counts = np.bincount(shop.option_machines, minlength=len(shop.machines))
    loads = np.zeros_like(option_counts)
    np.add.at(loads, shop.option_machines, shop.option_times)
    return TimeWindows(
        cells=cells,
        first_arc=np.append(0, np.cumsum(np.bincount(sources, minlength=len(cells)))).astype(np.uint32),
        arc_cells=np.concatenate([CELLS * after + HEAD, CELLS * before + TAIL])[by_source].astype(np.uint32),
        arc_lags=np.tile(lags, 2)[by_source],
        first_slot=np.append(0, np.cumsum(option_counts)),
        orders=np.array(orders, np.uint32),
        keys=np.zeros(option_counts.max(), np.int64),
        members=np.zeros(option_counts.max(), np.uint32),
        tasks=new_machine_tasks(int(option_counts.max()), highest_target + int(loads.max())),
        changed_cells=_new_queue(len(cells)),
        changed_machines=_new_queue(len(option_counts)),
        halt=halt,
        state=record(target=0, work=0, failed=0),
    )


def _new_queue(items: int) -> ChangeQueue:
    return ChangeQueue(
        np.zeros(1 << items.bit_length(), np.uint32), np.zeros(items, np.bool_), record(taken=0, added=0)
    )


def slacks(windows: TimeWindows) -> Array:
    """By operation: how far it can move within its window."""
    return windows.state.target - windows.cells.reshape(-1, CELLS)[:, :MACHINE].sum(axis=1)


@scalar_kernel
def set_target(windows: TimeWindows, cells: Array, target: int) -> None:
    """Starts afresh from these windows, with everything still to be propagated."""
    restore(windows, cells)
    windows.state.target = target
    for operation in range(0, len(cells), CELLS):
        mark_changed(windows, operation)


@scalar_kernel
def reach_fixpoint(windows: TimeWindows, work: int) -> bool:
    """Propagates for about that much work at most, and says whether nothing is left to do."""
    propagate(windows, work)
    return bool(windows.state.failed) or not (_has_items(windows.changed_cells) or _has_items(windows.changed_machines))


@routine
def restore(windows: TimeWindows, cells: Array) -> None:
    for cell in range(len(cells)):
        windows.cells[cell] = cells[cell]
    while _has_items(windows.changed_cells):
        _take(windows.changed_cells)
    while _has_items(windows.changed_machines):
        _take(windows.changed_machines)
    windows.state.failed = 0
    windows.state.work += len(cells) // 16


@routine
def mark_changed(windows: TimeWindows, operation: int) -> None:
    """Queues an operation for propagation after a change to its cells. `operation` is the index of its first cell."""
    for cell in range(operation, operation + TIME):
        lift(windows, cell, windows.cells[cell])


@routine
def lift(windows: TimeWindows, cell: int, value: int) -> None:
    """Sets a head or a tail to a value that is no lower."""
    cells, operation = windows.cells, cell & -CELLS
    cells[unsigned(cell)] = value
    if slack(windows, operation) < 0:
        windows.state.failed = 1
    _add(windows.changed_cells, cell)
    if cells[unsigned(operation + MACHINE)] != UNDECIDED:
        _add(windows.changed_machines, cells[unsigned(operation + MACHINE)])


@inline
def slack(windows: TimeWindows, operation: int) -> int:
    cells = windows.cells
    taken = cells[unsigned(operation + HEAD)] + cells[unsigned(operation + TAIL)] + cells[unsigned(operation + TIME)]
    return windows.state.target - taken


@routine
def propagate(windows: TimeWindows, work: int) -> bool:
    """Narrows the windows along arcs and by edge finding. False if no schedule fits them; to stop early is safe."""
    cells, state = windows.cells, windows.state
    limit = state.work + work
    while not state.failed and state.work < limit:
        if _has_items(windows.changed_cells):
            cell = _take(windows.changed_cells)
            end = cells[unsigned(cell)] + cells[unsigned((cell & -CELLS) + TIME)]
            for arc in range(windows.first_arc[unsigned(cell)], windows.first_arc[unsigned(cell + 1)]):
                if end + windows.arc_lags[arc] > cells[windows.arc_cells[arc]]:
                    lift(windows, signed(windows.arc_cells[arc]), end + windows.arc_lags[arc])
                state.work += WORK_OF_AN_OPERATION
        elif _has_items(windows.changed_machines) and not halted(windows.halt):
            machine = _take(windows.changed_machines)
            for side in range(2):
                if not state.failed:
                    _filter_machine(windows, machine, side)
        else:
            break
    return not state.failed


@routine
def _filter_machine(windows: TimeWindows, machine: int, side: int) -> None:
    cells, tasks, state, count = windows.cells, windows.tasks, windows.state, 0
    order = windows.orders[side][windows.first_slot[machine] : windows.first_slot[machine + 1]]
    _sort(windows, order, side)
    for operation in order:
        time = cells[unsigned(operation + TIME)]
        if time and cells[unsigned(operation + MACHINE)] == machine:
            place = unsigned(count)
            windows.members[place], tasks.times[place] = operation + side, time
            tasks.releases[place] = cells[unsigned(operation + side)]
            tasks.deadlines[place] = state.target - cells[unsigned(operation + 1 - side)]
            count += 1
    steps = find_earliest_starts(tasks, count)
    state.work += WORK_OF_A_CALL + WORK_OF_AN_OPERATION * len(order) + steps
    if steps == OVERLOADED:
        state.failed = 1
        return
    for index in range(count):
        if tasks.starts[index] > tasks.releases[index]:
            lift(windows, signed(windows.members[index]), signed(tasks.starts[index]))


@inline
def _sort(windows: TimeWindows, order: Array, side: int) -> None:
    """Sorts a machine's operations by head or by tail. Insertion is quick, since they were nearly so before."""
    keys = windows.keys
    for index in range(len(order)):
        operation, place = order[index], index
        key = windows.cells[unsigned(operation + side)]
        while place and keys[unsigned(place - 1)] > key:
            keys[unsigned(place)], order[unsigned(place)] = keys[unsigned(place - 1)], order[unsigned(place - 1)]
            place -= 1
        keys[unsigned(place)], order[unsigned(place)] = key, operation


@inline
def _has_items(queue: ChangeQueue) -> bool:
    return queue.state.taken < queue.state.added


@inline
def _add(queue: ChangeQueue, item: int) -> None:
    if not queue.holds[unsigned(item)]:
        queue.holds[unsigned(item)] = True
        queue.ring[unsigned(queue.state.added & (len(queue.ring) - 1))] = unsigned32(item)
        queue.state.added += 1


@inline
def _take(queue: ChangeQueue) -> int:
    item = queue.ring[unsigned(queue.state.taken & (len(queue.ring) - 1))]
    queue.holds[item] = False
    queue.state.taken += 1
    return signed(item)
