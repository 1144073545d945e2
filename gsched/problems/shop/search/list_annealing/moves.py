"""The moves of the plant search. Most start from an operation that delays a costly job.

Reversing an arc of a late job's critical path is from Kreipl (2000) and Mati, Dauzère-Pérès and Lahlou (2011); here the
arc may also be a resource's. The others move whole jobs, join a family's batch, or change machines.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, signed, unsigned, unsigned32
from gsched.kernels.random import below, uniform
from gsched.problems.shop.model.measures import SETUPS
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.list_annealing.edits import Editor, reassign, shift
from gsched.problems.shop.timing.rules import family_of

OVERTAKE, JUMP_QUEUE, PASS_JOB, NUDGE, SWAP, SLIDE_JOB, SWAP_JOBS, REASSIGN, SWAP_MACHINES, JOIN_BATCH = range(10)
SHARES = np.array([40, 12, 10, 4, 5, 4, 1, 14, 14, 6])
REACH_PER_MACHINE = 4  # places that count as near


@bundle
class ListMoves(NamedTuple):
    stream: Array
    kinds: Array  # each as often as its share
    job_first: Array  # by node: its job's first node, and its last; maintenance is a job of its own
    job_last: Array
    reach: int
    stride: float  # the time by which a job slides


def new_moves(context: Context, stream: Array) -> ListMoves:
    instance, nodes = context.instance, len(context.arrays.releases)
    shares = SHARES.copy()
    shares[[REASSIGN, SWAP_MACHINES]] *= len(instance.option_times) > len(instance.operations)
    shares[JOIN_BATCH] *= SETUPS in instance.rules
    bounds = np.append(instance.first_operation, np.arange(len(instance.operations), nodes) + 1)
    sizes = np.diff(bounds)
    return ListMoves(
        stream=stream,
        kinds=np.repeat(np.arange(len(shares), dtype=np.uint8), shares),
        job_first=np.repeat(bounds[:-1], sizes),
        job_last=np.repeat(bounds[1:] - 1, sizes),
        reach=REACH_PER_MACHINE * len(instance.machines),
        stride=context.mean_time,
    )


@routine
def propose(editor: Editor, moves: ListMoves) -> None:
    """Makes one random move, which may turn out to be none."""
    paths, stream = editor.paths, moves.stream
    kind, node = moves.kinds[below(stream, len(moves.kinds))], _any_node(editor, stream)
    if kind <= PASS_JOB and paths.state.delayed:
        _end_a_wait(editor, moves, kind, paths.delayed[below(stream, paths.state.delayed)])
    elif kind <= SWAP:
        _move_nearby(editor, moves, kind, node)
    elif kind <= SWAP_JOBS:
        _move_jobs(editor, moves, kind, node)
    elif kind == REASSIGN:
        _change_machine(editor, moves, node)
    else:
        _meet_on_machine(editor, moves, kind, node)


@routine
def _toss(stream: Array) -> bool:
    return below(stream, 2) == 0


@routine
def _any_node(editor: Editor, stream: Array) -> int:
    state = editor.timed.state
    return editor.timed.order[state.first + below(stream, state.last - state.first)]


@routine
def _further(links: Array, node: int, stream: Array) -> int:
    """One or a few nodes along the machine."""
    while links[node] != len(links) - 1:
        node = links[node]
        if _toss(stream):
            break
    return node


@inline
def _end_a_wait(editor: Editor, moves: ListMoves, kind: int, node: int) -> None:
    """Puts the node ahead of the one that it waited for, or that one behind it."""
    timed, paths, stream, cause = editor.timed, editor.paths, moves.stream, editor.paths.causes[node]
    advances = _toss(stream)
    if kind == PASS_JOB:
        mover = node if advances else cause
        time = timed.starts[cause] - timed.starts[node] - 1 if advances else timed.ends[node] - timed.ends[cause] + 1
        _slide(editor, moves, moves.job_first[mover] if _toss(stream) else signed(mover), time)
        return
    if kind == JUMP_QUEUE and advances:
        cause = _further(paths.previous, cause, stream)
    elif kind == JUMP_QUEUE:
        node = _further(paths.following, node, stream)
    shift(editor, node if advances else cause, timed.places[cause if advances else node], _toss(stream))


@inline
def _move_nearby(editor: Editor, moves: ListMoves, kind: int, node: int) -> None:
    timed, stream, place = editor.timed, moves.stream, editor.timed.places[node]
    distance = 1 + below(stream, moves.reach >> below(stream, 3))
    if kind != SWAP:
        shift(editor, node, place + distance if _toss(stream) else place - distance, False)
        return
    other = timed.order[min(place + distance, timed.state.last - 1)]
    if _toss(stream):
        other = _further(editor.paths.following, node, stream)
    _exchange(editor, node, other)


@routine
def _exchange(editor: Editor, node: int, other: int) -> None:
    place = editor.timed.places[node]
    shift(editor, node, editor.timed.places[other], False)
    shift(editor, other, place, False)


@inline
def _move_jobs(editor: Editor, moves: ListMoves, kind: int, node: int) -> None:
    timed, stream = editor.timed, moves.stream
    if kind == SLIDE_JOB:
        time = int(moves.stride * (1 << below(stream, 4)) * (2 * uniform(stream) - 1))
    else:
        other = _any_node(editor, stream)
        time = timed.ends[other] - timed.ends[node]
        _slide(editor, moves, moves.job_first[other], -time)
    _slide(editor, moves, moves.job_first[node], time)


@routine
def _slide(editor: Editor, moves: ListMoves, first: int, time: int) -> None:
    """Moves a job's operations, from `first` on, to the places of their starts plus that time."""
    timed, last = editor.timed, moves.job_last[first]
    for index in range(last - first + 1):
        node = unsigned32(last - index if time > 0 else first + index)
        low, size, start = timed.state.first, timed.state.last - timed.state.first, timed.starts[node] + time
        while size > 1:
            half = size >> 1
            low, size = low + half * (timed.starts[timed.committed_order[unsigned(low + half)]] < start), size - half
        if (low - timed.places[node]) * time > 0:
            shift(editor, node, low, False)


