"""The moves on an operation list. All are made of `edits`.

Most let a delayed operation pass the one that it waited for. That reverses an arc of a late job's critical path, as in
Kreipl (2000) and Mati, Dauzère-Pérès and Lahlou (2011); here the arc may also be a resource's. The others move whole
jobs, join a family's batch, or change machines.
"""

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import record
from gsched.kernels.jit import inline, routine, signed, unsigned, unsigned32
from gsched.kernels.random import below, uniform
from gsched.problems.shop.model.measures import BATCHES, SETUPS, WORKERS
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.list_annealing import tuned
from gsched.problems.shop.search.list_annealing.critical_paths import CriticalPaths
from gsched.problems.shop.search.list_annealing.edits import ListMoves, place_at, reassign, shift, some_option, toss
from gsched.problems.shop.search.list_annealing.floor_moves import CHANGE_WORKER, JOIN_LOAD, move_on_floor
from gsched.problems.shop.search.list_annealing.home_moves import GO_HOME, HURRY, MOST_STEPS, move_for_homes
from gsched.problems.shop.search.list_annealing.timed_list import TimedList
from gsched.problems.shop.timing.rules import family_of

# The kinds of move. The first three end a wait: past the cause, past a few more on the machine, or with the whole job.
OVERTAKE, JUMP_QUEUE, PASS_JOB, SHIFT, SWAP, SLIDE_JOB, SWAP_JOBS, REASSIGN, SWAP_MACHINES, JOIN_BATCH = range(10)


def new_moves(context: Context, timed: TimedList, paths: CriticalPaths, stream: Array) -> ListMoves:
    instance, nodes = context.instance, len(context.arrays.releases)
    shares = np.array(tuned.MOVE_SHARES)
    shares[[REASSIGN, SWAP_MACHINES]] *= len(instance.option_times) > len(instance.operations)
    shares[JOIN_BATCH] *= SETUPS in instance.rules
    shares[[CHANGE_WORKER, JOIN_LOAD]] *= [WORKERS in instance.rules, BATCHES in instance.rules]
    shares[[GO_HOME, HURRY]] *= instance.prices_moves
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
        old_options=np.zeros((MOST_STEPS, 2), np.uint32),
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
    elif kind <= JOIN_BATCH:
        _pair_on_machine(moves, kind, node)
    elif kind <= JOIN_LOAD:
        move_on_floor(moves, moves.timed.partial.floor, kind, node)
    else:
        move_for_homes(moves, moves.timed.partial.rules, kind, node)


@routine
def _any_node(moves: ListMoves, stream: Array) -> int:
    state = moves.timed.state
    return moves.timed.order[state.begin + below(stream, state.end - state.begin)]


@routine
def _few_along(links: Array, node: int, stream: Array) -> int:
    """The node that lies one or a few steps along the machine."""
    while links[node] != len(links) - 1:
        node = links[node]
        if toss(stream):
            break
    return node


@inline
def _end_a_wait(moves: ListMoves, kind: int, node: int) -> None:
    """Puts the node ahead of the one that it waited for, or that one behind it."""
    timed, paths, stream, cause = moves.timed, moves.paths, moves.stream, moves.paths.causes[node]
    advances = toss(stream)
    if kind == PASS_JOB:
        moved = node if advances else cause
        time = timed.starts[cause] - timed.starts[node] - 1 if advances else timed.ends[node] - timed.ends[cause] + 1
        _slide(moves, moves.job_first[moved] if toss(stream) else signed(moved), time)
        return
    if kind == JUMP_QUEUE and advances:
        cause = _few_along(paths.previous, cause, stream)
    elif kind == JUMP_QUEUE:
        node = _few_along(paths.following, node, stream)
    shift(moves, node if advances else cause, timed.places[cause if advances else node], toss(stream))


@inline
def _move_nearby(moves: ListMoves, kind: int, node: int) -> None:
    timed, stream, place = moves.timed, moves.stream, moves.timed.places[node]
    distance = 1 + below(stream, moves.reach >> below(stream, 3))
    if kind != SWAP:
        shift(moves, node, place + distance if toss(stream) else place - distance, False)
        return
    other = timed.order[min(place + distance, timed.state.end - 1)]
    if toss(stream):
        other = _few_along(moves.paths.following, node, stream)
    _exchange(moves, node, other)


@routine
def _exchange(moves: ListMoves, node: int, other: int) -> None:
    place = moves.timed.places[node]
    shift(moves, node, moves.timed.places[other], False)
    shift(moves, other, place, False)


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
        place = place_at(timed, timed.starts[node] + time)
        if (place - timed.places[node]) * time > 0:
            shift(moves, node, place, False)


@inline
def _change_machine(moves: ListMoves, node: int) -> None:
    paths, stream = moves.paths, moves.stream
    if paths.state.waiting and below(stream, 3):
        node = paths.waiting[below(stream, paths.state.waiting)]
        node = node if toss(stream) else paths.causes[node]
    option = some_option(moves, node, stream, False)
    if option != moves.timed.options[node]:
        reassign(moves, node, option)
        if toss(stream):
            shift(moves, node, moves.timed.places[node] + below(stream, moves.reach + 1) - moves.reach // 2, False)


@inline
def _pair_on_machine(moves: ListMoves, kind: int, node: int) -> None:
    """Finds a nearby node on one of the operation's machines: to trade machines with, or of the same family."""
    shop, timed, stream, rules = moves.shop, moves.timed, moves.stream, moves.timed.partial.rules
    own, option = signed(timed.options[node]), some_option(moves, node, stream, kind == JOIN_BATCH)
    if node >= shop.operations or (kind == SWAP_MACHINES and option == own):
        return
    step, place = 1 if toss(stream) else -1, timed.places[node]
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
                    reassign(moves, node, option)
                    reassign(moves, other, signed(back))
                    if toss(stream):
                        _exchange(moves, node, other)
            return
        adjacent = other == moves.paths.previous[node] or other == moves.paths.following[node]
        if kind == JOIN_BATCH and family_of(rules, other) == family_of(rules, node) and not adjacent:
            if option != own:
                reassign(moves, node, option)
            shift(moves, node, place - step * below(stream, 2), False)
            return
