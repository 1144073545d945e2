"""The tabu search's neighbourhood: moves of the nodes on one critical path, estimated from heads and tails.

Within a machine: the block moves of Zhang et al. (2007) with the estimate of Balas and Vazacopoulos (1998), found in
O(1) for each place. Between machines: the cycle-free places of Mastrolilli and Gambardella (2000).
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, signed, unsigned, unsigned32
from gsched.kernels.random import below
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.graph import NEVER, Graph, job_head, job_tail, sequence_of
from gsched.problems.shop.timing.precedence import end_after, lag

PAIR_SLOTS = 1 << 14
LEAST_TENURE, TENURE_RANGE = 4, 6


@bundle
class Moves(NamedTuple):
    stream: Array
    surcharges: Array  # by option: steers the search toward assignments that leave room
    option_tabu: Array  # by option: the iteration until which a node may not return to it
    pair_tabu: Array  # hashed by (a, b): the iteration until which a may not be put before b again
    path: Array
    current: Any  # of the walk's solution; `aspiration` is the walk's best value
    allowed: Any  # the best move that is not tabu
    forbidden: Any  # a random one that is, in case none is allowed


def new_moves(shop: ShopArrays, stream: Array) -> Moves:
    return Moves(
        stream=stream,
        surcharges=np.zeros(len(shop.times)),
        option_tabu=np.zeros(len(shop.times), np.int64),
        pair_tabu=np.zeros(PAIR_SLOTS, np.int64),
        path=np.zeros(len(shop.releases), np.uint32),
        current=record(clock=0, length=0, aspiration=0, total_load=0, busiest=0, most_load=0, second_load=0),
        allowed=record(node=0, option=0, place=0, ties=0, score=0.0),
        forbidden=record(node=0, option=0, place=0, ties=0, score=0.0),
    )


@inline
def _pair_slot(first: int, second: int) -> int:
    return (signed(first) * 10_141 + signed(second)) & (PAIR_SLOTS - 1)


@inline
def _consider(moves: Moves, node: int, option: int, place: int, estimate: int, score: float, tabu: bool) -> None:
    chosen = moves.allowed
    if tabu and estimate >= moves.current.aspiration:
        if chosen.ties:
            return
        chosen = moves.forbidden
    elif score > chosen.score:
        return
    elif score < chosen.score:
        chosen.score, chosen.ties = score, 0
    chosen.ties += 1
    if below(moves.stream, chosen.ties) == 0:
        chosen.node, chosen.option, chosen.place = node, option, place


@routine
def _critical_path(shop: ShopArrays, graph: Graph, moves: Moves) -> int:
    """Writes a random longest path into `path`, from its start, and returns its number of nodes."""
    none, length, ties = len(graph.order), moves.current.length, 0
    node = unsigned32(none)
    for machine in range(len(graph.counts)):
        for first in sequence_of(shop, graph, machine):
            head = graph.ends[first] - graph.times[first]
            if head == shop.releases[first] and head + graph.spans[first] == length:
                ties += 1
                if below(moves.stream, ties) == 0:
                    node = first
            if head > shop.latest_release:
                break
    count = 0
    while node != none:
        moves.path[count] = node
        count += 1
        tail, current, node, ties = graph.spans[node] - graph.times[node], node, unsigned32(none), 0
        if graph.spans[graph.following[current]] == tail:
            node, ties = graph.following[current], 1
        for arc in range(shop.successors.first[current], shop.successors.first[current + 1]):
            other = shop.successors.nodes[arc]
            if graph.spans[other] + lag(shop.successors, arc, graph.machines[current], graph.machines[other]) == tail:
                ties += 1
                if ties == 1 or below(moves.stream, ties) == 0:
                    node = other
    return count


@inline
def _may_follow(graph: Graph, node: int, other: int) -> bool:
    """Proves that no path leads from a job successor of the node to `other`."""
    return (
        graph.spans[other] > graph.job_tails[node]
        or graph.ranks[other] < graph.ranks[node]
        or graph.ends[other] - graph.times[other] < graph.ends[node]
    )


@inline
def _may_precede(graph: Graph, node: int, other: int) -> bool:
    """Proves that no path leads from `other` to a job predecessor of the node."""
    return (
        graph.ends[other] > graph.job_heads[node]
        or graph.ranks[other] > graph.ranks[node]
        or graph.spans[other] - graph.times[other] < graph.spans[node]
    )


@inline
def _is_clear_of(graph: Graph, lengths: Array, neighbour: int, other: int) -> bool:
    """A sharper proof where a node has one job neighbour: `other` overlaps it in `ends`, or in `spans`."""
    return other != neighbour and (
        neighbour == len(graph.order) or lengths[other] - graph.times[other] < lengths[neighbour]
    )


@inline
def _fixed_cost(shop: ShopArrays, moves: Moves) -> int:
    return shop.weights.total_workload * moves.current.total_load + shop.weights.max_workload * moves.current.most_load


@inline
def _shift_later(shop: ShopArrays, graph: Graph, moves: Moves, node: int, first_place: int, last_place: int) -> None:
    """Tries the node behind each of its machine's nodes from `first_place` to `last_place`."""
    sequence, clock = sequence_of(shop, graph, graph.machines[node]), moves.current.clock
    end, passed, tabu = graph.ends[graph.previous[node]], NEVER, False
    successor = shop.successors.only[node]
    for place in range(graph.places[node] + 1, last_place + 1):
        other = sequence[unsigned(place)]
        if not (_may_follow(graph, node, other) or (shop.chains and _is_clear_of(graph, graph.ends, successor, other))):
            return
        end = end_after(graph.job_heads[other], end, graph.times[other])
        passed = max(passed, end + graph.job_tails[other])
        tabu |= moves.pair_tabu[_pair_slot(other, node)] > clock
        if place >= first_place:
            tail = max(graph.job_tails[node], graph.spans[graph.following[other]])
            length = max(passed, end_after(graph.job_heads[node], end, graph.times[node]) + tail)
            estimate = _fixed_cost(shop, moves) + shop.weights.makespan * length
            _consider(moves, node, graph.options[node], place, estimate, estimate, tabu)


