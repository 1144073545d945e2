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
from gsched.problems.shop.search.cost_function import mean_time
from gsched.problems.shop.search.list_annealing.edits import Editor, reassign, shift
from gsched.problems.shop.timing.rules import family_of

OVERTAKE, JUMP_QUEUE, PASS_JOB, NUDGE, SWAP, SLIDE_JOB, SWAP_JOBS, REASSIGN, SWAP_MACHINES, JOIN_BATCH = range(10)
SHARES = np.array([40, 12, 10, 4, 5, 4, 1, 14, 14, 6])
REACH_PER_MACHINE = 4  # places that count as near


@bundle
class Moves(NamedTuple):
    stream: Array
    kinds: Array  # each as often as its share
    job_first: Array  # by node: its job's first node, and its last; maintenance is a job of its own
    job_last: Array
    reach: int
    stride: float  # the time by which a job slides


def new_moves(context: Context, stream: Array) -> Moves:
    instance, nodes = context.instance, len(context.arrays.releases)
    shares = SHARES.copy()
    shares[[REASSIGN, SWAP_MACHINES]] *= len(instance.option_times) > len(instance.operations)
    shares[JOIN_BATCH] *= SETUPS in instance.rules
    bounds = np.append(instance.first_operation, np.arange(len(instance.operations), nodes) + 1)
    sizes = np.diff(bounds)
    return Moves(
        stream=stream,
        kinds=np.repeat(np.arange(len(shares), dtype=np.uint8), shares),
        job_first=np.repeat(bounds[:-1], sizes),
        job_last=np.repeat(bounds[1:] - 1, sizes),
        reach=REACH_PER_MACHINE * len(instance.machines),
        stride=mean_time(context),
    )


@routine
def propose(editor: Editor, moves: Moves) -> None:
    """Makes one random move, which may turn out to be none."""
    blame, stream = editor.blame, moves.stream
    kind, node = moves.kinds[below(stream, len(moves.kinds))], _any_node(editor, stream)
    if kind <= PASS_JOB and blame.state.contested:
        _end_a_wait(editor, moves, kind, blame.contested[below(stream, blame.state.contested)])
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
    state = editor.plan.state
    return editor.plan.order[state.first + below(stream, state.last - state.first)]


@routine
def _further(links: Array, node: int, stream: Array) -> int:
    """One or a few nodes along the machine."""
    while links[node] != len(links) - 1:
        node = links[node]
        if _toss(stream):
            break
    return node


@inline
def _end_a_wait(editor: Editor, moves: Moves, kind: int, node: int) -> None:
    """Puts the node ahead of the one that it waited for, or that one behind it."""
    plan, blame, stream, cause = editor.plan, editor.blame, moves.stream, editor.blame.causes[node]
    advances = _toss(stream)
    if kind == PASS_JOB:
        mover = node if advances else cause
        time = plan.starts[cause] - plan.starts[node] - 1 if advances else plan.ends[node] - plan.ends[cause] + 1
        _slide(editor, moves, moves.job_first[mover] if _toss(stream) else signed(mover), time)
        return
    if kind == JUMP_QUEUE and advances:
        cause = _further(blame.previous, cause, stream)
    elif kind == JUMP_QUEUE:
        node = _further(blame.following, node, stream)
    shift(editor, node if advances else cause, plan.places[cause if advances else node], _toss(stream))


@inline
def _move_nearby(editor: Editor, moves: Moves, kind: int, node: int) -> None:
    plan, stream, place = editor.plan, moves.stream, editor.plan.places[node]
    distance = 1 + below(stream, moves.reach >> below(stream, 3))
    if kind != SWAP:
        shift(editor, node, place + distance if _toss(stream) else place - distance, False)
        return
    other = plan.order[min(place + distance, plan.state.last - 1)]
    if _toss(stream):
        other = _further(editor.blame.following, node, stream)
    _exchange(editor, node, other)


