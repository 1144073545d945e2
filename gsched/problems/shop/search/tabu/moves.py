"""The tabu search's neighbourhood: moves of the nodes on one critical path, estimated from heads and tails."""

import numpy as np

from gsched.kernels.jit import inline, routine, unsigned, unsigned32
from gsched.kernels.random import below
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.tabu.choice import TabuMoves, pair_slot
from gsched.problems.shop.search.tabu.graph import NEVER, DisjunctiveGraph, by_job, sequence_of
from gsched.problems.shop.search.tabu.reassignment import reassign
from gsched.problems.shop.search.tabu.shifts import shift_within
from gsched.problems.shop.timing.precedence import lag

LEAST_TENURE, TENURE_RANGE = 4, 6


@routine
def _critical_path(shop: ShopArrays, graph: DisjunctiveGraph, moves: TabuMoves) -> int:
    """Writes a random longest path into `path`, from its start, and returns its number of nodes."""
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
        in_job = shop.successors.only[node] if shop.chains else _critical_successor(shop, graph, moves, node)
        node = on_machine if tails.lengths[on_machine] + (coins >> (count & 31) & 1) > by_job(tails, node) else in_job
    return count


@inline
def _critical_successor(shop: ShopArrays, graph: DisjunctiveGraph, moves: TabuMoves, node: int) -> int:
    arcs, tails, chosen, ties = shop.successors, graph.tails, unsigned32(len(graph.order)), 0
    for arc in range(arcs.first[node], arcs.first[node + 1]):
        other = arcs.nodes[unsigned(arc)]
        if tails.lengths[other] + lag(arcs, arc, graph.machines[node], graph.machines[other]) == by_job(tails, node):
            ties += 1
            if ties == 1 or below(moves.stream, ties) == 0:
                chosen = other
    return chosen


@routine
def choose_move(shop: ShopArrays, graph: DisjunctiveGraph, moves: TabuMoves) -> tuple[int, int, int]:
    """The node, option and place of the best allowed move, or else of a forbidden one; the node is -1 if there is none.

    The move's reversal becomes tabu.
    """
    moves.allowed.score, moves.allowed.ties, moves.forbidden.ties, moves.current.longest = np.inf, 0, 0, -NEVER
    path, first = moves.path[: _critical_path(shop, graph, moves)], 0
    for last in range(len(path)):
        inner = last + 1 < len(path)
        if inner and graph.tails.neighbours[path[unsigned(last)]] == path[unsigned(last + 1)]:
            continue
        if first < last:
            # A new first node of the path's first block gains nothing, but for release times; likewise at the end.
            front, back = first > 0 or shop.releases[path[0]] > 0, inner or path[unsigned(last)] >= shop.operations
            shift_within(shop, graph, moves, first, last, front, back)
        first = last + 1
    if len(shop.times) > len(graph.order):
        _try_other_machines(shop, graph, moves, len(path))
    chosen = moves.allowed if moves.allowed.ties else moves.forbidden
    if not chosen.ties:
        return -1, 0, 0
    _forbid_return(shop, graph, moves, chosen.node, chosen.option, chosen.place, len(path))
    return chosen.node, chosen.option, chosen.place


@inline
def _try_other_machines(shop: ShopArrays, graph: DisjunctiveGraph, moves: TabuMoves, path_nodes: int) -> None:
    for node in moves.path[:path_nodes]:
        reassign(shop, graph, moves, node, 0)
    if shop.weights.total_workload or shop.weights.max_workload:
        for node in graph.order:
            if graph.heads.lengths[node] - graph.times[node] + graph.tails.lengths[node] < moves.current.length:
                reassign(shop, graph, moves, node, moves.current.length)


@inline
def _forbid_return(
    shop: ShopArrays, graph: DisjunctiveGraph, moves: TabuMoves, node: int, option: int, place: int, path_nodes: int
) -> None:
    """Tenures are random, and longer on a longer critical path."""
    soonest = moves.current.clock + LEAST_TENURE
    moves.current.clock += 1
    if option != graph.options[node]:
        moves.option_tabu[graph.options[node]] = soonest + below(moves.stream, TENURE_RANGE + path_nodes // 2)
        return
    until = soonest + 1 + below(moves.stream, TENURE_RANGE + path_nodes // 12)
    sequence, old_place = sequence_of(shop, graph, graph.machines[node]), graph.places[node]
    for other in sequence[old_place + 1 : place + 1]:
        moves.pair_tabu[pair_slot(node, other)] = until
    for other in sequence[place:old_place]:
        moves.pair_tabu[pair_slot(other, node)] = until
