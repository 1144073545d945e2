"""Moves within a critical block: those of Zhang et al. (2007), with the estimate of Balas and Vazacopoulos (1998).

Each estimate costs O(1). A routine is written for moves toward the end, and is given the sides swapped and a
direction of -1 for their mirror images. Nodes are named by their index in the critical path.
"""

from gsched.kernels.jit import inline, routine, unsigned
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.tabu.choice import TabuMoves, consider, pair_slot
from gsched.problems.shop.search.tabu.graph import NEVER, DisjunctiveGraph, PathLengths, by_job, by_machine, may_pass
from gsched.problems.shop.timing.precedence import end_after


@inline
def shift_within(
    shop: ShopArrays, graph: DisjunctiveGraph, moves: TabuMoves, first: int, last: int, front: bool, back: bool
) -> None:
    """Tries the block's shifts. `front` and `back` say whether another node at that end could gain anything."""
    heads, tails = graph.heads, graph.tails
    _first_inward(shop, graph, moves, heads, tails, 1, first, last, front)
    if last > first + 1:
        _first_inward(shop, graph, moves, tails, heads, -1, last, first, back)
        if back:
            _inner_to_end(shop, graph, moves, heads, tails, 1, first, last)
        if front:
            _inner_to_end(shop, graph, moves, tails, heads, -1, last, first)


@inline
def _first_inward(
    shop: ShopArrays,
    graph: DisjunctiveGraph,
    moves: TabuMoves,
    near: PathLengths,
    far: PathLengths,
    direction: int,
    first: int,
    last: int,
    each: bool,
) -> None:
    """The first node behind each of the others, or only behind the last."""
    node, index, passed = moves.path[unsigned(first)], first, NEVER
    end, head, tail, time = by_machine(near, node), by_job(near, node), by_job(far, node), graph.times[node]
    while index != last:
        index += direction
        other = moves.path[unsigned(index)]
        end = end_after(by_job(near, other), end, graph.times[other])
        passed = max(passed, end + by_job(far, other))
        length = max(passed, end_after(head, end, time) + max(tail, by_machine(far, other)))
        if length <= moves.current.longest and (each or index == last):
            _try(shop, graph, moves, near, far, direction, first, index, length)


@inline
def _inner_to_end(
    shop: ShopArrays,
    graph: DisjunctiveGraph,
    moves: TabuMoves,
    near: PathLengths,
    far: PathLengths,
    direction: int,
    first: int,
    last: int,
) -> None:
    """Each inner node behind the last. The stretch that it passes grows by one node at a time, at its front."""
    node = moves.path[unsigned(last)]
    beyond, index = by_machine(far, node), last - direction
    # The work of the stretch, and its longest paths: from a job to its end, from its start to a job, and job to job.
    work = graph.times[node]
    end, span = by_job(near, node) + work, work + by_job(far, node)
    passed = by_job(near, node) + span
    while index != first:
        node = moves.path[unsigned(index)]
        free, head, tail, time = by_machine(near, node), by_job(near, node), by_job(far, node), graph.times[node]
        length = max(passed, free + span, end_after(end, free + work, time) + max(tail, beyond))
        if length <= moves.current.longest:
            _try(shop, graph, moves, near, far, direction, index, last, length)
        work += time
        end, span = max(end, head + work), end_after(tail, span, time)
        passed, index = max(passed, head + span), index - direction


@routine
def _try(
    shop: ShopArrays,
    graph: DisjunctiveGraph,
    moves: TabuMoves,
    near: PathLengths,
    far: PathLengths,
    direction: int,
    start: int,
    goal: int,
    length: int,
) -> None:
    """Few shifts are short enough to get here, so only they are tested for cycles and tabus."""
    node, other, current = moves.path[unsigned(start)], moves.path[unsigned(goal)], moves.current
    if not may_pass(shop, graph, near, far, direction, node, other):
        return
    tabu = False
    for step in range(direction * (goal - start)):
        passed = moves.path[unsigned(goal - direction * step)]
        tabu |= moves.pair_tabu[pair_slot(passed, node) if direction > 0 else pair_slot(node, passed)] > current.clock
    estimate = current.workloads + shop.weights.makespan * length
    if consider(moves, node, graph.options[node], graph.places[other], estimate, estimate, tabu):
        current.longest = length if shop.weights.makespan else current.longest
