"""The tabu search's neighbourhood: moves of the nodes on one critical path, estimated from heads and tails.

Shifts within a block are those of Zhang et al. (2007), with the O(1) estimate of Balas and Vazacopoulos (1998). They
are written for moves toward the end; swapping `near` and `far` with a direction of -1 gives the mirror image, and they
name nodes by their index in the path. Changes of machine use the cycle-free places of Mastrolilli and Gambardella
(2000).
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, signed, unsigned, unsigned32
from gsched.kernels.random import below
from gsched.problems.shop.model.arrays import ShopArrays, weigh
from gsched.problems.shop.search.tabu import tuned
from gsched.problems.shop.search.tabu.graph import NEVER, DisjunctiveGraph, PathLengths, new_graph, sequence_of
from gsched.problems.shop.timing.precedence import end_after, lag

PAIR_SLOTS = 1 << 14


@bundle
class TabuMoves(NamedTuple):
    """A walk's graph, its tabu lists, and the best moves seen while it chooses one."""

    shop: ShopArrays
    graph: DisjunctiveGraph
    stream: Array
    surcharges: Array  # by option: steers the search toward assignments that leave room
    option_tabu: Array  # by option: the iteration until which a node may not return to it
    pair_tabu: Array  # hashed by (a, b): the iteration until which a may not be put before b again
    path: Array  # the nodes of one critical path
    current: Any  # the solution's figures; `aspiration` is the walk's best value; no shift beyond `longest` can win
    allowed: Any  # the best move that is not tabu
    forbidden: Any  # a random one that is, in case none is allowed


def new_moves(shop: ShopArrays, stream: Array) -> TabuMoves:
    return TabuMoves(
        shop=shop,
        graph=new_graph(shop),
        stream=stream,
        surcharges=np.zeros(len(shop.times)),
        option_tabu=np.zeros(len(shop.times), np.int64),
        pair_tabu=np.zeros(PAIR_SLOTS, np.int64),
        path=np.zeros(len(shop.releases), np.uint32),
        current=record(
            clock=0, length=0, longest=0, aspiration=0, workloads=0, total_load=0, busiest=0, most_load=0, second_load=0
        ),
        allowed=record(node=0, option=0, place=0, ties=0, score=0.0),
        forbidden=record(node=0, option=0, place=0, ties=0, score=0.0),
    )


@routine
def _critical_path(moves: TabuMoves) -> int:
    """Writes a random longest path into `path`, from its start, and returns its number of nodes."""
    shop, graph = moves.shop, moves.graph
    none, tails, ties, count = len(graph.order), graph.tails, 0, 0
    node = unsigned32(none)
    for first in graph.heads.origins:
        if shop.releases[first] + tails.lengths[first] == moves.current.length:
            ties += 1
            if below(moves.stream, ties) == 0:
                node = first
    coins = below(moves.stream, 1 << 32)
    while node != none:
        moves.path[unsigned(count)] = node
        count += 1
        on_machine = tails.neighbours[node]
        in_job = shop.successors.only[node] if shop.chains else _critical_successor(moves, node)
        node = on_machine if tails.lengths[on_machine] + (coins >> (count & 31) & 1) > tails.by_job(node) else in_job
    return count


@inline
def _critical_successor(moves: TabuMoves, node: int) -> int:
    graph = moves.graph
    arcs, tails, chosen, ties = moves.shop.successors, graph.tails, unsigned32(len(graph.order)), 0
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        other = arcs.nodes[unsigned(arc)]
        if tails.lengths[other] + lag(arcs, arc, graph.machines[node], graph.machines[other]) == tails.by_job(node):
            ties += 1
            if ties == 1 or below(moves.stream, ties) == 0:
                chosen = other
    return chosen


@routine
def choose_move(moves: TabuMoves) -> tuple[int, int, int]:
    """The node, option and place of the best allowed move, or else of a forbidden one; the node is -1 if there is none.

    The move's reversal becomes tabu.
    """
    shop, graph = moves.shop, moves.graph
    moves.allowed.score, moves.allowed.ties, moves.forbidden.ties, moves.current.longest = np.inf, 0, 0, -NEVER
    path, first = moves.path[: _critical_path(moves)], 0
    for last in range(len(path)):
        inner = last + 1 < len(path)
        if inner and graph.tails.neighbours[path[unsigned(last)]] == path[unsigned(last + 1)]:
            continue
        if first < last:
            # A new first node of the path's first block gains nothing, but for release times; likewise at the end.
            front, back = first > 0 or shop.releases[path[0]] > 0, inner or path[unsigned(last)] >= shop.operations
            _shift_within(moves, first, last, front, back)
        first = last + 1
    if len(shop.times) > len(graph.order):
        _try_other_machines(moves, len(path))
    chosen = moves.allowed if moves.allowed.ties else moves.forbidden
    if not chosen.ties:
        return -1, 0, 0
    _forbid_return(moves, chosen.node, chosen.option, chosen.place, len(path))
    return chosen.node, chosen.option, chosen.place


