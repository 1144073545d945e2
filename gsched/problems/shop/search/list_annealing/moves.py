"""The moves on an operation list. All are made of two changes: shifting a node in the list, and reassigning it.

Most let a delayed operation pass the one that it waited for. That reverses an arc of a late job's critical path, as in
Kreipl (2000) and Mati, Dauzère-Pérès and Lahlou (2011); here the arc may also be a resource's. The others move whole
jobs, join a family's batch, or change machines.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, signed, unsigned, unsigned32
from gsched.kernels.random import below, uniform
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.measures import SETUPS
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.list_annealing import tuned
from gsched.problems.shop.search.list_annealing.critical_paths import CriticalPaths
from gsched.problems.shop.search.list_annealing.timed_list import TimedList
from gsched.problems.shop.timing.rules import family_of

# The kinds of move. The first three end a wait: past the cause, past a few more on the machine, or with the whole job.
OVERTAKE, JUMP_QUEUE, PASS_JOB, SHIFT, SWAP, SLIDE_JOB, SWAP_JOBS, REASSIGN, SWAP_MACHINES, JOIN_BATCH = range(10)
MOST_REASSIGNED = 4  # in one move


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


def new_moves(context: Context, timed: TimedList, paths: CriticalPaths, stream: Array) -> ListMoves:
    instance, nodes = context.instance, len(context.arrays.releases)
    shares = np.array(tuned.MOVE_SHARES)
    shares[[REASSIGN, SWAP_MACHINES]] *= len(instance.option_times) > len(instance.operations)
    shares[JOIN_BATCH] *= SETUPS in instance.rules
    bounds = np.append(instance.first_operation, np.arange(len(instance.operations), nodes) + 1)
    sizes = np.diff(bounds)
    return ListMoves(
        shop=context.arrays,
        timed=timed,
        paths=paths,
        stream=stream,
        kinds=np.repeat(np.arange(len(shares), dtype=np.uint8), shares),
        job_first=np.repeat(bounds[:-1], sizes),
        job_last=np.repeat(bounds[1:] - 1, sizes),
        reach=tuned.REACH_PER_MACHINE * instance.width,
        stride=context.mean_time,
        marks=np.zeros(nodes + 1, np.bool_),
        carried=np.zeros(nodes + 1, np.uint32),
        old_options=np.zeros((MOST_REASSIGNED, 2), np.uint32),
        state=record(reassigned=0),
    )


@routine
def propose(moves: ListMoves) -> None:
    """Makes one random move. If it changes nothing, `timed.state.last_moved` stays below 0."""
    paths, stream, state = moves.paths, moves.stream, moves.timed.state
    state.first_moved, state.last_moved, moves.state.reassigned = state.end, -1, 0
    kind, node = moves.kinds[below(stream, len(moves.kinds))], _any_node(moves, stream)
    if kind <= PASS_JOB and paths.state.waiting:
        _end_a_wait(moves, kind, paths.waiting[below(stream, paths.state.waiting)])
    elif kind <= SWAP:
        _move_nearby(moves, kind, node)
    elif kind <= SWAP_JOBS:
        _move_jobs(moves, kind, node)
    elif kind == REASSIGN:
        _change_machine(moves, node)
    else:
        _pair_on_machine(moves, kind, node)


@routine
def _toss(stream: Array) -> bool:
    return below(stream, 2) == 0


@routine
def _any_node(moves: ListMoves, stream: Array) -> int:
    state = moves.timed.state
    return moves.timed.order[state.begin + below(stream, state.end - state.begin)]


@routine
def _few_along(links: Array, node: int, stream: Array) -> int:
    """The node that lies one or a few steps along the machine."""
    while links[node] != len(links) - 1:
        node = links[node]
        if _toss(stream):
            break
    return node


@inline
def _end_a_wait(moves: ListMoves, kind: int, node: int) -> None:
    """Puts the node ahead of the one that it waited for, or that one behind it."""
    timed, paths, stream, cause = moves.timed, moves.paths, moves.stream, moves.paths.causes[node]
    advances = _toss(stream)
    if kind == PASS_JOB:
        moved = node if advances else cause
        time = timed.starts[cause] - timed.starts[node] - 1 if advances else timed.ends[node] - timed.ends[cause] + 1
        _slide(moves, moves.job_first[moved] if _toss(stream) else signed(moved), time)
        return
    if kind == JUMP_QUEUE and advances:
        cause = _few_along(paths.previous, cause, stream)
    elif kind == JUMP_QUEUE:
        node = _few_along(paths.following, node, stream)
    _shift(moves, node if advances else cause, timed.places[cause if advances else node], _toss(stream))


@inline
def _move_nearby(moves: ListMoves, kind: int, node: int) -> None:
    timed, stream, place = moves.timed, moves.stream, moves.timed.places[node]
    distance = 1 + below(stream, moves.reach >> below(stream, 3))
    if kind != SWAP:
        _shift(moves, node, place + distance if _toss(stream) else place - distance, False)
        return
    other = timed.order[min(place + distance, timed.state.end - 1)]
    if _toss(stream):
        other = _few_along(moves.paths.following, node, stream)
    _exchange(moves, node, other)


@routine
def _exchange(moves: ListMoves, node: int, other: int) -> None:
    place = moves.timed.places[node]
    _shift(moves, node, moves.timed.places[other], False)
    _shift(moves, other, place, False)


@inline
def _move_jobs(moves: ListMoves, kind: int, node: int) -> None:
    timed, stream = moves.timed, moves.stream
    if kind == SLIDE_JOB:
        time = int(moves.stride * (1 << below(stream, 4)) * (2 * uniform(stream) - 1))
    else:
        other = _any_node(moves, stream)
        time = timed.ends[other] - timed.ends[node]
        _slide(moves, moves.job_first[other], -time)
    _slide(moves, moves.job_first[node], time)


@routine
def _slide(moves: ListMoves, first: int, time: int) -> None:
    """Moves a job's operations, from `first` on, to the places of their starts plus that time."""
    timed, last = moves.timed, moves.job_last[first]
    for index in range(last - first + 1):
        node = unsigned32(last - index if time > 0 else first + index)
        low, size, start = timed.state.begin, timed.state.end - timed.state.begin, timed.starts[node] + time
        while size > 1:
            half = size >> 1
            low, size = low + half * (timed.starts[timed.committed_order[unsigned(low + half)]] < start), size - half
        if (low - timed.places[node]) * time > 0:
            _shift(moves, node, low, False)