@inline
def _change_machine(editor: Editor, moves: ListMoves, node: int) -> None:
    paths, stream = editor.paths, moves.stream
    if paths.state.delayed and below(stream, 3):
        node = paths.delayed[below(stream, paths.state.delayed)]
        node = node if _toss(stream) else paths.causes[node]
    option = _some_option(editor, node, stream, False)
    if option != editor.timed.options[node]:
        reassign(editor, node, option)
        if _toss(stream):
            shift(editor, node, editor.timed.places[node] + below(stream, moves.reach + 1) - moves.reach // 2, False)


@routine
def _some_option(editor: Editor, node: int, stream: Array, may_stay: bool) -> int:
    """Where there are many, the quicker of two draws."""
    shop, current = editor.shop, signed(editor.timed.options[node])
    first = signed(shop.first_option[node])
    count = signed(shop.first_option[node + 1]) - first
    option, other = first + below(stream, count), first + below(stream, count)
    if count > 3 and shop.times[other] < shop.times[option]:
        option = other
    if option == current and not may_stay:
        option = first + (current - first + 1 + below(stream, count - 1)) % count
    return option


@inline
def _meet_on_machine(editor: Editor, moves: ListMoves, kind: int, node: int) -> None:
    """Finds a nearby node on one of the operation's machines: to trade machines with, or of the same family."""
    shop, timed, stream, rules = editor.shop, editor.timed, moves.stream, editor.timed.partial.rules
    own, option = signed(timed.options[node]), _some_option(editor, node, stream, kind == JOIN_BATCH)
    if node >= shop.operations or (kind == SWAP_MACHINES and option == own):
        return
    step, place = 1 if _toss(stream) else -1, timed.places[node]
    for _ in range(2 * moves.reach):
        place += step
        if not timed.state.first <= place < timed.state.last:
            return
        other = timed.order[unsigned(place)]
        if shop.machines[timed.options[other]] != shop.machines[option] or other >= shop.operations:
            continue
        if kind == SWAP_MACHINES and below(stream, 4):
            for back in range(shop.first_option[other], shop.first_option[other + 1]):
                if shop.machines[back] == shop.machines[own]:
                    reassign(editor, node, option)
                    reassign(editor, other, signed(back))
                    if _toss(stream):
                        _exchange(editor, node, other)
            return
        adjacent = other == editor.paths.previous[node] or other == editor.paths.following[node]
        if kind == JOIN_BATCH and family_of(rules, other) == family_of(rules, node) and not adjacent:
            if option != own:
                reassign(editor, node, option)
            shift(editor, node, place - step * below(stream, 2), False)
            return
