"""The two changes that all moves are made of, shifting a node in the list and reassigning it, and their undoing."""

from typing import Any, NamedTuple

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, signed, unsigned, unsigned32
from gsched.kernels.random import below
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.list_annealing.critical_paths import CriticalPaths
from gsched.problems.shop.search.list_annealing.timed_list import TimedList
from gsched.problems.shop.timing.floor import Floor


@bundle
class ListMoves(NamedTuple):
    """What moves work on, and what undoes the one at hand."""

    shop: ShopArrays
    timed: TimedList
    paths: CriticalPaths
    stream: Array
    kinds: Array  # each as often as its share
    job_first: Array  # by node: its job's first node, and its last; maintenance is a job of its own
    job_last: Array
    reach: int  # places that count as near
    stride: float  # the time by which a job slides
    marks: Array  # by node: whether the shift at hand carries it along
    carried: Array
    old_options: Array  # `state.reassigned` rows of (node, option)
    state: Any


@routine
def toss(stream: Array) -> bool:
    return below(stream, 2) == 0


@routine
def some_option(moves: ListMoves, node: int, stream: Array, may_stay: bool) -> int:
    """A random option of the node; where it has many, the quicker of two draws."""
    shop, current = moves.shop, signed(moves.timed.options[node])
    first = signed(shop.first_option[node])
    count = signed(shop.first_option[node + 1]) - first
    option, other = first + below(stream, count), first + below(stream, count)
    if count > 3 and shop.times[other] < shop.times[option]:
        option = other
    if option == current and not may_stay:
        option = first + (current - first + 1 + below(stream, count - 1)) % count
    return option


@routine
def shift(moves: ListMoves, node: int, target: int, with_queues: bool) -> None:
    """Moves the node to that place, as far as the window allows, and takes along what precedence ties to it.

    `with_queues` also takes their neighbours on the machines, so that only the node itself overtakes any.
    """
    timed, marks, carried = moves.timed, moves.marks, moves.carried
    origin, target = timed.places[node], max(timed.state.begin, min(target, timed.state.end - 1))
    if origin == target or not timed.state.begin <= origin < timed.state.end:
        return
    step = 1 if target > origin else -1
    arcs = moves.shop.successors if step > 0 else moves.shop.predecessors
    queue = moves.paths.following if step > 0 else moves.paths.previous
    marks[node], carried[0], count, done = True, node, 1, 0
    while done < count:
        current = carried[done]
        for other in arcs.nodes[arcs.first[current] : arcs.first[current + 1]]:
            if not marks[other] and (target - timed.places[other]) * step >= 0:
                marks[other], carried[count], count = True, other, count + 1
        other = queue[current]
        lies_between = (target - timed.places[other]) * (timed.places[other] - origin) > 0
        if with_queues and done and not marks[other] and lies_between:
            marks[other], carried[count], count = True, other, count + 1
        done += 1
    _touch(moves, node, target)
    free, count = origin, 0
    for place in range(origin, target + step, step):
        other = timed.order[unsigned(place)]
        if marks[other]:
            marks[other], carried[count], count = False, other, count + 1
        else:
            timed.order[unsigned(free)], timed.places[other], free = other, free, free + step
    for other in carried[:count]:
        timed.order[unsigned(free)], timed.places[other], free = other, free, free + step


@routine
def place_at(timed: TimedList, start: int) -> int:
    """The last place in the window whose node starts before that time, or else the first."""
    low, size = timed.state.begin, timed.state.end - timed.state.begin
    while size > 1:
        half = size >> 1
        low, size = low + half * (timed.starts[timed.committed_order[unsigned(low + half)]] < start), size - half
    return low


@routine
def reassign(moves: ListMoves, node: int, option: int) -> None:
    row = moves.old_options[moves.state.reassigned]
    row[0], row[1] = node, moves.timed.options[node]
    moves.state.reassigned += 1
    _set_option(moves, node, unsigned32(option))
    _forget_choices(moves.timed.partial.floor, node)
    _touch(moves, node, moves.timed.places[node])


@inline
def _forget_choices(floor: Floor | None, node: int) -> None:
    if floor is not None:
        floor.nodes[node].wish = floor.nodes[node].hold = 0


@routine
def _set_option(moves: ListMoves, node: int, option: int) -> None:
    shop, timed = moves.shop, moves.timed
    timed.loads[shop.machines[timed.options[node]]] -= shop.times[timed.options[node]]
    timed.loads[shop.machines[option]] += shop.times[option]
    timed.options[node], timed.partial.placed_on[node] = option, shop.machines[option]


@inline
def _touch(moves: ListMoves, node: int, place: int) -> None:
    """Widens the changed places to the node's old and new place, and to its successor on the machine."""
    timed = moves.timed
    timed.state.first_moved = min(timed.state.first_moved, timed.places[node], place)
    timed.state.last_moved = max(
        timed.state.last_moved, timed.places[node], place, timed.places[moves.paths.following[node]]
    )


@inline
def undo(moves: ListMoves) -> None:
    timed = moves.timed
    for index in range(moves.state.reassigned - 1, -1, -1):
        _set_option(moves, moves.old_options[index, 0], moves.old_options[index, 1])
    for node in timed.order[timed.state.first_moved >> timed.spacing << timed.spacing : timed.state.retimed]:
        timed.partial.ends[node] = timed.ends[node]
        _restore_floor(timed, timed.partial.floor, node)
    for place in range(timed.state.first_moved, timed.state.last_moved + 1):
        node = timed.order[unsigned(place)] = timed.committed_order[unsigned(place)]
        timed.places[node] = place


@inline
def _restore_floor(timed: Any, floor: Floor | None, node: int) -> None:
    if floor is not None:
        floor.nodes[node] = timed.floor_nodes[node]