@inline
def _shift_earlier(shop: ShopArrays, graph: Graph, moves: Moves, node: int, first_place: int, last_place: int) -> None:
    """The mirror image of `_shift_later`."""
    sequence, clock = sequence_of(shop, graph, graph.machines[node]), moves.current.clock
    span, passed, tabu = graph.spans[graph.following[node]], NEVER, False
    predecessor = shop.predecessors.only[node]
    for place in range(graph.places[node] - 1, last_place - 1, -1):
        other = sequence[unsigned(place)]
        if not (
            _may_precede(graph, node, other) or (shop.chains and _is_clear_of(graph, graph.spans, predecessor, other))
        ):
            return
        span = end_after(graph.job_tails[other], span, graph.times[other])
        passed = max(passed, span + graph.job_heads[other])
        tabu |= moves.pair_tabu[_pair_slot(node, other)] > clock
        if place <= first_place:
            head = max(graph.job_heads[node], graph.ends[graph.previous[other]])
            length = max(passed, head + end_after(graph.job_tails[node], span, graph.times[node]))
            estimate = _fixed_cost(shop, moves) + shop.weights.makespan * length
            _consider(moves, node, graph.options[node], place, estimate, estimate, tabu)


@inline
def _workload_cost(shop: ShopArrays, graph: Graph, moves: Moves, node: int, option: int) -> int:
    """The weighted workloads after the node takes the option."""
    current, machine, time = moves.current, graph.machines[node], graph.times[node]
    most = max(current.most_load - time, current.second_load) if machine == current.busiest else current.most_load
    most = max(most, graph.loads[shop.machines[option]] + shop.times[option])
    return (
        shop.weights.total_workload * (current.total_load - time + shop.times[option])
        + shop.weights.max_workload * most
    )