@inline
def _try_other_machines(moves: TabuMoves, path_nodes: int) -> None:
    shop, graph = moves.shop, moves.graph
    for node in moves.path[:path_nodes]:
        _reassign(moves, node, 0)
    if shop.weights.total_workload or shop.weights.max_workload:
        for node in graph.order:
            if graph.heads.lengths[node] - graph.times[node] + graph.tails.lengths[node] < moves.current.length:
                _reassign(moves, node, moves.current.length)


@inline
def _forbid_return(moves: TabuMoves, node: int, option: int, place: int, path_nodes: int) -> None:
    """Makes the move's reversal tabu, for a random tenure that grows with the critical path."""
    graph = moves.graph
    soonest = moves.current.clock + tuned.LEAST_TENURE
    moves.current.clock += 1
    if option != graph.options[node]:
        moves.option_tabu[graph.options[node]] = soonest + below(moves.stream, tuned.TENURE_RANGE + path_nodes // 2)
        return
    until = soonest + 1 + below(moves.stream, tuned.TENURE_RANGE + path_nodes // 12)
    sequence, old_place = sequence_of(graph, graph.machines[node]), graph.places[node]
    for other in sequence[old_place + 1 : place + 1]:
        moves.pair_tabu[_pair_slot(node, other)] = until
    for other in sequence[place:old_place]:
        moves.pair_tabu[_pair_slot(other, node)] = until


@inline
def _shift_within(moves: TabuMoves, first: int, last: int, front: bool, back: bool) -> None:
    """Tries the block's shifts. `front` and `back` say whether another node at that end could gain anything."""
    heads, tails = moves.graph.heads, moves.graph.tails
    _first_inward(moves, heads, tails, 1, first, last, front)
    if last > first + 1:
        _first_inward(moves, tails, heads, -1, last, first, back)
        if back:
            _inner_to_end(moves, heads, tails, 1, first, last)
        if front:
            _inner_to_end(moves, tails, heads, -1, last, first)


@inline
def _first_inward(
    moves: TabuMoves, near: PathLengths, far: PathLengths, direction: int, first: int, last: int, each: bool
) -> None:
    """Tries the block's first node behind each of the others, or only behind the last."""
    graph = moves.graph
    node, index, passed = moves.path[unsigned(first)], first, NEVER
    end, head, tail, time = near.by_machine(node), near.by_job(node), far.by_job(node), graph.times[node]
    while index != last:
        index += direction
        other = moves.path[unsigned(index)]
        end = end_after(near.by_job(other), end, graph.times[other])
        passed = max(passed, end + far.by_job(other))
        length = max(passed, end_after(head, end, time) + max(tail, far.by_machine(other)))
        if length <= moves.current.longest and (each or index == last):
            _try_shift(moves, near, far, direction, first, index, length)


@inline
def _inner_to_end(moves: TabuMoves, near: PathLengths, far: PathLengths, direction: int, first: int, last: int) -> None:
    """Tries each inner node behind the last. The stretch that it passes grows by one node at a time, at its front."""
    graph = moves.graph
    node = moves.path[unsigned(last)]
    beyond, index = far.by_machine(node), last - direction
    # The work of the stretch, and its longest paths: from a job to its end, from its start to a job, and job to job.
    work = graph.times[node]
    end, span = near.by_job(node) + work, work + far.by_job(node)
    passed = near.by_job(node) + span
    while index != first:
        node = moves.path[unsigned(index)]
        free, head, tail, time = near.by_machine(node), near.by_job(node), far.by_job(node), graph.times[node]
        length = max(passed, free + span, end_after(end, free + work, time) + max(tail, beyond))
        if length <= moves.current.longest:
            _try_shift(moves, near, far, direction, index, last, length)
        work += time
        end, span = max(end, head + work), end_after(tail, span, time)
        passed, index = max(passed, head + span), index - direction


@routine
def _try_shift(
    moves: TabuMoves, near: PathLengths, far: PathLengths, direction: int, start: int, goal: int, length: int
) -> None:
    """Few shifts are short enough to get here, so only they are tested for cycles and tabus."""
    graph, weight = moves.graph, moves.shop.weights.makespan
    node, other, current = moves.path[unsigned(start)], moves.path[unsigned(goal)], moves.current
    if not graph.may_pass(near, far, direction, node, other):
        return
    tabu = False
    for step in range(direction * (goal - start)):
        passed = moves.path[unsigned(goal - direction * step)]
        tabu |= moves.pair_tabu[_pair_slot(passed, node) if direction > 0 else _pair_slot(node, passed)] > current.clock
    estimate = current.workloads + weight * length
    if _consider(moves, node, graph.options[node], graph.places[other], estimate, estimate, tabu):
        current.longest = length if weight else current.longest


@inline
def _workload_cost(moves: TabuMoves, node: int, option: int) -> int:
    """The weighted workloads after the node takes the option."""
    shop, graph = moves.shop, moves.graph
    current, machine, time = moves.current, graph.machines[node], graph.times[node]
    most = max(current.most_load - time, current.second_load) if machine == current.busiest else current.most_load
    most = max(most, graph.loads[shop.machines[option]] + shop.times[option])
    return weigh(shop.weights, current.total_load - time + shop.times[option], most, 0)


@routine
def _reassign(moves: TabuMoves, node: int, least_length: int) -> None:
    """Tries the node's best place on each other machine. No such move brings the makespan below `least_length`."""
    shop, graph = moves.shop, moves.graph
    none, weight = len(graph.order), shop.weights.makespan
    heads, tails = graph.heads, graph.tails
    head, tail, ends, spans = heads.by_job(node), tails.by_job(node), heads.lengths, tails.lengths
    for index in range(shop.first_option[node], shop.first_option[node + 1]):
        option = unsigned32(index)
        if option == graph.options[node]:
            continue
        machine, time = shop.machines[option], shop.times[option]
        if not shop.chains:
            head, tail = graph.job_head(node, machine), graph.job_tail(node, machine)
        cost = _workload_cost(moves, node, option)
        surcharge = moves.surcharges[option] - moves.surcharges[graph.options[node]]
        if cost + weight * max(least_length, head + time + tail) + surcharge > moves.allowed.score:
            continue
        sequence = sequence_of(graph, machine)
        place, size = 0, len(sequence)
        while size:  # the first node that ends after the head: going before it delays nothing less
            half = size >> 1
            early = ends[sequence[unsigned(place + half)]] <= head
            place, size = (place + half + 1, size - half - 1) if early else (place, half)
        while place and not graph.may_pass(heads, tails, 1, node, sequence[unsigned(place - 1)]):
            place -= 1
        before, best, best_place = sequence[place - 1] if place else unsigned32(none), -NEVER, -1
        while True:
            after = sequence[unsigned(place)] if place < len(sequence) else unsigned32(none)
            length = end_after(head, ends[before], time) + max(tail, spans[after])
            if length < best and (after == none or graph.may_pass(tails, heads, -1, node, after)):
                best, best_place = length, place
            if spans[after] <= tail or not graph.may_pass(heads, tails, 1, node, after):
                break
            before, place = after, place + 1
        if best_place >= 0:
            estimate, tabu = cost + weight * max(least_length, best), moves.option_tabu[option] > moves.current.clock
            _consider(moves, node, option, best_place, estimate, estimate + surcharge, tabu)


@inline
def _consider(moves: TabuMoves, node: int, option: int, place: int, estimate: int, score: float, tabu: bool) -> bool:
    """Keeps the move if it is the best so far, with ties at random. Says whether it is allowed and that good."""
    chosen, allowed = moves.allowed, not tabu or estimate < moves.current.aspiration
    if not allowed:
        if chosen.ties:
            return False
        chosen = moves.forbidden
    elif score > chosen.score:
        return False
    elif score < chosen.score:
        chosen.score, chosen.ties = score, 0
    chosen.ties += 1
    if below(moves.stream, chosen.ties) == 0:
        chosen.node, chosen.option, chosen.place = node, option, place
    return allowed


@inline
def _pair_slot(first: int, second: int) -> int:
    return unsigned((signed(first) * 10_141 + signed(second)) & (PAIR_SLOTS - 1))