@inline
def _change_machine(moves: ListMoves, node: int) -> None:
    paths, stream = moves.paths, moves.stream
    if paths.state.waiting and below(stream, 3):
        node = paths.waiting[below(stream, paths.state.waiting)]
        node = node if _toss(stream) else paths.causes[node]
    option = _some_option(moves, node, stream, False)
    if option != moves.timed.options[node]:
        _reassign(moves, node, option)
        if _toss(stream):
            _shift(moves, node, moves.timed.places[node] + below(stream, moves.reach + 1) - moves.reach // 2, False)


@routine
def _some_option(moves: ListMoves, node: int, stream: Array, may_stay: bool) -> int:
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


@inline
def _pair_on_machine(moves: ListMoves, kind: int, node: int) -> None:
    """Finds a nearby node on one of the operation's machines: to trade machines with, or of the same family."""
    shop, timed, stream, rules = moves.shop, moves.timed, moves.stream, moves.timed.partial.rules
    own, option = signed(timed.options[node]), _some_option(moves, node, stream, kind == JOIN_BATCH)
    if node >= shop.operations or (kind == SWAP_MACHINES and option == own):
        return
    step, place = 1 if _toss(stream) else -1, timed.places[node]
    for _ in range(2 * moves.reach):
        place += step
        if not timed.state.begin <= place < timed.state.end:
            return
        other = timed.order[unsigned(place)]
        if shop.machines[timed.options[other]] != shop.machines[option] or other >= shop.operations:
            continue
        if kind == SWAP_MACHINES and below(stream, 4):
            for back in range(shop.first_option[other], shop.first_option[other + 1]):
                if shop.machines[back] == shop.machines[own]:
                    _reassign(moves, node, option)
                    _reassign(moves, other, signed(back))
                    if _toss(stream):
                        _exchange(moves, node, other)
            return
        adjacent = other == moves.paths.previous[node] or other == moves.paths.following[node]
        if kind == JOIN_BATCH and family_of(rules, other) == family_of(rules, node) and not adjacent:
            if option != own:
                _reassign(moves, node, option)
            _shift(moves, node, place - step * below(stream, 2), False)
            return


@routine
def _shift(moves: ListMoves, node: int, target: int, with_queues: bool) -> None:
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
def _reassign(moves: ListMoves, node: int, option: int) -> None:
    row = moves.old_options[moves.state.reassigned]
    row[0], row[1] = node, moves.timed.options[node]
    moves.state.reassigned += 1
    _set_option(moves, node, unsigned32(option))
    _touch(moves, node, moves.timed.places[node])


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
    for place in range(timed.state.first_moved, timed.state.last_moved + 1):
        node = timed.order[unsigned(place)] = timed.committed_order[unsigned(place)]
        timed.places[node] = place