@routine
def _reassign(shop: ShopArrays, graph: Graph, moves: Moves, node: int, floor: int) -> None:
    """Tries the node's best place on each other machine. The length cannot fall below `floor`."""
    none, weight = len(graph.order), shop.weights.makespan
    head, tail = graph.job_heads[node], graph.job_tails[node]
    for index in range(shop.first_option[node], shop.first_option[node + 1]):
        option = unsigned32(index)
        if option == graph.options[node]:
            continue
        machine, time = shop.machines[option], shop.times[option]
        if not shop.chains:
            head, tail = job_head(shop, graph, node, machine), job_tail(shop, graph, node, machine)
        cost = _workload_cost(shop, graph, moves, node, option)
        surcharge = moves.surcharges[option] - moves.surcharges[graph.options[node]]
        if cost + weight * max(floor, head + time + tail) + surcharge > moves.allowed.score:
            continue
        sequence = sequence_of(shop, graph, machine)
        place, size = 0, len(sequence)
        while size:  # the first node that ends after the head: going before it delays nothing less
            half = size >> 1
            early = graph.ends[sequence[unsigned(place + half)]] <= head
            place, size = (place + half + 1, size - half - 1) if early else (place, half)
        while place and not _may_follow(graph, node, sequence[unsigned(place - 1)]):
            place -= 1
        before, best, best_place = sequence[place - 1] if place else unsigned32(none), -NEVER, -1
        while True:
            after = sequence[unsigned(place)] if place < len(sequence) else unsigned32(none)
            length = end_after(head, graph.ends[before], time) + max(tail, graph.spans[after])
            if length < best and (after == none or _may_precede(graph, node, after)):
                best, best_place = length, place
            if graph.spans[after] <= tail or not _may_follow(graph, node, after):
                break
            before, place = after, place + 1
        if best_place >= 0:
            estimate, tabu = cost + weight * max(floor, best), moves.option_tabu[option] > moves.current.clock
            _consider(moves, node, option, best_place, estimate, estimate + surcharge, tabu)


@routine
def choose_move(shop: ShopArrays, graph: Graph, moves: Moves) -> tuple[int, int, int]:
    """The node, option and place of the best allowed move, or else of a forbidden one; the node is -1 if there is none.

    The move's reversal becomes tabu.
    """
    moves.allowed.score, moves.allowed.ties, moves.forbidden.ties = np.inf, 0, 0
    path = moves.path[: _critical_path(shop, graph, moves)]
    start = 0
    while start < len(path):
        end = start + 1
        while end < len(path) and graph.following[path[end - 1]] == path[end]:
            end += 1
        first, last = graph.places[path[start]], graph.places[path[end - 1]]
        # A new first node of the path's first block gains nothing, but for release times; likewise at the other end.
        front_matters = start > 0 or graph.job_heads[path[0]] > 0
        back_matters = end < len(path) or path[end - 1] >= shop.operations
        for node in path[start:end]:
            place = graph.places[node]
            if place < last and (back_matters or place == first):
                _shift_later(shop, graph, moves, node, place + 1 if place == first and start > 0 else last, last)
            if place > first and (front_matters or place == last):
                _shift_earlier(
                    shop, graph, moves, node, place - 1 if place == last and end < len(path) else first, first
                )
            _reassign(shop, graph, moves, node, 0)
        start = end
    if shop.weights.total_workload or shop.weights.max_workload:
        for node in graph.order:
            if graph.ends[node] - graph.times[node] + graph.spans[node] < moves.current.length:
                _reassign(shop, graph, moves, node, moves.current.length)
    chosen = moves.allowed if moves.allowed.ties else moves.forbidden
    if not chosen.ties:
        return -1, 0, 0
    _forbid_return(shop, graph, moves, chosen.node, chosen.option, chosen.place, len(path))
    return chosen.node, chosen.option, chosen.place


@inline
def _forbid_return(
    shop: ShopArrays, graph: Graph, moves: Moves, node: int, option: int, place: int, path_nodes: int
) -> None:
    """Tenures are random, and longer on a longer critical path."""
    soonest = moves.current.clock + LEAST_TENURE
    moves.current.clock += 1
    if option != graph.options[node]:
        moves.option_tabu[graph.options[node]] = soonest + below(moves.stream, TENURE_RANGE + path_nodes // 2)
        return
    until = soonest + below(moves.stream, TENURE_RANGE + path_nodes // 4)
    sequence, old_place = sequence_of(shop, graph, graph.machines[node]), graph.places[node]
    for other in sequence[old_place + 1 : place + 1]:
        moves.pair_tabu[_pair_slot(node, other)] = until
    for other in sequence[place:old_place]:
        moves.pair_tabu[_pair_slot(other, node)] = until
