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
from gsched.problems.shop.bounds.edge_finding import OVERLOADED, Line, find_starts, new_line
from gsched.problems.shop.model.instance import Shop

# An operation has four cells in a row. While it has a choice of machines, its time is the least that it can take.
HEAD, TAIL, TIME, MACHINE, CELLS = 0, 1, 2, 3, 4
UNDECIDED = -1
MOST_ON_A_MACHINE = 3000  # options; the time to narrow one machine's windows grows with their square
LARGEST_TARGET = 2**60
WORK_OF_A_CALL, WORK_OF_AN_OPERATION = 20, 2  # beside the steps of edge finding; a unit is a few nanoseconds


@bundle
class Agenda(NamedTuple):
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
    line: Line
    raised: Agenda  # of cells
    disturbed: Agenda  # of machines
    halt: Array
    state: Any


def can_propagate(shop: Shop, highest_target: int) -> bool:
    crowd = int(np.bincount(shop.option_machines).max())
    return crowd <= MOST_ON_A_MACHINE and highest_target + crowd * int(shop.option_times.max()) <= LARGEST_TARGET


def new_network(shop: Shop, earliest: Earliest, highest_target: int, halt: Array) -> TimeWindows:
    """Its windows come from the arcs alone. `aim` gives it a target."""
    decided = np.diff(shop.first_option) == 1
    machines = np.where(decided, shop.option_machines[shop.first_option[:-1]], UNDECIDED)
    cells = np.column_stack([earliest.heads, earliest.tails, shop.shortest_times, machines]).ravel()
    before, after, delays = shop.arcs.T
    apart = decided[before] & decided[after] & (machines[before] != machines[after])
    lags = np.maximum(shop.waits[before], delays * apart)
    sources = np.concatenate([CELLS * before + HEAD, CELLS * after + TAIL])
    by_source, owners = np.argsort(sources, kind="stable"), CELLS * shop.option_operations
    orders = [owners[np.lexsort((cells[owners + side], shop.option_machines))] for side in (HEAD, TAIL)]
    crowds = np.bincount(shop.option_machines, minlength=len(shop.machines))
    loads = np.zeros_like(crowds)
    np.add.at(loads, shop.option_machines, shop.option_times)
    return TimeWindows(
        cells=cells,
        first_arc=np.append(0, np.cumsum(np.bincount(sources, minlength=len(cells)))).astype(np.uint32),
        arc_cells=np.concatenate([CELLS * after + HEAD, CELLS * before + TAIL])[by_source].astype(np.uint32),
        arc_lags=np.tile(lags, 2)[by_source],
        first_slot=np.append(0, np.cumsum(crowds)),
        orders=np.array(orders, np.uint32),
        keys=np.zeros(crowds.max(), np.int64),
        members=np.zeros(crowds.max(), np.uint32),
        line=new_line(int(crowds.max()), highest_target + int(loads.max())),
        raised=_new_agenda(len(cells)),
        disturbed=_new_agenda(len(crowds)),
        halt=halt,
        state=record(target=0, work=0, failed=0),
    )


def _new_agenda(items: int) -> Agenda:
    return Agenda(np.zeros(1 << items.bit_length(), np.uint32), np.zeros(items, np.bool_), record(taken=0, added=0))


def slacks(network: TimeWindows) -> Array:
    """By operation: how far it can move within its window."""
    return network.state.target - network.cells.reshape(-1, CELLS)[:, :MACHINE].sum(axis=1)


@scalar_kernel
def aim(network: TimeWindows, cells: Array, target: int) -> None:
    """Starts afresh from these windows, with everything still to be propagated."""
    restore(network, cells)
    network.state.target = target
    for operation in range(0, len(cells), CELLS):
        touch(network, operation)


@scalar_kernel
def settle(network: TimeWindows, work: int) -> bool:
    """Propagates for about that much work at most, and says whether nothing is left to do."""
    propagate(network, work)
    return bool(network.state.failed) or not (_waits(network.raised) or _waits(network.disturbed))


@routine
def restore(network: TimeWindows, cells: Array) -> None:
    for cell in range(len(cells)):
        network.cells[cell] = cells[cell]
    while _waits(network.raised):
        _take(network.raised)
    while _waits(network.disturbed):
        _take(network.disturbed)
    network.state.failed = 0
    network.state.work += len(cells) // 16