@routine
def _exchange(editor: Editor, node: int, other: int) -> None:
    place = editor.plan.places[node]
    shift(editor, node, editor.plan.places[other], False)
    shift(editor, other, place, False)


@inline
def _move_jobs(editor: Editor, moves: Moves, kind: int, node: int) -> None:
    plan, stream = editor.plan, moves.stream
    if kind == SLIDE_JOB:
        time = int(moves.stride * (1 << below(stream, 4)) * (2 * uniform(stream) - 1))
    else:
        other = _any_node(editor, stream)
        time = plan.ends[other] - plan.ends[node]
        _slide(editor, moves, moves.job_first[other], -time)
    _slide(editor, moves, moves.job_first[node], time)


@routine
def _slide(editor: Editor, moves: Moves, first: int, time: int) -> None:
    """Moves a job's operations, from `first` on, to the places of their starts plus that time."""
    plan, last = editor.plan, moves.job_last[first]
    for index in range(last - first + 1):
        node = unsigned32(last - index if time > 0 else first + index)
        low, size, start = plan.state.first, plan.state.last - plan.state.first, plan.starts[node] + time
        while size > 1:
            half = size >> 1
            low, size = low + half * (plan.starts[plan.kept_order[unsigned(low + half)]] < start), size - half
        if (low - plan.places[node]) * time > 0:
            shift(editor, node, low, False)


@inline
def _change_machine(editor: Editor, moves: Moves, node: int) -> None:
    blame, stream = editor.blame, moves.stream
    if blame.state.contested and below(stream, 3):
        node = blame.contested[below(stream, blame.state.contested)]
        node = node if _toss(stream) else blame.causes[node]
    option = _some_option(editor, node, stream, False)
    if option != editor.plan.options[node]:
        reassign(editor, node, option)
        if _toss(stream):
            shift(editor, node, editor.plan.places[node] + below(stream, moves.reach + 1) - moves.reach // 2, False)


@routine
def _some_option(editor: Editor, node: int, stream: Array, may_stay: bool) -> int:
    """Where there are many, the quicker of two draws."""
    shop, current = editor.shop, signed(editor.plan.options[node])
    first = signed(shop.first_option[node])
    count = signed(shop.first_option[node + 1]) - first
    option, other = first + below(stream, count), first + below(stream, count)
    if count > 3 and shop.times[other] < shop.times[option]:
        option = other
    if option == current and not may_stay:
        option = first + (current - first + 1 + below(stream, count - 1)) % count
    return option


@inline
def _meet_on_machine(editor: Editor, moves: Moves, kind: int, node: int) -> None:
    """Finds a nearby node on one of the operation's machines: to trade machines with, or of the same family."""
    shop, plan, stream, rules = editor.shop, editor.plan, moves.stream, editor.plan.floor.rules
    own, option = signed(plan.options[node]), _some_option(editor, node, stream, kind == JOIN_BATCH)
    if node >= shop.operations or (kind == SWAP_MACHINES and option == own):
        return
    step, place = 1 if _toss(stream) else -1, plan.places[node]
    for _ in range(2 * moves.reach):
        place += step
        if not plan.state.first <= place < plan.state.last:
            return
        other = plan.order[unsigned(place)]
        if shop.machines[plan.options[other]] != shop.machines[option] or other >= shop.operations:
            continue
        if kind == SWAP_MACHINES and below(stream, 4):
            for back in range(shop.first_option[other], shop.first_option[other + 1]):
                if shop.machines[back] == shop.machines[own]:
                    reassign(editor, node, option)
                    reassign(editor, other, signed(back))
                    if _toss(stream):
                        _exchange(editor, node, other)
            return
        adjacent = other == editor.blame.previous[node] or other == editor.blame.following[node]
        if kind == JOIN_BATCH and family_of(rules, other) == family_of(rules, node) and not adjacent:
            if option != own:
                reassign(editor, node, option)
            shift(editor, node, place - step * below(stream, 2), False)
            return