@routine
def touch(network: TimeWindows, operation: int) -> None:
    """Takes note of a change to any cells of the operation, which is given by its first."""
    for cell in range(operation, operation + TIME):
        lift(network, cell, network.cells[cell])


@routine
def lift(network: TimeWindows, cell: int, value: int) -> None:
    """Sets a head or a tail to a value that is no lower."""
    cells, operation = network.cells, cell & -CELLS
    cells[unsigned(cell)] = value
    if slack(network, operation) < 0:
        network.state.failed = 1
    _add(network.raised, cell)
    if cells[unsigned(operation + MACHINE)] != UNDECIDED:
        _add(network.disturbed, cells[unsigned(operation + MACHINE)])


@inline
def slack(network: TimeWindows, operation: int) -> int:
    cells = network.cells
    taken = cells[unsigned(operation + HEAD)] + cells[unsigned(operation + TAIL)] + cells[unsigned(operation + TIME)]
    return network.state.target - taken


@routine
def propagate(network: TimeWindows, work: int) -> bool:
    """False if no schedule fits the windows. To stop early, for lack of work or time, only leaves them wider."""
    cells, state = network.cells, network.state
    limit = state.work + work
    while not state.failed and state.work < limit:
        if _waits(network.raised):
            cell = _take(network.raised)
            end = cells[unsigned(cell)] + cells[unsigned((cell & -CELLS) + TIME)]
            for arc in range(network.first_arc[unsigned(cell)], network.first_arc[unsigned(cell + 1)]):
                if end + network.arc_lags[arc] > cells[network.arc_cells[arc]]:
                    lift(network, signed(network.arc_cells[arc]), end + network.arc_lags[arc])
                state.work += WORK_OF_AN_OPERATION
        elif _waits(network.disturbed) and not halted(network.halt):
            machine = _take(network.disturbed)
            for side in range(2):
                if not state.failed:
                    _narrow(network, machine, side)
        else:
            break
    return not state.failed


@routine
def _narrow(network: TimeWindows, machine: int, side: int) -> None:
    cells, line, state, count = network.cells, network.line, network.state, 0
    order = network.orders[side][network.first_slot[machine] : network.first_slot[machine + 1]]
    _sort(network, order, side)
    for operation in order:
        time = cells[unsigned(operation + TIME)]
        if time and cells[unsigned(operation + MACHINE)] == machine:
            place = unsigned(count)
            network.members[place], line.times[place] = operation + side, time
            line.releases[place] = cells[unsigned(operation + side)]
            line.deadlines[place] = state.target - cells[unsigned(operation + 1 - side)]
            count += 1
    steps = find_starts(line, count)
    state.work += WORK_OF_A_CALL + WORK_OF_AN_OPERATION * len(order) + steps
    if steps == OVERLOADED:
        state.failed = 1
        return
    for index in range(count):
        if line.starts[index] > line.releases[index]:
            lift(network, signed(network.members[index]), signed(line.starts[index]))


@inline
def _sort(network: TimeWindows, order: Array, side: int) -> None:
    """By insertion, since the order is nearly right from the last time."""
    keys = network.keys
    for index in range(len(order)):
        operation, place = order[index], index
        key = network.cells[unsigned(operation + side)]
        while place and keys[unsigned(place - 1)] > key:
            keys[unsigned(place)], order[unsigned(place)] = keys[unsigned(place - 1)], order[unsigned(place - 1)]
            place -= 1
        keys[unsigned(place)], order[unsigned(place)] = key, operation


@inline
def _waits(agenda: Agenda) -> bool:
    return agenda.state.taken < agenda.state.added


@inline
def _add(agenda: Agenda, item: int) -> None:
    if not agenda.holds[unsigned(item)]:
        agenda.holds[unsigned(item)] = True
        agenda.ring[unsigned(agenda.state.added & (len(agenda.ring) - 1))] = unsigned32(item)
        agenda.state.added += 1


@inline
def _take(agenda: Agenda) -> int:
    item = agenda.ring[unsigned(agenda.state.taken & (len(agenda.ring) - 1))]
    agenda.holds[item] = False
    agenda.state.taken += 1
    return signed(item)
